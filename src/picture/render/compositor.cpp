#include "picture/render/compositor.h"

#include <tbb/parallel_for.h>

#include "core/base/machine.h"

namespace plunge {
namespace {

// Blocks are about this many samples wide in the finest level, so that their scratch arrays fit the second-level cache.
constexpr double kBlockSamples = 256;
// A still uses each tile once, so nothing is gained by holding more than this.
constexpr int64_t kPixelGridBytes = int64_t{128} << 20;

Block bounding_block(std::span<const Block> blocks) {
  Block all = blocks.front();
  for (const Block& block : blocks) {
    all.columns = {std::min(all.columns.first, block.columns.first), std::max(all.columns.end, block.columns.end)};
    all.rows = {std::min(all.rows.first, block.rows.first), std::max(all.rows.end, block.rows.end)};
  }
  return all;
}

}  // namespace

int64_t block_side(const Layout& layout, const Canvas& canvas) {
  // A plate is drawn seldom and kept, so it gains more from small aprons than from the cache.
  const int64_t least = layout.extent == Layout::Extent::kPlate ? 4 : 2;
  const double side = kBlockSamples * canvas.zoom() / layout.levels.back().density;
  return std::clamp<int64_t>(std::llround(side / kRowSlack), least, 6) * static_cast<int64_t>(kRowSlack) -
         2 * int64_t{canvas.apron()};
}

int64_t bytes_per_sample(const SampledFrame& sampled, const Layout& layout) {
  const size_t planes = 1 + (sampled.frame.curve ? 1 : 0) + layout.levels[0].level->grid.channels.planes();
  const size_t spread = sampled.sampling.prefilter ? sizeof(uint8_t) : 0;
  return static_cast<int64_t>(planes * sizeof(float) +
                              (sampled.frame.look->is_plain() ? spread : sizeof(ColourMemo) / kTileSamples));
}

double timed_parallel_for(Range indices, const Task& task, const std::function<void(size_t)>& work) {
  std::atomic<double> seconds = 0;
  tbb::parallel_for(tbb::blocked_range<int64_t>(indices.first, indices.end), [&](const auto& range) {
    const double began = thread_cpu_seconds();
    for (int64_t index = range.begin(); index < range.end(); ++index) {
      task.check();
      work(index);
    }
    seconds += thread_cpu_seconds() - began;
  });
  return seconds;
}

Compositor::Compositor(const Subject& subject, std::span<const Block> blocks) : subject_(subject), blocks_(blocks) {
  if (blocks.empty()) return;
  const auto& [sampled, layout, canvas] = subject;
  const Block area = widened(bounding_block(blocks), canvas.apron());
  for (const PlacedLevel& placed : layout.levels)
    filters_.emplace_back(sampled, layout, placed, canvas, area, TileColouring(sampled, layout, placed));
}

double Compositor::draw(TileCache& cache, const Sink& sink, const Task& task) {
  // The cache keeps as much again from earlier batches.
  int64_t most_bytes = cache.options().memory > 0 ? cache.options().memory / 2 : INT64_MAX;
  const bool single_use = subject_.sampled.sampling.kind == Sampling::Kind::kPixelGrid;
  if (single_use) most_bytes = std::min(most_bytes, kPixelGridBytes);
  const auto most_tiles = most_bytes / bytes_per_sample(subject_.sampled, subject_.layout) / kTileSamples;

  double seconds = 0;
  for (Range batch; batch.end < std::ssize(blocks_); batch.first = batch.end) {
    size_t tiles = 0;
    do {
      for_each_level(with_apron(blocks_[batch.end]),
                     [&](size_t level, const Block& part) { tiles += filters_[level].want(part); });
    } while (++batch.end < std::ssize(blocks_) && tiles < most_tiles);
    if (single_use && batch.size() < std::ssize(blocks_)) cache.begin_frame();
    for (LevelFilter& filter : filters_) filter.fetch(cache, task);
    seconds += timed_parallel_for(batch, task, [&](size_t index) { draw_block(index, sink); });
    for (LevelFilter& filter : filters_) filter.forget_tiles();
    cache.trim();
  }
  return seconds;
}

Block Compositor::with_apron(const Block& block) const {
  return overlap(filters_[0].area(), widened(block, subject_.canvas.apron()));
}

bool Compositor::covers_fully(const PlacedLevel& placed, const Block& block) const {
  for (const int64_t y : {block.rows.first, block.rows.end - 1})
    for (const int64_t x : {block.columns.first, block.columns.end - 1})
      if (!subject_.layout.window(placed).holds(subject_.canvas.to_picture(canvas_pixel(x, y)))) return false;
  return true;
}

template <class Visit>
void Compositor::for_each_level(const Block& drawn, const Visit& visit) const {
  size_t lowest = filters_.size() - 1;
  while (lowest > 0 && !covers_fully(filters_[lowest].placed(), drawn)) --lowest;
  visit(lowest, drawn);
  for (size_t i = lowest + 1; i < filters_.size(); ++i) {
    const Block part = overlap(drawn, filters_[i].area());
    if (!part.empty() && subject_.canvas.touches(subject_.layout.reach(filters_[i].placed()), part)) visit(i, part);
  }
}

void Compositor::draw_block(size_t index, const Sink& sink) const {
  thread_local std::vector<Pixel> under_buffer, over_buffer;
  const Block drawn = with_apron(blocks_[index]);
  const Rows<Pixel> under = scratch_rows(under_buffer, drawn.columns.size(), drawn.rows.size());
  bool is_lowest = true;
  for_each_level(drawn, [&](size_t level, const Block& part) {
    if (std::exchange(is_lowest, false)) return filters_[level].draw(part, under);
    const Rows<Pixel> over = scratch_rows(over_buffer, part.columns.size(), part.rows.size());
    filters_[level].draw(part, over);
    blend(filters_[level].placed(), part, over, under.from(drawn, part));
  });
  sink(index, drawn, under);
}

void Compositor::blend(const PlacedLevel& placed, const Block& block, Rows<const Pixel> over, Rows<Pixel> under) const {
  const Canvas& canvas = subject_.canvas;
  const LevelWindow window = subject_.layout.window(placed);
  WindowRow row{.start = {},
                .step = window.scaled(canvas.backward()({1, 0})),
                .outer = LevelWindow::kOuter,
                .opacity = static_cast<float>(window.opacity)};
  for (int64_t y = 0; y < block.rows.size(); ++y) {
    row.start = window.scaled(canvas.to_picture(canvas_pixel(0, block.rows.first + y)));
    kernels_.blend(over.row(y), row, block.columns.first, block.columns.size(), under.row(y));
  }
}

}  // namespace plunge
