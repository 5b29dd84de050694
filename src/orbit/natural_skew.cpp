#include "orbit/natural_skew.h"

#include "orbit/end_finder.h"
#include "orbit/jacobian_orbit.h"

namespace plunge {
namespace {

// In octaves of stretch for each octave of zoom. A shear belongs to a curve in the plane, so a view must be small
// before all of it shares the shear at its centre: about radius x stretch^3 < 1. This follows with room to spare.
constexpr double kFastestStretching = 0.5;
// The rate is reached over these first octaves, in which a view holds shears of every kind.
constexpr double kOpeningOctaves = 4;
constexpr int kProfilePasses = 8;
// An orbit that has resolved nothing finer for so many steps, and so many times its age, is given up.
constexpr int64_t kIdleSteps = 100'000, kIdleAges = 16;

// As JacobianOrbit, for the fractional and negative powers that are iterated in plain doubles.
class PlainJacobianOrbit {
 public:
  PlainJacobianOrbit(const Formula& formula, const Point& center)
      : z{center.re.to_floatexp(), center.im.to_floatexp()}, formula_(formula), c_(z.over(1)) {}

  void advance() {
    const Family& family = formula_.family;
    const auto sign = [](bool folds, double part) { return folds && part < 0 ? -1.0 : 1.0; };
    std::complex<double> w = z.over(1);
    const Matrix before{sign(family.abs_re_before, w.real()), 0, 0,
                        sign(family.abs_im_before, w.imag()) * (family.conjugate ? -1 : 1)};
    w = {w.real() * before.xx, w.imag() * before.yy};
    if (std::abs(w) < 1e-4) w = 1e-4;  // Its power must stay finite, and the orbit says no more after such a pass.
    const std::complex<double> raised = std::pow(w, formula_.power);
    const Matrix after{sign(family.abs_re_after, raised.real()), 0, 0, sign(family.abs_im_after, raised.imag())};
    const LinearMap derivative = LinearMap::of(after * Matrix::times(formula_.power * raised / w) * before);
    by_z = derivative * by_z;
    by_point = derivative * by_point + LinearMap::of(Matrix::identity());
    z = {raised.real() * after.xx + c_.real(), raised.imag() * after.yy + c_.imag()};
    ++steps;
  }

  int64_t steps = 1;
  ComplexExp z;
  LinearMap by_z = LinearMap::of(Matrix::identity()), by_point = by_z;

 private:
  const Formula& formula_;
  std::complex<double> c_;
};

// After n steps a view of radius r has become the ellipse r J about z, where J = dz/dc. Later steps see it as they see
// the whole set once it is as large as z is, so the picture is undistorted if the ellipse is round at that step.
template <class Orbit>
std::vector<Skew> skews_by_octave(Orbit orbit, int64_t octaves, const Task& task) {
  std::vector<Skew> skews(1);
  for (int64_t last_gain = 1; orbit.steps < kIdleSteps + kIdleAges * last_gain; orbit.advance()) {
    task.check();
    const FloatExp size = mean_stretch(orbit.by_point), distance = abs(orbit.z);
    while (std::ssize(skews) <= octaves && size.scaled(-std::ssize(skews)) >= distance) {
      skews.push_back(skew_that_undoes(orbit.by_point));
      last_gain = orbit.steps;
    }
    if (std::ssize(skews) > octaves || distance > kEscapeRadius || has_settled(orbit.by_z.norm(), orbit.steps)) break;
  }
  return skews;
}

std::vector<Skew> wanted_skews(const Formula& formula, const Point& center, int64_t octaves, const Task& task) {
  if (formula.perturbable()) {
    const BigComplex point = center.to_big(bits_for(FloatExp(1 / kLargestStretch, -octaves)));
    return skews_by_octave(JacobianOrbit(formula, off_the_axis(formula, point)), octaves, task);
  }
  std::vector<Skew> skews = skews_by_octave(PlainJacobianOrbit(formula, center), octaves, task);
  skews.resize(octaves + 1, skews.back());
  for (int64_t octave = 0; octave <= octaves; ++octave) {
    const double finest = std::max(1.0, FloatExp(1 / kSmallestPlainRadius, -octave).to_double());
    skews[octave].stretch = std::min(skews[octave].stretch, finest);
  }
  return skews;
}

// In a Julia set c adds nothing to the derivative, so only a step that shears can make it do so.
bool keeps_angles(const Formula& formula) {
  if (!formula.julia) return formula.holomorphic();
  return std::ranges::all_of(formula.hybrid, &FormulaLine::conformal);
}

}  // namespace

SkewProfile::SkewProfile(const Formula& formula, const Point& center, FloatExp deepest, const Task& task) : skews_(1) {
  if (keeps_angles(formula) || deepest >= 1) return;
  const int64_t octaves = kProfilePasses + 2 - deepest.exponent();
  const std::vector<Skew> wanted = wanted_skews(formula, center, octaves, task);
  for (int64_t octave = 1; octave <= octaves; ++octave) {
    const Skew &last = skews_.back(), &goal = wanted[std::min(octave, std::ssize(wanted) - 1)];
    const double most = kFastestStretching * std::min(1.0, static_cast<double>(octave) / kOpeningOctaves);
    skews_.push_back(last.toward(goal, most / std::max(most, last.distance_to(goal))));
  }
  smooth_skews(skews_, kProfilePasses);
}

Skew SkewProfile::at(FloatExp radius) const {
  const double octaves = std::max(0.0, -radius.log2());
  const auto above = static_cast<size_t>(octaves);
  if (above + 1 >= skews_.size()) return skews_.back();
  return skews_[above].toward(skews_[above + 1], octaves - static_cast<double>(above));
}

void smooth_skews(std::vector<Skew>& skews, int passes) {
  for (int pass = 0; pass < passes; ++pass) {
    Skew before = skews.front();
    for (size_t i = 1; i + 1 < skews.size(); ++i) {
      const Skew between = before.toward(skews[i + 1], 0.5);
      before = skews[i];
      skews[i] = before.toward(between, 0.5);
    }
  }
}

}  // namespace plunge
