#include "orbit/bla_builder.h"

#include <numbers>

namespace plunge {
namespace {

// A step counts as linear while the dropped terms are below this share of the kept one. That moves a point by about
// this share of its distance from the anchor: 1/100,000 of a pixel at the edge of a 4K frame, for each such step.
constexpr double kLinearity = 0x1p-28;
// Quadratic formulas go this far between checkpoints. Higher powers lose too many digits at a close pass that goes
// unnoticed, so they stop at every step.
constexpr int64_t kLongestRun = 16;
constexpr double kClosePass = 0x1p-8;
// An escaping point repeats its last run in plain doubles, whose rounding this growth must not make visible.
constexpr double kLargestGrowth = 0x1p24;
constexpr int64_t kShortestSkip = 8;
constexpr int kMostParts = 4;

double sign(double value) { return std::copysign(1.0, value); }

// A step's derivative at z, and the offset within which the step is linear and meets no fold.
std::pair<Matrix, double> linearise(const Family& family, int power, std::complex<double> z) {
  const double size = std::sqrt(std::norm(z));
  double radius = kLinearity * size / (power - 1);
  const auto fold = [&radius](bool folds, double value, double stretch) {
    if (!folds) return 1.0;
    radius = std::min(radius, std::abs(value) / (8 * stretch));
    return sign(value);
  };
  const double before_re = fold(family.abs_re_before, z.real(), 1);
  const double before_im = fold(family.abs_im_before, z.imag(), 1) * (family.conjugate ? -1 : 1);
  const Matrix times_z = Matrix::times({z.real() * before_re, z.imag() * before_im});
  Matrix slope = times_z;
  for (int i = 2; i < power; ++i) slope = slope * times_z;
  const Matrix raised = slope * times_z;
  slope = slope * power;
  if (family.holomorphic()) return {slope, radius};
  const Matrix after{fold(family.abs_re_after, raised.xx, slope.norm()), 0, 0,
                     fold(family.abs_im_after, raised.yx, slope.norm())};
  return {after * slope * Matrix{before_re, 0, 0, before_im}, radius};
}

// Lowers `bound` so that `stretch` times it stays within `limit`.
template <class Real>
void tighten(Real& bound, Real limit, Real stretch) {
  if (bound * stretch > limit) bound = limit / stretch;
}

// An offset r from z whose exact step stays within `limit`: (|z| + r)^p - |z|^p <= limit.
FloatExp radius_before_step(FloatExp z, int power, FloatExp limit) {
  if (limit.is_zero()) return {};
  const FloatExp dominating = FloatExp::exp2(limit.log2() / power) - z;
  FloatExp small = z / power, slope = std::numbers::e * power;
  for (int i = 1; i < power; ++i) slope = slope * z;
  tighten(small, limit, slope);
  return std::max(small, dominating);
}

}  // namespace

BlaBuilder::BlaBuilder(const Formula& formula, const ComplexExp& start)
    : family_(formula.family), power_(static_cast<int>(formula.power)), latest_(start) {
  orbit_.z.push_back(start.over(1));
  orbit_.checkpoints.push_back({0, start});
  longest_bla_.push_back(-1);
}

bool BlaBuilder::append(const ComplexExp& z) {
  if (static_cast<int64_t>(orbit_.z.size()) - 1 > orbit_.checkpoints.back().index) extend_open_run(orbit_.z.back());
  orbit_.z.push_back(z.over(1));
  latest_ = z;
  if (!wants_checkpoint(z)) return false;
  close_open_run();
  return true;
}

void BlaBuilder::complete() {
  if (static_cast<int64_t>(orbit_.z.size()) - 1 > orbit_.checkpoints.back().index) close_open_run();
  orbit_.complete = true;
  for (size_t level = 0; level < groups_.size(); ++level) {
    if (!groups_[level]) continue;
    const Span run = groups_[level]->run;
    add_bla(run);
    const auto above = std::find_if(groups_.begin() + static_cast<int64_t>(level) + 1, groups_.end(),
                                    [](const auto& group) { return group.has_value(); });
    if (above != groups_.end()) (*above)->run = joined((*above)->run, run);
  }
  groups_.clear();
}

BlaBuilder::LinearStep BlaBuilder::linear_step(const ComplexExp& z) const {
  // Every formula is homogeneous, so the step can be studied at unit size.
  const int64_t exponent = std::max(z.re.exponent(), z.im.exponent());
  if (exponent == FloatExp::kZeroExponent) return {};
  const auto [derivative, radius] = linearise(family_, power_, z.over(FloatExp(1, exponent)));
  return {LinearMap::of(derivative, exponent * (power_ - 1)), FloatExp(radius, exponent)};
}

bool BlaBuilder::wants_checkpoint(const ComplexExp& z) const {
  const int64_t length = static_cast<int64_t>(orbit_.z.size()) - 1 - orbit_.checkpoints.back().index;
  const double size = std::sqrt(std::norm(orbit_.z.back()));
  const auto underflows = [](FloatExp part) { return !part.is_zero() && part.exponent() < -900; };
  return power_ > 2 || length >= kLongestRun || size < kClosePass || open_.a.norm() > kLargestGrowth ||
         (length >= kLongestRun / 2 && size < std::min(0.125, open_.least_pass / 2)) ||
         (family_.has_abs() && (underflows(z.re) || underflows(z.im)));
}

void BlaBuilder::extend_open_run(std::complex<double> z) {
  const auto [derivative, radius] = linearise(family_, power_, z);
  tighten(open_.radius, radius, open_.a.norm());
  tighten(open_.reach, radius, open_.b.norm());
  open_.a = derivative * open_.a;
  open_.b = derivative * open_.b + Matrix::identity();
  open_.least_pass = std::min(open_.least_pass, std::sqrt(std::norm(z)));
}

void BlaBuilder::close_open_run() {
  const auto from = static_cast<int32_t>(orbit_.checkpoints.size()) - 1;
  orbit_.checkpoints.push_back({static_cast<int64_t>(orbit_.z.size()) - 1, latest_});
  longest_bla_.push_back(-1);
  const Span run{from, from + 1, LinearMap::of(open_.a), LinearMap::of(open_.b), open_.radius, open_.reach};
  open_ = {};
  whole_ = from == 0 ? run : joined(whole_, run);
  add_bla(run);
  promote(run);
}

BlaBuilder::Span BlaBuilder::joined(const Span& first, const Span& second) const {
  Span run = first;
  const auto confine = [&run](FloatExp limit) {
    tighten(run.radius, limit, run.a.norm());
    tighten(run.reach, limit, run.b.norm());
  };
  const LinearStep step = linear_step(orbit_.checkpoints[first.to].z);
  confine(step.radius);
  run.a = step.derivative * run.a;
  run.b = step.derivative * run.b + LinearMap::of(Matrix::identity());
  confine(second.radius);
  run.a = second.a * run.a;
  run.b = second.a * run.b + second.b;
  run.reach = std::min(run.reach, second.reach);
  run.to = second.to;
  return run;
}

// Groups runs into ever longer ones. A group ends at a pass that is closer to zero than those before it, since that is
// where linearity fails first. The blas thus follow the orbit's nested periods, and one of them covers a whole period.
void BlaBuilder::promote(Span run) {
  const FloatExp twice_pass = abs(orbit_.checkpoints[run.to].z) * 2;
  for (size_t level = 0;; ++level) {
    if (level == groups_.size()) groups_.emplace_back();
    std::optional<Group>& group = groups_[level];
    if (group) {
      const FloatExp inner = std::min(group->least_inner_pass, abs(orbit_.checkpoints[run.from].z));
      group = Group{joined(group->run, run), group->parts + 1, inner};
    } else {
      group = Group{run, 1, kEscapeRadius};
    }
    const bool is_top = level + 1 == groups_.size();
    const bool closes = group->parts == 1 ? !is_top && twice_pass < abs(orbit_.checkpoints[run.from].z)
                                          : group->parts == kMostParts || twice_pass < group->least_inner_pass;
    // Two runs are worth a skip even if their group goes on: the next part may be far less linear.
    if (group->parts == 2 || closes) add_bla(group->run);
    if (!closes) return;
    run = group->run;
    group.reset();
  }
}

void BlaBuilder::add_bla(const Span& run) {
  Checkpoint& from = orbit_.checkpoints[run.from];
  const Checkpoint& to = orbit_.checkpoints[run.to];
  int32_t& longest = longest_bla_[run.from];
  if (to.index - from.index < kShortestSkip || run.radius.is_zero()) return;
  if (longest >= 0 && orbit_.blas[longest].target >= run.to) return;
  if (abs(to.z) > kEscapeRadius / 16) return;  // Nothing may escape within a skip.
  const auto added = static_cast<int32_t>(orbit_.blas.size());
  (longest >= 0 ? orbit_.blas[longest].longer : from.shortest_bla) = added;
  longest = added;
  orbit_.blas.push_back(
      {run.a, run.b, radius_before_step(abs(from.z), power_, run.radius), std::min(run.reach, run.radius), run.to});
}

}  // namespace plunge
