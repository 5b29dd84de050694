// A palette for each frame, found by splitting the frame's colours where they vary most, and an ordered dither that
// mixes just the two entries that a colour lies between. Flat areas stay flat, which keeps a GIF small.

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <vector>

#include "video/encode/conversions.h"

namespace plunge {
namespace {

using Colour = std::array<int, 3>;
constexpr size_t kEntries = 256;
constexpr Colour kWeights = {3, 4, 2};  // How much the eye minds an error in each channel.
constexpr int kCellBits = 6;

int weighted_dot(const Colour& a, const Colour& b) {
  return kWeights[0] * a[0] * b[0] + kWeights[1] * a[1] * b[1] + kWeights[2] * a[2] * b[2];
}
Colour operator-(const Colour& a, const Colour& b) { return {a[0] - b[0], a[1] - b[1], a[2] - b[2]}; }

// The pixels whose colours agree in their leading bits.
struct Cell {
  int64_t count = 0;
  std::array<int64_t, 3> sum{};

  void add(const Cell& other) {
    count += other.count;
    for (int i = 0; i < 3; ++i) sum[i] += other.sum[i];
  }
  double mean(int channel) const { return static_cast<double>(sum[channel]) / static_cast<double>(count); }
  Colour colour() const {
    const auto rounded = [&](int channel) { return static_cast<int>((2 * sum[channel] + count) / (2 * count)); };
    return {rounded(0), rounded(1), rounded(2)};
  }
};

// The cells that one palette entry stands for.
struct Cluster {
  explicit Cluster(std::span<Cell> members) : cells(members) {
    for (const Cell& cell : cells) total.add(cell);
    for (int channel = 0; channel < 3; ++channel) {
      double squares = 0;
      for (const Cell& cell : cells) {
        const double off = cell.mean(channel) - total.mean(channel);
        squares += kWeights[channel] * off * off * static_cast<double>(cell.count);
      }
      if (squares > error) error = squares, widest = channel;
    }
  }

  std::span<Cell> cells;
  Cell total{};
  double error = 0;  // In the widest channel.
  int widest = 0;
};

std::vector<Colour> choose_palette(std::vector<Cell> cells) {
  std::vector<Cluster> clusters{Cluster(cells)};
  while (clusters.size() < kEntries) {
    Cluster& worst = *std::ranges::max_element(clusters, {}, &Cluster::error);
    if (worst.error == 0) break;
    const double middle = worst.total.mean(worst.widest);
    const auto upper =
        std::ranges::partition(worst.cells, [&](const Cell& c) { return c.mean(worst.widest) < middle; });
    worst = Cluster(worst.cells.first(worst.cells.size() - upper.size()));
    clusters.emplace_back(std::span<Cell>(upper));
  }
  std::vector<Colour> palette(clusters.size());
  std::ranges::transform(clusters, palette.begin(), [](const Cluster& cluster) { return cluster.total.colour(); });
  return palette;
}

uint8_t nearest_entry(const std::vector<Colour>& palette, const Colour& colour) {
  const auto distance = [&](const Colour& entry) { return weighted_dot(entry - colour, entry - colour); };
  return static_cast<uint8_t>(std::ranges::min_element(palette, {}, distance) - palette.begin());
}

// The entry nearest to a colour, and the one that best makes up for its error.
struct Pair {
  Pair(const std::vector<Colour>& palette, const Colour& colour) : near(nearest_entry(palette, colour)) {
    const Colour error = palette[near] - colour;
    far = nearest_entry(palette, colour - Colour{2 * error[0], 2 * error[1], 2 * error[2]});
  }
  uint8_t pick(const std::vector<Colour>& palette, const Colour& colour, float threshold) const {
    const Colour step = palette[far] - palette[near];
    const auto along = static_cast<float>(weighted_dot(colour - palette[near], step));
    return along > threshold * static_cast<float>(weighted_dot(step, step)) ? far : near;
  }

  uint8_t near, far;
};

class Histogram {
 public:
  void add(const Colour& colour) {
    uint32_t& number = numbers_[key_of(colour)];
    if (number == 0) number = cells_.size() + 1, cells_.emplace_back();
    cells_[number - 1].add({1, {colour[0], colour[1], colour[2]}});
  }
  const std::vector<Cell>& cells() const { return cells_; }
  size_t cell_of(const Colour& colour) const { return numbers_[key_of(colour)] - 1; }

 private:
  static size_t key_of(const Colour& colour) {
    size_t key = 0;
    for (const int value : colour) key = key << kCellBits | value >> (8 - kCellBits);
    return key;
  }

  std::vector<uint32_t> numbers_ = std::vector<uint32_t>(1 << 3 * kCellBits);  // From 1; 0 is an empty cell.
  std::vector<Cell> cells_;
};

template <class Visit>
void for_each_colour(const Picture& picture, const Visit& visit) {
  std::vector<uint8_t> row(3 * picture.size().width);
  for (int y = 0; y < picture.size().height; ++y) {
    convert_rgb_row(picture.row(y), picture.size().width, 8, row.data());
    for (int x = 0; x < picture.size().width; ++x) visit(x, y, Colour{row[3 * x], row[3 * x + 1], row[3 * x + 2]});
  }
}

}  // namespace

void convert_indexed(const Picture& picture, PixelBuffer& buffer) {
  Histogram histogram;
  for_each_colour(picture, [&](int, int, const Colour& colour) { histogram.add(colour); });
  const std::vector<Colour> palette = choose_palette(histogram.cells());
  std::vector<Pair> pairs;
  pairs.reserve(histogram.cells().size());
  for (const Cell& cell : histogram.cells()) pairs.emplace_back(palette, cell.colour());
  for_each_colour(picture, [&](int x, int y, const Colour& colour) {
    buffer.row(0, y)[x] = pairs[histogram.cell_of(colour)].pick(palette, colour, dither_threshold(x, y));
  });
  std::array<uint32_t, kEntries> words;
  words.fill(0xff000000);
  for (size_t i = 0; i < palette.size(); ++i) words[i] |= palette[i][0] << 16 | palette[i][1] << 8 | palette[i][2];
  std::memcpy(buffer.row(1, 0), words.data(), sizeof words);
}

}  // namespace plunge
