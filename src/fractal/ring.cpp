#include "fractal/ring.h"

#include <numbers>
#include <ranges>

namespace plunge {
namespace {

using Values = std::array<std::complex<double>, Ring::kPoints>;

// The series' error, as a share of its first-order term. With the bound on bending below, a point moves by at most
// 10 x 2^-24 of the disc's radius: 1/30,000 of a sample.
constexpr double kTolerance = 0x1p-24;
// The higher terms may take this share off the derivative. More would let the disc hold a critical point, near which
// a tiny error in d is a large one in position.
constexpr double kLargestBend = 0.9;
constexpr size_t kMovesBetweenFits = 32;
constexpr double kMoveWork = 900;

double size(std::complex<double> z) { return std::abs(z.real()) + std::abs(z.imag()); }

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
  constexpr size_t kHalf = Ring::kPoints / 2;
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

bool fit(const Values& values, Series& series) {
  const Values terms = taylor_terms(values);
  const double linear = std::max(std::abs(terms[1].real()), std::abs(terms[1].imag()));
  double dropped = 0, bend = 0;
  int count = Ring::kPoints;
  for (; count > 2 && dropped + size(terms[count - 1]) < kTolerance * linear; --count)
    dropped += size(terms[count - 1]);
  if (count > Series::kTerms) return false;
  for (int k = 2; k < count; ++k) bend += k * std::sqrt(std::norm(terms[k] / linear));
  if (!(bend <= kLargestBend * std::sqrt(std::norm(terms[1] / linear)))) return false;
  std::copy_n(terms.begin(), count, series.terms.begin());
  series.term_count = count;
  return true;
}

// A quick look at four points of the rim, which tells when no fit can succeed.
bool clearly_bent(const Values& v) {
  constexpr size_t kQuarter = Ring::kPoints / 4;
  const std::complex<double> across = v[0] - v[2 * kQuarter], up = v[kQuarter] - v[3 * kQuarter];
  const std::complex<double> turned{up.imag(), -up.real()};
  const double second = size(v[0] + v[2 * kQuarter] - v[kQuarter] - v[3 * kQuarter]);
  return 2 * second + 3 * size(across - turned) > 1.5 * size(across + turned);
}

}  // namespace

bool needs_wide(const Course& course, const Series& series) {
  return Wide(size(series.terms[0]) + size(series.terms[1]), series.exponent) < course.narrowest;
}

Front Ring::advance(const Course& course, std::complex<double> origin, const Front& from, std::complex<double> center,
                    double radius, double& work, const Task& task) {
  if (from.position.iterations() >= course.setting.dwell) return from;
  rim_.x.clear(), rim_.y.clear(), rim_.id.assign(kPoints, 0);
  for (const std::complex<double> root : roots_of_unity()) {
    rim_.x.push_back(center.real() + radius * root.real());
    rim_.y.push_back(center.imag() + radius * root.imag());
  }
  lanes_.reset(needs_wide(course, from.series), 0);
  // The lanes' own count stays far from the dwell: the position keeps the real one.
  course.kernels.seed(course.setting, rim_, origin, from.series, -HUGE_VAL, lanes_);

  Front best = from, trial{from.position, {center, radius}};
  Position position = from.position;
  Landmark remembered;
  uint64_t laps = 0;
  for (bool going = true; going;) {
    task.check();
    snapshots_.clear();
    while (going && snapshots_.size() < kMovesBetweenFits) {
      work += kMoveWork;
      going = take_move(course, position) && !clearly_bent(take_snapshot(position).values) &&
              position.iterations() < course.setting.dwell;
      if (!going || position.stop != 0) continue;
      // A rim that has settled on a cycle would go on to the dwell; the points prove themselves inside far sooner.
      const Landmark now = Landmark::of(lanes_, 0);
      going = laps == 0 || !now.repeats(remembered, course.period_tolerance);
      if (std::has_single_bit(++laps)) remembered = now;
    }
    for (; !snapshots_.empty() && !fit_latest_snapshot(trial); going = false) snapshots_.pop_back();
    if (!snapshots_.empty()) best = trial;
  }
  return best;
}

bool Ring::fit_latest_snapshot(Front& front) const {
  front.position = snapshots_.back().position;
  front.series.exponent = snapshots_.back().exponent;
  return fit(snapshots_.back().values, front.series);
}

// Returns false if a point escaped. The rim moves as one, by the longest skip that all of it may take.
bool Ring::take_move(const Course& course, Position& position) {
  const Trail& trail = *position.trail;
  const Skip* longest = nullptr;
  if (!course.setting.plain) {
    if (!course.narrowest.is_zero()) fit_width(course, course.kernels.extent(lanes_).greatest);
    const double greatest = course.kernels.extent(lanes_).greatest;
    for (int32_t i = trail.stops[position.stop].shortest_skip; i >= 0; i = trail.skips[i].longer) {
      if (!(greatest < lanes_.size_key(trail.skips[i].radius)) || !course.allows(trail.skips[i])) break;
      longest = &trail.skips[i];
    }
  }
  const Move move{trail, position.stop, longest != nullptr ? longest->target : position.stop + 1, longest};
  events_.clear();
  course.kernels.advance(course.setting, move, lanes_, events_);
  position.stop = move.to;
  if (events_.empty()) return true;
  if (std::ranges::any_of(events_, [](const Event& event) { return event.kind == Event::kEscaped; })) return false;
  rebase_rest(trail.stops[move.to]);
  position = {course.critical, 0, position.iterations()};
  return true;
}

void Ring::rebase_rest(const Stop& stop) {
  auto rebased = events_.begin();
  for (size_t lane = 0; lane < kPoints; ++lane) {
    if (rebased != events_.end() && rebased->lane == lane) {
      ++rebased;
    } else {
      lanes_.set_value(lane, 0, lanes_.value(lane, 0) + stop.z);
    }
  }
}

void Ring::fit_width(const Course& course, double greatest) {
  const bool wide = greatest < lanes_.size_key(course.narrowest);
  if (wide == lanes_.wide()) return;
  converted_.reset(wide, 0);
  for (size_t lane = 0; lane < kPoints; ++lane) converted_.push_converted(lanes_, lane);
  std::swap(lanes_, converted_);
}

const Ring::Snapshot& Ring::take_snapshot(const Position& position) {
  Snapshot& snapshot = snapshots_.emplace_back();
  snapshot.position = position;
  if (lanes_.wide()) {
    const double greater = std::max(*lanes_.at(0, Lanes::kSize), *lanes_.at(kPoints / 2, Lanes::kSize));
    snapshot.exponent = std::max(static_cast<int64_t>(greater), Wide::kZeroExponent / 2);
    for (size_t k = 0; k < kPoints; ++k) snapshot.values[k] = lanes_.value(k, 0).over(Wide(1, snapshot.exponent));
  } else {
    snapshot.exponent = 0;
    for (size_t k = 0; k < kPoints; ++k)
      snapshot.values[k] = {*lanes_.at(k, Lanes::kValues), *lanes_.at(k, Lanes::kValues + 1)};
  }
  return snapshot;
}

}  // namespace plunge
