#include "render/painter.h"

#include <tbb/parallel_for.h>

#include "base/machine.h"
#include "render/compositor.h"

namespace plunge {
namespace {

// Blocks are about this many samples wide in the finest layer, so that their scratch arrays fit the second-level cache.
constexpr double kBlockSamples = 256;
// A still uses each tile once, so nothing is gained by holding more than this.
constexpr int64_t kPixelGridBytes = int64_t{128} << 20;

int64_t block_side(const Layout& layout, const Canvas& canvas) {
  const double side = kBlockSamples * canvas.zoom() / layout.layers.back().density;
  return std::clamp<int64_t>(std::llround(side / kRowSlack), 2, 6) * static_cast<int64_t>(kRowSlack) -
         2 * int64_t{canvas.apron()};
}

// Cuts the canvas into blocks, and those into strips whose tiles take about `share` of the whole.
std::vector<Block> cut_into_strips(const Block& area, int64_t side, double share) {
  const auto whole_blocks = [side](double length) {
    return std::max<int64_t>(1, static_cast<int64_t>(length) / side) * side;
  };
  if (share >= 1) return {area};
  const double rows = share * static_cast<double>(area.rows.size());
  const int64_t height = whole_blocks(rows);
  const int64_t width = rows >= static_cast<double>(side)
                            ? area.columns.size()
                            : whole_blocks(static_cast<double>(area.columns.size()) * rows / static_cast<double>(side));
  std::vector<Block> strips;
  for (int64_t y = area.rows.first; y < area.rows.end; y += height)
    for (int64_t x = area.columns.first; x < area.columns.end; x += width)
      strips.push_back(overlap(area, {{x, x + width}, {y, y + height}}));
  return strips;
}

}  // namespace

double samples_held(const Layout& layout, const Layer& layer) {
  const std::complex<double> sides = layout.reach(layer) * (2 * layer.density);
  return (sides.real() + kTileSide) * (sides.imag() + kTileSide);
}

int64_t tile_bytes(const Shot& shot, const Layout& layout) {
  double samples = 0;
  for (const Layer& layer : layout.layers) samples += samples_held(layout, layer);
  const int planes = 1 + (shot.frame.curve ? 1 : 0) + layout.layers[0].level->grid.channels.planes();
  return static_cast<int64_t>(samples * planes * sizeof(float));
}

void Painter::paint(const Shot& shot, const Colouring& colouring, bool flip, Range rows, Image& image,
                    const Task& task) {
  image.resize({shot.size.width, static_cast<int>(rows.size())});
  const ImageRows target{image, flip ? Range{shot.size.height - rows.end, shot.size.height - rows.first} : rows, flip};
  const Layout layout = layouts_.make(shot, colouring.is_lit() ? Channels{Channel::kGradient} : Channels());
  const Canvas canvas(layout);
  Block area = canvas.bounds(layout.reach(layout.layers[0]));
  double bytes = static_cast<double>(tile_bytes(shot, layout));
  if (!layout.is_turned()) {
    area.rows = target.rows;
    // A band needs whole rows of tiles, and the filter's margin.
    const double margin = 2.0 * kTileSide / layout.layers[0].density + canvas.taps();
    bytes *= std::min(1.0, (static_cast<double>(rows.size()) + margin) / shot.size.height);
  }
  // The middle of a picture has more layers than the mean, so strips aim at a quarter of the limit, not a half.
  double strip_bytes = cache_.options().memory > 0 ? static_cast<double>(cache_.options().memory) / 4 : HUGE_VAL;
  const bool single_use = shot.sampling.kind == Sampling::Kind::kPixelGrid && bytes > kPixelGridBytes;
  if (single_use) strip_bytes = std::min(strip_bytes, double{kPixelGridBytes});
  const int64_t side = block_side(layout, canvas);

  for (const Block& strip : cut_into_strips(area, side, strip_bytes / bytes)) {
    if (single_use) cache_.begin_frame();
    std::vector<LayerStrip> layers;
    for (const Layer& layer : layout.layers) {
      LayerStrip& part = layers.emplace_back(layout, canvas, layer, strip);
      const TileCache::Request request{part.needed_tiles(layout, canvas),
                                       tile_dwell(shot.frame.formula, shot.frame.dwell),
                                       tile_dwell(shot.frame.formula, shot.dwell_ahead), shot.frame.curve.get()};
      const std::vector<const Tile*> tiles = cache_.fetch(*layer.level, request, task);
      for (size_t i = 0; i < tiles.size(); ++i) part.tile(request.tiles[i]) = tiles[i];
    }
    const Compositor compositor{shot.frame, layout, canvas, colouring, layers, target};
    const int64_t across = (strip.columns.size() + side - 1) / side, down = (strip.rows.size() + side - 1) / side;
    tbb::parallel_for(tbb::blocked_range<int64_t>(0, across * down), [&](const tbb::blocked_range<int64_t>& blocks) {
      const double began = thread_cpu_seconds();
      for (int64_t block = blocks.begin(); block < blocks.end(); ++block) {
        task.check();
        const int64_t x = strip.columns.first + block % across * side, y = strip.rows.first + block / across * side;
        compositor.draw(overlap(strip, {{x, x + side}, {y, y + side}}));
      }
      composite_seconds_ += thread_cpu_seconds() - began;
    });
    cache_.trim();
  }
}

}  // namespace plunge
