#include "sampler/series_approximation.h"

#include <numbers>
#include <ranges>

namespace plunge {
namespace {

using Values = std::array<std::complex<double>, SeriesApproximation::kPoints>;

// The series' error over its least derivative, which is how far a point moves: this share of the disc's radius, or
// 1/100,000 of a sample.
constexpr double kTolerance = 0x1p-22;
constexpr size_t kMovesBetweenFits = 16;
constexpr double kRimMoveWork = 900;

const Values& roots_of_unity() {
  static const Values roots = [] {
    Values values;
    for (size_t k = 0; k < values.size(); ++k) {
      // Through long double, so that no library's last bit shows.
      const long double angle = 2 * std::numbers::pi_v<long double> * k / values.size();
      values[k] = {static_cast<double>(std::cos(angle)), static_cast<double>(std::sin(angle))};
    }
    return values;
  }();
  return roots;
}

// Stockham's fast Fourier transform, which leaves the terms in order.
Values taylor_terms(Values in) {
  constexpr size_t kHalf = SeriesApproximation::kPoints / 2;
  const Values& roots = roots_of_unity();
  Values out;
  for (size_t stride = 1; stride <= kHalf; stride *= 2) {
    for (size_t base = 0; base < kHalf; base += stride) {
      const double re = roots[base].real() / 2, im = roots[base].imag() / 2;
      for (size_t i = 0; i < stride; ++i) {
        const std::complex<double> a = in[base + i], b = in[base + i + kHalf], odd = a - b;
        out[2 * base + i] = (a + b) * 0.5;
        out[2 * base + i + stride] = {odd.real() * re + odd.imag() * im, odd.imag() * re - odd.real() * im};
      }
    }
    in = out;
  }
  return in;
}

// About the least |derivative| in the disc. That is zero if the derivative winds round zero along the rim, as it does
// about a critical point; otherwise the minimum principle puts it on the rim.
double least_derivative(const Values& values) {
  const Values& roots = roots_of_unity();
  Values slopes;
  double least = HUGE_VAL;
  for (size_t k = 0; k < SeriesApproximation::kPoints; ++k) {
    const std::complex<double> chord = values[(k + 1) % SeriesApproximation::kPoints] - values[k];
    slopes[k] = {chord.real() * roots[k].real() + chord.imag() * roots[k].imag(),
                 chord.imag() * roots[k].real() - chord.real() * roots[k].imag()};
    least = std::min(least, std::max(std::abs(chord.real()), std::abs(chord.imag())));
  }
  int winding = 0;
  for (size_t k = 0; k < SeriesApproximation::kPoints && least > 0; ++k) {
    const std::complex<double> a = slopes[k], b = slopes[(k + 1) % SeriesApproximation::kPoints];
    if ((a.imag() < 0) == (b.imag() < 0)) continue;
    const double share = a.imag() / (a.imag() - b.imag());
    if (std::lerp(a.real(), b.real(), share) < 0) winding += a.imag() < 0 ? -1 : 1;
  }
  return winding == 0 ? least * SeriesApproximation::kPoints / (2 * std::numbers::pi) : 0;
}

bool fit(const Values& values, Series& series) {
  double allowance = kTolerance * least_derivative(values);
  if (!(allowance > 0)) return false;
  const Values terms = taylor_terms(values);
  int count = SeriesApproximation::kPoints;
  for (; count > 2 && taxicab(terms[count - 1]) < allowance; --count) allowance -= taxicab(terms[count - 1]);
  if (count > Series::kTerms) return false;
  std::copy_n(terms.begin(), count, series.terms.begin());
  series.term_count = count;
  return true;
}

}  // namespace

bool needs_wide(const BatchContext& context, const Series& series) {
  return FloatExp(taxicab(series.terms[0]) + taxicab(series.terms[1]), series.exponent) < context.narrowest;
}

SeriesStart SeriesApproximation::advance(const BatchContext& context, std::complex<double> origin,
                                         const SeriesStart& from, std::complex<double> center, double radius,
                                         double& work, const Task& task) {
  if (from.position.iterations() >= context.setting.dwell) return from;
  rim_.center = center, rim_.radius = radius;
  rim_.x.clear(), rim_.y.clear(), rim_.id.assign(kPoints, 0);
  for (const std::complex<double> root : roots_of_unity()) {
    rim_.x.push_back(center.real() + radius * root.real());
    rim_.y.push_back(center.imag() + radius * root.imag());
  }
  lanes_.reset(needs_wide(context, from.series), 0);
  // The lanes' own count stays far from the dwell: the position keeps the real one.
  context.kernels.seed(context.setting, rim_, origin, from.series, -HUGE_VAL, lanes_);

  SeriesStart best = from;
  Position position = from.position;
  SavedOffset remembered;
  uint64_t laps = 0;
  for (bool going = true; going;) {
    task.check();
    snapshots_.clear();
    while (going && snapshots_.size() < kMovesBetweenFits) {
      work += kRimMoveWork;
      going = take_move(context, position);
      if (going) take_snapshot(position);
      going = going && position.iterations() < context.setting.dwell;
      if (!going || position.stop != 0) continue;
      // A rim that has settled on a cycle would go on to the dwell; the points prove themselves inside far sooner.
      const SavedOffset now = SavedOffset::of(lanes_, 0);
      going = laps == 0 || !now.repeats(remembered, context.period_tolerance);
      if (std::has_single_bit(++laps)) remembered = now;
    }
    if (!snapshots_.empty() && fit_snapshot(snapshots_.size() - 1, best)) continue;
    // Bisects for the last snapshot that fits. Where it looks does not depend on how many there are, and so not on the
    // dwell.
    for (size_t fitting = 0, stride = kMovesBetweenFits / 2; stride > 0; stride /= 2)
      if (fitting + stride < snapshots_.size() && fit_snapshot(fitting + stride - 1, best)) fitting += stride;
    break;
  }
  return best;
}

bool SeriesApproximation::fit_snapshot(size_t index, SeriesStart& front) const {
  const Snapshot& snapshot = snapshots_[index];
  if (!fit(snapshot.values, front.series)) return false;
  front.position = snapshot.position;
  front.series.exponent = snapshot.exponent;
  front.series.center = rim_.center;
  front.series.radius = rim_.radius;
  return true;
}

// Returns false if a point escaped. The rim moves as one, by the longest skip that all of it may take.
bool SeriesApproximation::take_move(const BatchContext& context, Position& position) {
  const ReferenceOrbit& orbit = *position.orbit;
  const Bla* longest = nullptr;
  if (!context.setting.plain) {
    if (!context.narrowest.is_zero()) fit_width(context, context.kernels.extent(lanes_).greatest);
    const double greatest = context.kernels.extent(lanes_).greatest;
    for (int32_t i = orbit.checkpoints[position.stop].shortest_bla; i >= 0; i = orbit.blas[i].longer) {
      if (!(greatest < lanes_.size_key(orbit.blas[i].radius)) || !context.allows(orbit.blas[i])) break;
      longest = &orbit.blas[i];
    }
  }
  const Move move{orbit, position.stop, longest != nullptr ? longest->target : position.stop + 1, longest};
  events_.clear();
  context.kernels.advance(context.setting, move, lanes_, events_);
  position.stop = move.to;
  if (events_.empty()) return true;
  if (std::ranges::any_of(events_, [](const Event& event) { return event.kind == Event::kEscaped; })) return false;
  rebase_rest(orbit.checkpoints[move.to]);
  position = {context.critical, 0, position.iterations()};
  return true;
}

void SeriesApproximation::rebase_rest(const Checkpoint& stop) {
  auto rebased = events_.begin();
  for (size_t lane = 0; lane < kPoints; ++lane) {
    if (rebased != events_.end() && rebased->lane == lane) {
      ++rebased;
    } else {
      lanes_.set_value(lane, 0, lanes_.value(lane, 0) + stop.z);
    }
  }
}

void SeriesApproximation::fit_width(const BatchContext& context, double greatest) {
  const bool wide = greatest < lanes_.size_key(context.narrowest);
  if (wide == lanes_.wide()) return;
  converted_.reset(wide, 0);
  for (size_t lane = 0; lane < kPoints; ++lane) converted_.push_converted(lanes_, lane);
  std::swap(lanes_, converted_);
}

void SeriesApproximation::take_snapshot(const Position& position) {
  Snapshot& snapshot = snapshots_.emplace_back();
  snapshot.position = position;
  if (lanes_.wide()) {
    const double greater = std::max(*lanes_.at(0, PointArray::kSize), *lanes_.at(kPoints / 2, PointArray::kSize));
    snapshot.exponent = std::max(static_cast<int64_t>(greater), FloatExp::kZeroExponent / 2);
    for (size_t k = 0; k < kPoints; ++k) snapshot.values[k] = lanes_.value(k, 0).over(FloatExp(1, snapshot.exponent));
  } else {
    snapshot.exponent = 0;
    for (size_t k = 0; k < kPoints; ++k)
      snapshot.values[k] = {*lanes_.at(k, PointArray::kValues), *lanes_.at(k, PointArray::kValues + 1)};
  }
}

}  // namespace plunge
