#pragma once

#include <array>

#include "iterate/fractal/formula.h"
#include "iterate/orbit/reference_orbit.h"
#include "iterate/sampler/batch.h"
#include "iterate/sampler/point_array.h"
#include "iterate/sampler/tail.h"

namespace plunge {

// What stays the same while one batch is iterated.
struct KernelSetup {
  const Formula* formula = nullptr;
  const FormulaLines* lines = nullptr;  // The formula's; empty unless it is perturbable.
  double per_log_power = 0;             // 1 / log |power|.
  bool plain = false;                   // The orbit is all zeros, so d is z itself and dc is c.
  int tangents = 0;                     // 0; or 1, a complex derivative, for z^2 + c; or 2, a Jacobian, for the rest.
  int64_t unit = 0;                     // dc counts in 2^unit.
  std::complex<double> c{};             // The reference's constant.
  std::complex<double> dc_step{};       // How dc changes from a point to the next, in that unit.
  double dwell = 0;
  double close_pass = 0;      // A point is rebased where |z| is below both this and |d|.
  double floatexp_below = 0;  // Smaller offsets need floatexp. Zero if dc keeps them all large enough for doubles.
};

// What became of a point in a move. An escaped point is left as it was before the last run. A rebased one holds z as
// its d, and its iteration count as its start. At the end of the orbit all the rest are rebased, and have no event.
struct Event {
  enum Kind : uint8_t { kEscaped, kOutOfDwell, kRebased };
  uint32_t point;
  Kind kind;
};

// The offsets d of all points of a disc, as a polynomial in t = (position - center) / radius.
struct Series {
  static constexpr int kTerms = 24;

  std::complex<double> center{};
  double radius = 1;
  std::array<std::complex<double>, kTerms> terms{};
  int term_count = 1;
  int64_t exponent = 0;  // Of all terms.
};

struct Extent {
  double least, greatest;
};

// The vector code, for one formula and the best instruction set at hand. All sets with a fused multiply-add give
// the same bits.
struct Kernels {
  // Makes a move with all points, and lists their events in rising order. It stops early at a checkpoint where there is
  // an event, or where a point may take a long BLA or needs floatexp. Returns how many runs it made.
  size_t (*advance)(const KernelSetup&, const Move&, PointArray&, std::vector<Event>&);
  // Takes points in doubles that hold z as their d and are about to escape, and writes their results. Their next
  // step is at `phase`. It leaves z and the iteration count as they were at the escape.
  void (*finish)(const KernelSetup&, size_t phase, PointArray&, const Results&);
  // Fills the array from a patch's points and a series for them. A point's dc is origin + dc_step (x + i y).
  void (*seed)(const KernelSetup&, const Patch&, std::complex<double> origin, const Series&, double start, PointArray&);
  // The range of the points' size keys.
  Extent (*extent)(const PointArray&);
  // Finds the points whose size key is below `key`.
  void (*select)(const PointArray&, double key, PointSet&);
  // Fills in a block's rows between its waypoints.
  void (*replay_tails)(const KernelSetup&, TailBlock&);
  // Writes those of kTailChannels that are asked for.
  void (*write_tail_statistics)(const TailBlock&, const Results&);
};

Kernels kernels_for(const KernelSetup& setup);
// Whether the instruction set at hand has a fused multiply-add.
bool kernels_are_fused();

}  // namespace plunge
