#pragma once

#include <map>

#include "picture/density/density.h"
#include "picture/density/tone.h"
#include "scene/plan/plan.h"

namespace plunge {

// The sizes that a DensityRenderer works in. Only tests change them.
struct DensityScale {
  int64_t strip_pixels = 1 << 22;
  double meter_pixels = 16'000, meter_work = 4e8;
};

// Draws a scene of one of the Buddhabrot types, on the threads of the caller's TBB arena. A pixel depends on the
// scene, the time and `samples` alone: not on threads, on how rows are asked for, or on what was stored.
class DensityRenderer {
 public:
  // The plan must outlive the renderer.
  explicit DensityRenderer(const Plan& plan, const DensityStorage& storage = {}, const DensityScale& scale = {});

  // Rows are best asked for in order: the strip of the picture that holds them is kept for the next call.
  void draw(double time, int samples, Range rows, Picture& picture, const Task& task);
  // Of all that decides what draw() gives.
  Digest digest(double time, int samples) const;
  // What one whole picture takes: CPU-seconds, orbits, and bytes held at once.
  double seconds(int samples) const;
  double orbits(int samples) const;
  int64_t memory() const;

 private:
  using Exposures = std::vector<Exposure>;  // For each dwell.
  struct Strip {
    Digest key{};
    Range rows{};
    int width = 0, margin = 0;
    Densities densities{};
  };

  DensityProblem problem_at(double time, Size size) const;
  DensityProblem meter_problem(int64_t knot) const;
  Exposures exposures_at(double time, int samples, const Task& task);
  void load_strip(const DensityProblem& whole, int samples, int64_t row, const Task& task);
  void shade_row(int64_t y, const Exposures& exposures, double palette_offset, Pixel* out) const;

  const Plan& plan_;
  const Scene& scene_;
  DensitySettings settings_;
  DensityStorage storage_;
  DensityScale scale_;
  std::map<Digest, Exposures> metered_;
  Strip strip_;
};

}  // namespace plunge
