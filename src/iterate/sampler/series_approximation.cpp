#include "iterate/sampler/series_approximation.h"

#include <cassert>
#include <numbers>
#include <ranges>

#include "iterate/sampler/interior_proof.h"

namespace plunge {
namespace {

using Values = std::array<std::complex<double>, SeriesApproximation::kPoints>;

// The series' error over its least derivative, which is how far a point moves: this share of the disc's radius, or
// 1/100,000 of a sample.
constexpr double kTolerance = 0x1p-22;
constexpr size_t kMovesBetweenFits = 16;
constexpr double kRimMoveWork = 900, kFirstRimProof = 0x1p18;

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
  const double least = least_derivative(values);
  double allowance = kTolerance * least;
  if (!(allowance > 0)) return false;
  const Values terms = taylor_terms(values);
  // A derivative that winds too fast for the rim's points may seem not to wind. It is then far smaller at the centre.
  if (taxicab(terms[1]) < least / 2) return false;
  int count = SeriesApproximation::kPoints;
  for (; count > 2 && taxicab(terms[count - 1]) < allowance; --count) allowance -= taxicab(terms[count - 1]);
  if (count > Series::kTerms) return false;
  std::copy_n(terms.begin(), count, series.terms.begin());
  series.term_count = count;
  return true;
}

void remember(const SeriesStart& latest, std::vector<SeriesStart>& starts) {
  starts.push_back(latest);
  while (starts[1].position.iterations() + kTailSteps <= latest.position.iterations()) starts.erase(starts.begin());
}

}  // namespace

bool needs_floatexp(const BatchContext& context, const Series& series) {
  return FloatExp(taxicab(series.terms[0]) + taxicab(series.terms[1]), series.exponent) < context.setup.floatexp_below;
}

SeriesStart SeriesApproximation::advance(const SeriesStart& from, std::complex<double> center, double radius,
                                         std::vector<SeriesStart>* earlier) {
  if (!context_.is_holomorphic || from.is_inside || from.position.iterations() >= context_.setup.dwell) return from;
  seed_rim(from, center, radius);
  SeriesStart best = from;
  const double earlier_work = work_;
  double next_proof = context_.varies_holomorphically ? kFirstRimProof : HUGE_VAL;
  for (bool can_go_on = true; can_go_on;) {
    task_.check();
    can_go_on = collect_snapshots();
    if (snapshots_.empty() || !fit_snapshot(snapshots_.size() - 1, best)) {
      fit_latest_possible(best);
      can_go_on = false;
    }
    if (earlier != nullptr) remember(best, *earlier);
    if (const double work = work_ - earlier_work; can_go_on && work >= next_proof) {
      best.is_inside = proves_rim_inside(work);
      can_go_on = !best.is_inside;
      next_proof = next_proof_after(work);
    }
  }
  return best;
}

void SeriesApproximation::seed_rim(const SeriesStart& from, std::complex<double> center, double radius) {
  assert(radius > 0);
  rim_.center = center;
  rim_.radius = radius;
  rim_.x.resize(kPoints);
  rim_.y.resize(kPoints);
  rim_.id.resize(kPoints);
  for (size_t k = 0; k < kPoints; ++k) {
    rim_.x[k] = center.real() + radius * roots_of_unity()[k].real();
    rim_.y[k] = center.imag() + radius * roots_of_unity()[k].imag();
  }
  points_.reset(needs_floatexp(context_, from.series), 0);
  // The points' own count stays far from the dwell: the position keeps the real one.
  context_.kernels.seed(context_.setup, rim_, context_.origin, from.series, -HUGE_VAL, points_);
  position_ = from.position;
  laps_ = 0;
}

// Moves the rim on, with a snapshot after each move, until it is time for a fit. Returns whether it can go further.
bool SeriesApproximation::collect_snapshots() {
  snapshots_.clear();
  snapshots_.reserve(kMovesBetweenFits);
  while (snapshots_.size() < kMovesBetweenFits) {
    work_ += kRimMoveWork;
    if (!take_move()) return false;
    take_snapshot();
    if (position_.iterations() >= context_.setup.dwell) return false;
    if (position_.checkpoint == 0 && has_settled_on_cycle()) return false;
  }
  return true;
}

// Such a rim would go on to the dwell, while the points prove themselves inside far sooner. Called once a lap.
bool SeriesApproximation::has_settled_on_cycle() {
  const SavedOffset now = SavedOffset::of(points_, 0, position_.orbit->phase());
  const bool repeats = laps_ > 0 && now.repeats(saved_, context_.period_tolerance);
  if (std::has_single_bit(++laps_)) saved_ = now;
  return repeats;
}

