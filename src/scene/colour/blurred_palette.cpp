#include "scene/colour/blurred_palette.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <cmath>
#include <list>
#include <mutex>
#include <span>

namespace plunge {
namespace {

// A Gaussian is cut off at this many standard deviations, where it has fallen to 1/450.
constexpr double kGaussianReach = 3.5;

void add_weighted(Pixel& sum, const Pixel& pixel, float weight) {
  sum = {sum.r + pixel.r * weight, sum.g + pixel.g * weight, sum.b + pixel.b * weight};
}

// Circular convolution. `width` and `lead` are in entries.
void blur_cycle(std::span<const Pixel> in, double width, double lead, std::span<Pixel> out) {
  const auto first = static_cast<int64_t>(std::floor(lead - kGaussianReach * width));
  std::vector<float> weights;
  float total = 0;
  for (int64_t tap = first; static_cast<double>(tap) <= lead + kGaussianReach * width; ++tap) {
    const double distance = (static_cast<double>(tap) - lead) / width;
    total += weights.emplace_back(static_cast<float>(std::exp(-distance * distance / 2)));
  }
  for (float& weight : weights) weight /= total;
  for (size_t i = 0; i < out.size(); ++i) {
    Pixel sum;
    for (size_t tap = 0; tap < weights.size(); ++tap)
      add_weighted(sum, in[(i + first + tap) & (in.size() - 1)], weights[tap]);
    out[i] = sum;
  }
}

// Half as many entries, each centred on an even one.
std::vector<Pixel> halved_cycle(const std::vector<Pixel>& in) {
  std::vector<Pixel> out(in.size() / 2);
  for (size_t i = 0; i < out.size(); ++i) {
    add_weighted(out[i], in[(2 * i - 1) & (in.size() - 1)], 0.25F);
    add_weighted(out[i], in[2 * i], 0.5F);
    add_weighted(out[i], in[2 * i + 1], 0.25F);
  }
  return out;
}

// By about two 8-bit levels; a square root stands in for sRGB's curve.
bool differ_visibly(const Pixel& a, const Pixel& b) {
  const auto differ = [](float x, float y) { return std::abs(std::sqrt(x) - std::sqrt(y)) > 2.0F / 255; };
  return differ(a.r, b.r) || differ(a.g, b.g) || differ(a.b, b.b);
}

}  // namespace

BlurredPalette::BlurredPalette(const std::function<Pixel(double)>& colour, int plain_entries, double lead)
    : table_(kPlainStart), first_visible_row_(kRows) {
  assert(std::has_single_bit(static_cast<unsigned>(plain_entries)));
  for (int i = 0; i < plain_entries; ++i) table_.push_back(colour(static_cast<double>(i) / plain_entries));
  std::vector<Pixel> cycle(kLongestRow);
  for (int i = 0; i < kLongestRow; ++i) cycle[i] = colour(static_cast<double>(i) / kLongestRow);

  for (int row = 0; row < kRows; ++row) {
    if (std::ssize(cycle) > row_length(row)) cycle = halved_cycle(cycle);
    const double width = kNarrowest * std::exp2(static_cast<double>(row) / kRowsPerOctave) * row_length(row);
    const std::span<Pixel> blurred(&table_[row_start(row)], cycle.size());
    blur_cycle(cycle, width, lead * width, blurred);
    for (size_t i = 0; i < blurred.size() && row < first_visible_row_; ++i) {
      const Pixel& plain = table_[kPlainStart + i * plain_entries / blurred.size()];
      if (differ_visibly(blurred[i], plain)) first_visible_row_ = row;
    }
  }
}

const Pixel& BlurredPalette::at(double phase, double width) const {
  const double wanted = width > 0 ? std::round(std::log2(width / kNarrowest) * kRowsPerOctave) : -1;
  const int row = static_cast<int>(std::clamp<double>(wanted, -1, kRows - 1));
  const bool plain = row < first_visible_row_;
  const int length = plain ? plain_entries() : row_length(row);
  const auto entry = std::llrint((phase - std::floor(phase)) * length) & (length - 1);
  return table_[(plain ? kPlainStart : row_start(row)) + entry];
}

std::shared_ptr<const BlurredPalette> shared_palette(const Digest& key, const std::function<BlurredPalette()>& make) {
  constexpr size_t kKept = 48;
  using Entry = std::pair<Digest, std::shared_ptr<const BlurredPalette>>;
  static std::mutex mutex;
  static std::list<Entry> recent;  // The latest first.
  const std::scoped_lock lock(mutex);
  if (const auto found = std::ranges::find(recent, key, &Entry::first); found != recent.end())
    recent.splice(recent.begin(), recent, found);
  else
    recent.emplace_front(key, std::make_shared<const BlurredPalette>(make()));
  if (recent.size() > kKept) recent.pop_back();
  return recent.front().second;
}

}  // namespace plunge
