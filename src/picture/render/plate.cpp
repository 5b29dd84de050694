#include "picture/render/plate.h"

#include "picture/render/cross_fade.h"

namespace plunge {

Plate::Plate(SampledFrame sampled, Layout layout, Spares& spares)
    : sampled_(std::move(sampled)),
      layout_(std::move(layout)),
      canvas_(layout_),
      side_(block_side(layout_, canvas_)),
      spares_(spares) {}

Plate::~Plate() {
  for (auto& [corner, pixels] : pixels_) spares_.push_back(std::move(pixels));
}

int64_t Plate::bytes(Size size) {
  constexpr double kSide = 1.5 * kCrossFadeZoom * 1.1;  // The canvas, the zoom, and the blocks' aprons and overhang.
  return std::llround(static_cast<double>(size.area() * sizeof(HalfPixel)) * kSide * kSide);
}

double Plate::lay_over(const PictureRows& target, const View& view, float weight, TileCache& cache, const Task& task) {
  const Canvas seen = seen_from(view);
  const std::vector<Block> blocks = blocks_in(seen, target.reach());
  release_outside(seen.bounds(target.reach()));
  const double seconds = draw_missing(blocks, cache, task);

  const auto pixels_of = [&](size_t index) -> std::span<const HalfPixel> {
    if (index == blocks.size()) return {};
    return pixels_.at({blocks[index].rows.first, blocks[index].columns.first});
  };
  return seconds + timed_parallel_for({0, std::ssize(blocks)}, task, [&](size_t index) {
           const Block drawn = widened(blocks[index], canvas_.apron());
           const Rows<const HalfPixel> pixels{pixels_of(index).data(), static_cast<size_t>(drawn.columns.size())};
           resample_block<HalfPixel>({blocks[index], drawn, pixels}, seen, weight, target, pixels_of(index + 1));
         });
}

Canvas Plate::seen_from(const View& view) const {
  const View& own = sampled_.frame.view;
  const PlacedLevel& placed = layout_.levels[0];
  const GridPoint center =
      placed.level->grid.locate(view.anchor.minus(own.anchor, own.radius / own.skew.longest()) + view.offset);
  const GridPoint shift = (center - placed.center) * (canvas_.zoom() / placed.density);
  return canvas_.seen_from(canvas_.center() + CanvasPoint{shift.x, shift.y}, turn_onto(layout_.lattice, view),
                           (view.radius / own.radius).to_double());
}

std::vector<Block> Plate::blocks_in(const Canvas& seen, PicturePoint reach) const {
  const Block bounds = seen.bounds(reach);
  const auto aligned = [this](int64_t first) { return first - (first % side_ + side_) % side_; };
  std::vector<Block> blocks;
  for (int64_t y = aligned(bounds.rows.first); y < bounds.rows.end; y += side_)
    for (int64_t x = aligned(bounds.columns.first); x < bounds.columns.end; x += side_)
      if (const Block block{{x, x + side_}, {y, y + side_}}; seen.touches(reach, block)) blocks.push_back(block);
  return blocks;
}

// A zoom seldom comes back to what it has left.
void Plate::release_outside(const Block& bounds) {
  const Block kept = widened(bounds, side_ / 4);
  for (auto entry = pixels_.begin(); entry != pixels_.end();) {
    const auto [top, left] = (entry++)->first;
    if (overlap({{left, left + side_}, {top, top + side_}}, kept).empty())
      spares_.push_back(std::move(pixels_.extract({top, left}).mapped()));
  }
}

double Plate::draw_missing(const std::vector<Block>& blocks, TileCache& cache, const Task& task) {
  std::vector<Block> missing;
  std::ranges::copy_if(blocks, std::back_inserter(missing), [this](const Block& block) {
    return !pixels_.contains({block.rows.first, block.columns.first});
  });
  Spares made(missing.size());
  for (size_t i = 0; i < made.size() && !spares_.empty(); ++i) {
    made[i] = std::move(spares_.back());
    spares_.pop_back();
  }
  const FilterKernels kernels = filter_kernels();
  const auto keep = [&](size_t index, const Block& drawn, Rows<const Pixel> pixels) {
    const int64_t width = drawn.columns.size();
    if (std::ssize(made[index]) != drawn.size().area()) made[index] = std::vector<HalfPixel>(drawn.size().area());
    for (int64_t y = 0; y < drawn.rows.size(); ++y) kernels.to_half(pixels.row(y), width, &made[index][y * width]);
  };
  const double seconds = Compositor({sampled_, layout_, canvas_}, missing).draw(cache, keep, task);
  for (size_t i = 0; i < made.size(); ++i)
    pixels_[{missing[i].rows.first, missing[i].columns.first}] = std::move(made[i]);
  return seconds;
}

}  // namespace plunge