// The set has no holes, so it holds the disc if it holds the whole rim.
bool SeriesApproximation::proves_rim_inside(double work) {
  Values dcs;
  for (size_t k = 0; k < kPoints; ++k) dcs[k] = context_.dc_at({rim_.x[k], rim_.y[k]});
  const InteriorProof proof = prove_inside(context_, dcs, rim_.radius * std::numbers::pi / kPoints, work, task_);
  work_ += proof.work;
  return std::ranges::count(proof.inside, false) == 0;
}

// Bisects the snapshots, of which the last does not fit. Where it looks does not depend on how many there are, and so
// not on the dwell.
void SeriesApproximation::fit_latest_possible(SeriesStart& start) const {
  size_t fitting = 0;
  for (size_t stride = kMovesBetweenFits / 2; stride > 0; stride /= 2)
    if (fitting + stride < snapshots_.size() && fit_snapshot(fitting + stride - 1, start)) fitting += stride;
}

bool SeriesApproximation::fit_snapshot(size_t index, SeriesStart& start) const {
  const Snapshot& snapshot = snapshots_[index];
  if (!fit(snapshot.values, start.series)) return false;
  start.position = snapshot.position;
  start.series.exponent = snapshot.exponent;
  start.series.center = rim_.center;
  start.series.radius = rim_.radius;
  return true;
}

// Returns false if a point escaped. The rim moves as one, and is rebased as one.
bool SeriesApproximation::take_move() {
  const Bla* bla = context_.setup.plain ? nullptr : longest_bla();
  OrbitReader& orbit = *position_.orbit;
  const Move move =
      bla != nullptr ? orbit.skip_from(position_.checkpoint, *bla) : orbit.step_from(position_.checkpoint);
  events_.clear();
  context_.kernels.advance(context_.setup, move, points_, events_);
  position_.checkpoint = move.to_id;
  if (events_.empty() && !move.ends_orbit) return true;
  if (std::ranges::any_of(events_, [](const Event& event) { return event.kind == Event::kEscaped; })) return false;
  if (!move.ends_orbit) rebase_rest(move.to);
  position_ = {&context_.critical[context_.phase_at(move.orbit_phase, move.to.index)], 0, position_.iterations()};
  return true;
}

// The longest that all of the rim may take, or null.
const Bla* SeriesApproximation::longest_bla() {
  if (context_.setup.floatexp_below > 0) convert_numbers();
  const double greatest = context_.kernels.extent(points_).greatest;
  const auto holds = [&](const Bla& bla) { return greatest < points_.size_key(bla.radius) && context_.allows(bla); };
  position_.orbit->list_blas(position_.checkpoint, holds, holds, blas_);
  return blas_.empty() ? nullptr : blas_.back();
}

void SeriesApproximation::rebase_rest(const Checkpoint& checkpoint) {
  auto rebased = events_.begin();
  for (size_t point = 0; point < kPoints; ++point) {
    if (rebased != events_.end() && rebased->point == point) {
      ++rebased;
    } else {
      points_.set_value(point, 0, points_.value(point, 0) + checkpoint.z);
    }
  }
}

void SeriesApproximation::convert_numbers() {
  const bool is_floatexp = context_.kernels.extent(points_).greatest < points_.size_key(context_.setup.floatexp_below);
  if (is_floatexp == points_.is_floatexp()) return;
  converted_.reset(is_floatexp, 0);
  for (size_t point = 0; point < kPoints; ++point) converted_.push_converted(points_, point);
  std::swap(points_, converted_);
}

void SeriesApproximation::take_snapshot() {
  Snapshot& snapshot = snapshots_.emplace_back();
  snapshot.position = position_;
  if (points_.is_floatexp()) {
    const double greater = std::max(*points_.at(0, PointArray::kSize), *points_.at(kPoints / 2, PointArray::kSize));
    snapshot.exponent = std::max(static_cast<int64_t>(greater), FloatExp::kZeroExponent / 2);
    for (size_t k = 0; k < kPoints; ++k) snapshot.values[k] = points_.value(k, 0).over(FloatExp(1, snapshot.exponent));
  } else {
    snapshot.exponent = 0;
    for (size_t k = 0; k < kPoints; ++k)
      snapshot.values[k] = {*points_.at(k, PointArray::kValues), *points_.at(k, PointArray::kValues + 1)};
  }
}

}  // namespace plunge
