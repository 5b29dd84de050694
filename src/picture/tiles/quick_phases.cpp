#include "picture/tiles/quick_phases.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "picture/tiles/quick_phases.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "scene/colour/plane_maths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {
namespace {

// From `start` on, the phase is phase + scale x ln(1 + slope x (offset - anchor)).
struct TilePiece {
  float start, anchor, slope, scale, phase;
};

// Each is anchored at the end where its cycle is shortest, so that nothing cancels.
std::vector<TilePiece> pieces_between(const PhaseCurve& curve, double base, double last) {
  const std::span<const PhaseCurve::Piece> all = curve.pieces_from(base);
  const double origin = curve.phase(base);
  std::vector<TilePiece> pieces;
  for (size_t i = 0; i < all.size() && (i == 0 || static_cast<float>(all[i].from - base) <= last); ++i) {
    const PhaseCurve::Piece& piece = all[i];
    const auto start = static_cast<float>(i == 0 ? 0 : piece.from - base);
    const float anchor = piece.growth > 0 ? start : static_cast<float>(all[i + 1].from - base);
    pieces.push_back({.start = start,
                      .anchor = anchor,
                      .slope = static_cast<float>(piece.growth / curve.cycle(base + anchor)),
                      .scale = static_cast<float>(1 / piece.growth),
                      .phase = static_cast<float>(curve.phase(base + anchor) - origin)});
  }
  return pieces;
}

// The greatest finite value of a row, or 0.
HWY_INLINE float greatest_in_row(const float* row) {
  float greatest = 0;
#pragma omp simd reduction(max : greatest)
  for (int x = 0; x < kTileSide; ++x) greatest = at_least(row[x] < HUGE_VALF ? row[x] : 0, greatest);
  return greatest;
}

}  // namespace

void find_quick_phases(const PhaseCurve& curve, double base, const float* offsets, float* phases) {
  std::array<float, kTileSide> greatest;
  for (int y = 0; y < kTileSide; ++y) greatest[y] = greatest_in_row(offsets + y * kTileSide);
  const std::vector<TilePiece> pieces = pieces_between(curve, base, std::ranges::max(greatest));
  for (int y = 0; y < kTileSide; ++y, offsets += kTileSide, phases += kTileSide) {
    HWY_ALIGN int32_t index[kTileSide]{};
    for (size_t i = 1; i < pieces.size() && pieces[i].start <= greatest[y]; ++i)
      each<kTileSide>([&, start = pieces[i].start](int x) PLUNGE_IN_LOOP { index[x] += offsets[x] >= start ? 1 : 0; });
    HWY_ALIGN float rise[kTileSide], scale[kTileSide], phase[kTileSide];
    for (int x = 0; x < kTileSide; ++x) {
      const TilePiece& piece = pieces[index[x]];
      rise[x] = piece.slope * (offsets[x] - piece.anchor), scale[x] = piece.scale, phase[x] = piece.phase;
    }
    // In one loop, the choice would keep g++ from vectorising the logarithm.
    each<kTileSide>([&](int x) PLUNGE_IN_LOOP { phase[x] += scale[x] * ln_of(size_of(1 + rise[x])); });
    each<kTileSide>([&, offsets, phases](int x) PLUNGE_IN_LOOP {
      const float offset = offsets[x], found = phase[x];
      phases[x] = offset < HUGE_VALF ? found : offset;
    });
  }
}

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace plunge {

HWY_EXPORT(find_quick_phases);

void quick_phases(const PhaseCurve& curve, double base, const float* offsets, std::span<float, kTileSamples> phases) {
  HWY_DYNAMIC_DISPATCH(find_quick_phases)(curve, base, offsets, phases.data());
}

}  // namespace plunge
#endif
