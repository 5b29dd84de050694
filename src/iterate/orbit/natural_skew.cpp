#include "iterate/orbit/natural_skew.h"

#include <deque>

#include "iterate/orbit/end_finder.h"
#include "iterate/orbit/jacobian_orbit.h"

namespace plunge {
namespace {

// The skew changes by at most this many octaves of stretch for each octave of zoom.
constexpr double kFastestStretching = 0.5;
// That rate is reached over these first octaves, in which a view holds shears of every kind.
constexpr double kOpeningOctaves = 6;
// A view must be this many times smaller than the one that the steps before its own would bend right round. Chosen by
// eye, on Burning Ships with stretches from 100 to a million.
constexpr double kBendMargin = 8;
constexpr int kProfilePasses = 8;
constexpr int64_t kStepsPerReport = 1 << 14;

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

// How much the steps so far bend a skewed view. A step errs by about |d|^2 / |z| for an offset d, which is the same as
// an error of that over |dz/dz_1| in the first value of z. Only the part of d by which the view is not round at that
// step counts, since the rest bends all directions alike.
class Curvature {
 public:
  void add_step(const ComplexExp& z, const LinearMap& by_z, const LinearMap& by_point) {
    const FloatExp divisor = abs(z) * mean_stretch(by_z);
    if (divisor.is_zero()) return;
    const FloatExp weight = by_point.norm() * by_point.norm() / divisor;
    if (!steps_.empty() && weight < steps_.back().weight * kGrowth) return;
    steps_.push_back({by_point.matrix * (1 / by_point.matrix.norm()), weight});
    while (steps_.front().weight < weight * kNegligible) steps_.pop_front();
  }

  // The greatest such error in a view of radius 1.
  FloatExp error_under(const Skew& skew) const {
    const Matrix view = skew.matrix();
    FloatExp greatest;
    for (const auto& [shape, weight] : steps_) {
      const Matrix m = shape * view;
      greatest = std::max(greatest, weight * (m.norm() * m.norm() - std::abs(m.xx * m.yy - m.xy * m.yx)));
    }
    return greatest;
  }

 private:
  // Only steps that outweigh those before them are kept, for as long as any skew could make them count.
  static constexpr double kGrowth = 1.5,
                          kNegligible = 1 / (kLargestStretch * kLargestStretch * kLargestStretch * kLargestStretch);
  struct Step {
    Matrix shape;
    FloatExp weight;
  };

  std::deque<Step> steps_;
};

// The skew at the centre of one octave's view.
struct CentralSkew {
  Skew skew{};
  double shared_from = 0;  // The octave from which the rest of the view has it too.
};

// After n steps a view of radius r has become the ellipse r J about z, where J = dz/dc. Later steps see it as they see
// the whole set once it is as large as z is, so the picture is undistorted if the ellipse is round at that step.
template <class Orbit>
std::vector<CentralSkew> skews_by_octave(Orbit orbit, int64_t octaves, const Task& task) {
  std::vector<CentralSkew> skews(1);
  Curvature curvature;
  for (IdleWatch watch; !watch.is_idle(orbit.steps); orbit.advance()) {
    task.check();
    if (orbit.steps % kStepsPerReport == 0)
      task.report("measuring the skew", static_cast<double>(skews.size() - 1) / static_cast<double>(octaves));
    if (has_settled(orbit.by_z.norm(), orbit.steps)) break;
    const FloatExp size = mean_stretch(orbit.by_point), distance = abs(orbit.z);
    if (distance < size.scaled(-std::ssize(skews))) {
      const Skew skew = skew_that_undoes(orbit.by_point);
      const FloatExp bend = curvature.error_under(skew) * mean_stretch(orbit.by_z) / size * kBendMargin;
      const int64_t reached = distance.is_zero() ? octaves : std::min(octaves, (size / distance).exponent());
      skews.resize(reached + 1, {skew, std::max(bend, FloatExp(1)).log2()});
      watch.note(orbit.steps, distance / size);
    }
    if (std::ssize(skews) > octaves || distance > kEscapeRadius) break;
    curvature.add_step(orbit.z, orbit.by_z, orbit.by_point);
  }
  skews.resize(octaves + 1, CentralSkew(skews.back()));
  return skews;
}

std::vector<CentralSkew> central_skews(const Formula& formula, const Point& center, int64_t octaves, const Task& task) {
  if (formula.perturbable()) {
    const BigComplex point = center.to_big(bits_for(FloatExp(1 / kLargestStretch, -octaves)));
    return skews_by_octave(JacobianOrbit(formula, off_the_axis(formula, point)), octaves, task);
  }
  std::vector<CentralSkew> skews = skews_by_octave(PlainJacobianOrbit(formula, center), octaves, task);
  for (int64_t octave = 0; octave <= octaves; ++octave) {
    const double most = std::max(1.0, FloatExp(1 / kSmallestPlainRadius, -octave).to_double());
    skews[octave].skew.stretch = std::min(skews[octave].skew.stretch, most);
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
  const std::vector<CentralSkew> central = central_skews(formula, center, octaves, task);
  for (int64_t octave = 1; octave <= octaves; ++octave) {
    const auto& [goal, shared_from] = central[octave];
    // The bend grows with the radius and the cube of the stretch, so a larger view stops short of the goal.
    const double shortfall = std::max(0.0, shared_from - static_cast<double>(octave)) / 3;
    const double most = kFastestStretching * std::min(1.0, static_cast<double>(octave) / kOpeningOctaves);
    const double distance = skews_.back().distance_to(goal), move = std::min(distance - shortfall, most);
    skews_.push_back(move > 0 ? skews_.back().toward(goal, move / distance) : skews_.back());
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
