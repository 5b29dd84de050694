// From samples to the values of a layer's formulas. Included once for each Highway target.
#if defined(PLUNGE_COLOUR_FORMULAS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_COLOUR_FORMULAS_INL_H
#undef PLUNGE_COLOUR_FORMULAS_INL_H
#else
#define PLUNGE_COLOUR_FORMULAS_INL_H
#endif

#include <bitset>

#include "scene/colour/coordinates-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// sRGB's curve, for values from 0 to 1.
HWY_INLINE float light_of(float value) {
  const float curved = 1 + expm1_of(2.4F * ln_of((value + 0.055F) * (1 / 1.055F)));
  return value > 0.04045F ? curved : value * (1 / 12.92F);
}

// Runs layers' programs on one square of samples, and keeps the results of the latest. A thread has one at a time.
class Formulas {
 public:
  explicit Formulas(const Coordinates& coordinates) : coordinates_(coordinates) {}

  // Multiplies the layer's weights by its mask, and clears them wherever a formula has no finite value.
  void run(const LayerProgram& layer, const Domain& domain, float* weight) {
    thread_local std::vector<Field> fields(kSources.size() + 2);  // And then x and y.
    std::bitset<kSources.size() + 2> is_read;
    std::vector<SampleProgram::Column> columns;
    columns.reserve(layer.inputs.size());
    for (const auto& [source, is_y, is_variance] : layer.inputs) {
      const size_t number = source ? static_cast<size_t>(*source) : kSources.size() + (is_y ? 1 : 0);
      Field& field = fields[number];
      if (!is_read[number]) source ? coordinates_.measure(*source, domain, field) : coordinates_.on_screen(is_y, field);
      is_read.set(number);
      columns.push_back(is_variance ? SampleProgram::Column{field.variance.data()}
                                    : SampleProgram::Column{field.value.data(), field.base});
    }
    layer.program.run(columns, kShadedSamples, results_);
    for (size_t number = 0; number < results_.size() / kShadedSamples; number += 2) {
      const double* value = result(number);
      each([=](int i) PLUNGE_IN_LOOP { weight[i] = size_of(static_cast<float>(value[i])) < 1e30F ? weight[i] : 0; });
    }
    if (!layer.results.mask) return;
    const double* mask = result(*layer.results.mask);
    each([=](int i) PLUNGE_IN_LOOP { weight[i] *= within(static_cast<float>(mask[i]), 0, 1); });
  }

  // A result as a place in a texture, for the samples that have a weight.
  void place(size_t number, const float* weight, double detail, Field& field) const {
    const double *place = result(number), *spread = result(number + 1);
    double least = HUGE_VAL, most = -HUGE_VAL;
#pragma omp simd reduction(min : least) reduction(max : most)
    for (int i = 0; i < kShadedSamples; ++i) {
      const double shown = weight[i], low = shown > 0 ? place[i] : HUGE_VAL, high = shown > 0 ? place[i] : -HUGE_VAL;
      least = low < least ? low : least;
      most = high > most ? high : most;
    }
    // Sources grow toward the set, so the value nearest to 0 is the one about which precision shows.
    const double base = field.base = least <= most ? std::clamp(0.0, least, most) : 0;
    float *value = field.value.data(), *variance = field.variance.data();
    each([=](int i) PLUNGE_IN_LOOP {
      value[i] = within(static_cast<float>(place[i] - base), -1e15F, 1e15F);
      variance[i] = within(static_cast<float>(spread[i]), 0, 1e18F);
    });
    drop_slight_blur(detail, variance);
  }

  // Three results, from this one on.
  void colours(size_t number, bool are_linear, Pixel* out) const {
    std::array<Floats, 3> parts;
    for (size_t part = 0; part < 3; ++part) {
      const double *mean = result(number + 2 * part), *spread = result(number + 2 * part + 1);
      float* light = parts[part].data();
      if (are_linear) {
        each([=](int i) PLUNGE_IN_LOOP { light[i] = within(static_cast<float>(mean[i]), 0, 1); });
        continue;
      }
      // sRGB's curve is nearly a square, so the mean light is that of the root of the mean square.
      each([=](int i) PLUNGE_IN_LOOP {
        const auto value = static_cast<float>(mean[i]);
        light[i] = light_of(root_of(within(value * value + at_least(static_cast<float>(spread[i]), 0), 0, 1)));
      });
    }
    for (int i = 0; i < kShadedSamples; ++i) out[i] = {parts[0][i], parts[1][i], parts[2][i]};
  }

 private:
  static std::vector<double>& threads_results() {
    thread_local std::vector<double> results;
    return results;
  }
  const double* result(size_t number) const { return &results_[number * kShadedSamples]; }

  const Coordinates& coordinates_;
  std::vector<double>& results_ = threads_results();
};

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
