#include "iterate/sampler/skewed.h"

namespace plunge {
namespace {

// A skewed batch as an ordinary one, whose x runs along the long axis and whose step is the spacing along the short
// one. Every tolerance then follows the finest spacing, and the derivatives along the two axes are carried apart, so
// that the small one is not lost in the large.
class AxesOfSkew {
 public:
  AxesOfSkew(const Batch& batch, const Skew& skew)
      : turn_(batch.step.over(abs(batch.step)) * std::conj(skew.long_axis())),
        aspect_(skew.longest() * skew.longest()) {}

  double aspect() const { return aspect_; }

  void map(const Patch& from, Patch& to) const {
    to = from;
    to.center = position(from.center);
    to.radius *= aspect_;
    for (size_t i = 0; i < from.x.size(); ++i) {
      const std::complex<double> at = position({from.x[i], from.y[i]});
      to.x[i] = at.real(), to.y[i] = at.imag();
    }
  }

  // Takes the gradients of a patch's results back to its own x and y.
  void restore(const Patch& patch, const Results& results) const {
    for (const double number : patch.id) {
      const auto id = static_cast<size_t>(number);
      if (std::isfinite(results.counts[id])) {
        if (results.channels.has(Channel::kGradient)) restore_gradient(results, id);
      } else if (results.channels.has(Channel::kInterior)) {
        restore_dome(results, id);
      }
    }
  }

 private:
  std::complex<double> position(std::complex<double> at) const {
    const std::complex<double> turned = at * turn_;
    return {turned.real() * aspect_, turned.imag()};
  }
  std::complex<double> gradient(float x, float y) const {
    return std::complex<double>(x * aspect_, y) * std::conj(turn_);
  }

  void restore_gradient(const Results& results, size_t id) const {
    float &x = results.plane(Channel::kGradient, 0)[id], &y = results.plane(Channel::kGradient, 1)[id];
    const std::complex<double> own = gradient(x, y);
    x = static_cast<float>(std::clamp(own.real(), -Results::kSteepest, Results::kSteepest));
    y = static_cast<float>(std::clamp(own.imag(), -Results::kSteepest, Results::kSteepest));
  }
  // A dome's normal has a gradient's direction, but a length of its own.
  void restore_dome(const Results& results, size_t id) const {
    float &x = results.plane(Channel::kInterior, 3)[id], &y = results.plane(Channel::kInterior, 4)[id];
    const std::complex<double> own = std::polar<double>(std::hypot(x, y), std::arg(gradient(x, y)));
    x = static_cast<float>(own.real()), y = static_cast<float>(own.imag());
  }

  std::complex<double> turn_;
  double aspect_;
};

}  // namespace

double sample_skewed(Sampler& sampler, const Batch& batch, const Skew& skew, const Results& results, const Task& task) {
  if (skew.is_none()) return sampler.sample(batch, results, task);
  const AxesOfSkew axes(batch, skew);
  const std::complex<double> long_axis = skew.long_axis();
  Batch mapped = batch;
  mapped.step = ComplexExp{long_axis.real(), long_axis.imag()} * (abs(batch.step) / skew.longest());
  mapped.radius *= axes.aspect();
  mapped.aspect = axes.aspect();
  std::vector<Patch> patches(batch.patches.size());
  for (size_t i = 0; i < patches.size(); ++i) {
    axes.map(*batch.patches[i], patches[i]);
    mapped.patches[i] = &patches[i];
  }
  const double seconds = sampler.sample(mapped, results, task);
  for (const Patch& patch : patches) axes.restore(patch, results);
  return seconds;
}

}  // namespace plunge
