#include <tbb/parallel_for.h>

#include <numeric>

#include "picture/density/density_renderer.h"
#include "picture/render/panels.h"
#include "picture/render/plate.h"
#include "picture/render/renderer.h"
#include "picture/tiles/tile_filler.h"

namespace plunge {
namespace {

constexpr int64_t kTilesTried = 12;
// Counted seconds for each sample that is coloured and filtered, and for packing one into a tile.
constexpr double kCompositeSeconds = 0.7e-9, kPackingSeconds = 5e-9;
// For each pixel that is interpolated from two plates.
constexpr double kCrossFadeSeconds = 3e-9;
// What a layer of a look adds to a sample, in units of kCompositeSeconds. A tile keeps its colours for many frames.
constexpr double kLayerEffort = 0.5;
// With pixelation 2 a level takes 3/16 of its samples from its neighbour.
constexpr double kOwnedShare = 13.0 / 16;

// A frame's main exposure, by what it takes.
struct Trial {
  double seconds_per_sample = 0, new_samples = 0, held_samples = 0, exposures = 0, compositing = 0;
  int64_t tile_bytes = 0, plate_bytes = 0;
};

// About what the tiles of a level come to.
double samples_held(const Layout& layout, const PlacedLevel& placed) {
  const PicturePoint sides = layout.reach(placed) * (2 * placed.density);
  return (sides.x + kTileSide) * (sides.y + kTileSide);
}

// For one exposure, whose levels hold so many samples.
double compositing_seconds(const Plan& plan, int64_t index, const SampledFrame& sampled, const Layout& layout,
                           double samples) {
  const Look& look = *sampled.frame.look;
  const size_t layers = look.is_plain() ? 0 : shown_layers(look.layers).size();
  const double effort =
      (look.channels().has(Channel::kGradient) ? 3.0 : 1.0) + kLayerEffort * static_cast<double>(layers);
  if (!sampled.cross_fade) return samples * (effort + (layout.is_turned() ? 1 : 0)) * kCompositeSeconds;
  const double frame_step = new_levels(plan.frame(index == 0 ? 1 : index - 1), plan.frame(index), 2);
  const double plate_step = new_levels(sampled.cross_fade->from, sampled.cross_fade->to, 2);
  const double plates = plate_step > 0 ? std::min(1.0, frame_step / plate_step) : 0;
  return plates * samples * (effort + 1) * kCompositeSeconds +
         static_cast<double>(sampled.size.area()) * kCrossFadeSeconds;
}

Trial try_frame(const Plan& plan, int64_t index, int64_t trial, bool reuse, Samplers& samplers, const Task& task) {
  const Panel panel = frame_panels(plan, index, reuse)[0];
  const SampledFrame& sampled = panel.exposures[0];
  const Layout layout = LayoutMaker(samplers).make(sampled);
  Trial result{.exposures = static_cast<double>(panel.exposures.size())};
  for (const PlacedLevel& placed : layout.levels) result.held_samples += samples_held(layout, placed);
  result.compositing = result.exposures * compositing_seconds(plan, index, sampled, layout, result.held_samples);
  result.tile_bytes = static_cast<int64_t>(result.held_samples) * bytes_per_sample(sampled, layout);
  result.plate_bytes = sampled.cross_fade ? 2 * Plate::bytes(sampled.size) : 0;

  // The second level's window grows through a whole step of the zoom. Its tiles are tried at points that fill it evenly
  // (the R2 sequence).
  const PlacedLevel& placed = layout.levels[std::min<size_t>(1, layout.levels.size() - 1)];
  const auto spread = [trial](double stride) {
    return 2 * std::fmod(0.5 + stride * static_cast<double>(trial + 1), 1) - 1;
  };
  const PicturePoint reach = layout.reach(placed);
  const PicturePoint position{reach.x * spread(0.7548776662), reach.y * spread(0.5698402910)};
  const GridPoint tile = (placed.center + layout.turn(position) * placed.density) / double{kTileSide};
  const auto raw = std::make_unique<RawTile>();
  const double seconds =
      fill_tile({placed.level->grid}, {std::llround(std::floor(tile.x)), std::llround(std::floor(tile.y))},
                std::max(sampled.frame.dwell, sampled.dwell_ahead), {}, *raw, task);
  result.seconds_per_sample = seconds / kTileSamples + kPackingSeconds;

  if (sampled.sampling.kind == Sampling::Kind::kPixelGrid) {
    result.new_samples = result.held_samples * result.exposures;
  } else {
    PlacedLevel whole = placed;
    whole.density *= placed.window * (1 + PlacedLevel::kFeather);
    whole.window = 1;
    const double pixelation = sampled.sampling.pixelation;
    result.new_samples = samples_held(layout, whole) * (pixelation == 2 ? kOwnedShare : 1) *
                         new_levels(plan.frame(index == 0 ? 1 : index - 1), plan.frame(index), pixelation);
  }
  return result;
}

RenderCost density_cost(const Plan& plan, Range frames) {
  const DensityRenderer density(plan);
  const auto count = static_cast<double>(frames.size());
  return {.iterating = count * density.seconds(frame_samples(plan)),
          .memory = density.memory() + plan.scene().video.size.area() * static_cast<int64_t>(sizeof(Pixel)),
          .samples = static_cast<int64_t>(count * density.orbits(frame_samples(plan)))};
}

}  // namespace

RenderCost expected_cost(const Plan& plan, Range frames, const RenderOptions& options, Samplers& samplers,
                         const Task& task) {
  if (plan.scene().density) return density_cost(plan, frames);
  std::vector<Trial> trials(kTilesTried);
  tbb::parallel_for(int64_t{0}, kTilesTried, [&](int64_t i) {
    const int64_t index = frames.first + frames.size() * (2 * i + 1) / (2 * kTilesTried);
    trials[i] = try_frame(plan, index, frames.first + i, options.reuse, samplers, task);
  });
  RenderCost cost;
  int64_t plate_bytes = 0;
  const double frames_each = static_cast<double>(frames.size()) / kTilesTried;
  for (const Trial& trial : trials) {
    cost.iterating += frames_each * trial.new_samples * trial.seconds_per_sample;
    cost.compositing += frames_each * trial.compositing;
    cost.start +=
        std::max(0.0, trial.held_samples - trial.new_samples) * kOwnedShare * trial.seconds_per_sample / kTilesTried;
    cost.samples += static_cast<int64_t>(frames_each * trial.new_samples);
    cost.memory = std::max(cost.memory, trial.tile_bytes * 3 / 2);
    plate_bytes = std::max(plate_bytes, trial.plate_bytes);
  }
  if (options.memory > 0) cost.memory = std::min(cost.memory, options.memory);
  cost.memory += plate_bytes + plan.scene().video.size.area() * static_cast<int64_t>(sizeof(Pixel));
  return cost;
}

}  // namespace plunge
