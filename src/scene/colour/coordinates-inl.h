// From samples to a layer's coordinates. Included once for each Highway target.
#if defined(PLUNGE_COLOUR_COORDINATES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef PLUNGE_COLOUR_COORDINATES_INL_H
#undef PLUNGE_COLOUR_COORDINATES_INL_H
#else
#define PLUNGE_COLOUR_COORDINATES_INL_H
#endif

#include <algorithm>
#include <cassert>
#include <cmath>

#include "scene/colour/plane_maths-inl.h"

HWY_BEFORE_NAMESPACE();
namespace plunge::HWY_NAMESPACE {

// A sample's patch counts as a Gaussian of this variance, in samples squared. The picture's filter comes on top.
constexpr float kPatchVariance = 0.11F;

// A number for each sample: base + value, where the value is 0 at a sample that has none.
struct Field {
  double base = 0;
  Floats value;
  Floats variance;  // Over the sample's patch.
};

// The samples of one side of the set's edge, and the differences between those that are neighbours.
struct Domain {
  Floats holds;         // 1 or 0.
  Floats right, below;  // Whether it holds both a sample and that neighbour.
  Floats across, down;  // One over the number of a sample's neighbours in its row, and in its column.

  bool is_empty() const { return std::ranges::find(holds, 1.0F) == holds.end(); }
  // After `holds` is set.
  void link() {
    const float* in = holds.data();
    float *r = right.data(), *b = below.data(), *x = across.data(), *y = down.data();
    each<kShadedSamples - 1>([=](int i) PLUNGE_IN_LOOP { r[i] = in[i] * in[i + 1]; });
    for (int i = kShadedSide - 1; i < kShadedSamples; i += kShadedSide) r[i] = 0;
    each<kShadedSamples - kShadedSide>([=](int i) PLUNGE_IN_LOOP { b[i] = in[i] * in[i + kShadedSide]; });
    each<kShadedSide>([=](int i) PLUNGE_IN_LOOP { b[kShadedSamples - kShadedSide + i] = 0, y[i] = 1; });
    x[0] = 1;
    each<kShadedSamples - 1>([=](int i) PLUNGE_IN_LOOP { x[i + 1] = 1 - 0.5F * r[i] * r[i + 1]; });
    each<kShadedSamples - kShadedSide>(
        [=](int i) PLUNGE_IN_LOOP { y[i + kShadedSide] = 1 - 0.5F * b[i] * b[i + kShadedSide]; });
  }

  // Calls visit(i, to the sample from its left, to its right, from above, to below). Missing differences are 0. With a
  // period above 0, they are taken the short way round.
  template <class Visit>
  HWY_INLINE void differences(const float* value, float period, Visit visit) const {
    alignas(64) std::array<float, kShadedSide + kShadedSamples> in_rows, in_columns;
    float *x = in_rows.data() + kShadedSide, *y = in_columns.data() + kShadedSide;
    const float *r = right.data(), *b = below.data(), inverse = period > 0 ? 1 / period : 0;
    const auto shortest = [=](float step) PLUNGE_IN_LOOP { return step - period * floor_of(step * inverse + 0.5F); };
    x[-1] = x[kShadedSamples - 1] = 0;
    each<kShadedSide>([=](int i) PLUNGE_IN_LOOP { y[i - kShadedSide] = y[kShadedSamples - kShadedSide + i] = 0; });
    each<kShadedSamples - 1>([=](int i) PLUNGE_IN_LOOP { x[i] = shortest(value[i + 1] - value[i]) * r[i]; });
    each<kShadedSamples - kShadedSide>(
        [=](int i) PLUNGE_IN_LOOP { y[i] = shortest(value[i + kShadedSide] - value[i]) * b[i]; });
    each([=](int i) PLUNGE_IN_LOOP { visit(i, x[i - 1], x[i], y[i - kShadedSide], y[i]); });
  }

  // By the lesser difference each way, since one neighbour that has landed beside a filament says little of the patch.
  void measure_variance(const float* value, float period, float* variance) const {
    const float *x = across.data(), *y = down.data();
    const auto squared_rate = [](float before, float after, float share) PLUNGE_IN_LOOP {
      return share < 1 ? at_most(before * before, after * after) : before * before + after * after;
    };
    differences(value, period, [=](int i, float before, float after, float above, float beneath) PLUNGE_IN_LOOP {
      variance[i] = kPatchVariance * (squared_rate(before, after, x[i]) + squared_rate(above, beneath, y[i]));
    });
  }

  // With y upward.
  void measure_gradient(const float* value, float period, float* gradient_x, float* gradient_y) const {
    const float *x = across.data(), *y = down.data();
    differences(value, period, [=](int i, float before, float after, float above, float beneath) PLUNGE_IN_LOOP {
      gradient_x[i] = (before + after) * x[i];
      gradient_y[i] = -(above + beneath) * y[i];
    });
  }
};

// A slight blur removes little noise, and dulls the colours, as the samples of a busy place are spread already.
HWY_INLINE void drop_slight_blur(double detail, float* variance) {
  constexpr float kSlightBlur = 0.025F;
  const auto slight = within(static_cast<float>(kSlightBlur * detail * detail), 1e-30F, 1e30F);
  each([=](int i) PLUNGE_IN_LOOP { variance[i] *= variance[i] / (variance[i] + slight); });
}

// Works out coordinates for one square of samples.
class Coordinates {
 public:
  Coordinates(const SamplePlanes& planes, const ShadingContext& context) : planes_(planes), context_(context) {}

  // The source alone, with no variance.
  void read(LayerSource source, const Domain& domain, Field& field) const {
    using enum LayerSource;
    const float *holds = domain.holds.data(), *gx = planes_.gradient[0], *gy = planes_.gradient[1];
    const float *mx = planes_.multiplier[0], *my = planes_.multiplier[1];
    float* out = field.value.data();
    const auto fill = [=](auto value_at) HWY_ATTR {
      each([=](int i) PLUNGE_IN_LOOP {
        const float value = value_at(i);
        out[i] = holds[i] > 0 ? value : 0;
      });
    };
    const auto copy = [=](const float* plane, float scale = 1, float shift = 0) HWY_ATTR {
      assert(plane != nullptr);
      fill([=](int i) PLUNGE_IN_LOOP { return plane[i] * scale + shift; });
    };
    const auto norm = [=](int i) PLUNGE_IN_LOOP { return within(gx[i] * gx[i] + gy[i] * gy[i], 1e-20F, 1e30F); };
    const auto pixel = static_cast<float>(context_.samples_per_pixel);
    const float light_x = context_.light.real() * pixel, light_y = context_.light.imag() * pixel;
    const float turn = turns_of(context_.to_plane.real(), context_.to_plane.imag());
    field.base = 0;
    switch (source) {
      case kCount:
        field.base = planes_.base_phase;
        return copy(planes_.phases, planes_.phase_scale);
      case kIterations:
        field.base = planes_.base_count;
        return copy(planes_.counts);
      case kDepth:
        field.base = -context_.log2_step;
        return fill([=](int i) PLUNGE_IN_LOOP { return ln_of(norm(i)) * (std::numbers::log2e_v<float> / 2); });
      case kDistance:
        return fill([=](int i) PLUNGE_IN_LOOP { return 1 / (root_of(norm(i)) * pixel); });
      case kNearness:
        return fill([=](int i) PLUNGE_IN_LOOP { return root_of(norm(i)) * pixel; });
      case kSlope:
        return fill([=](int i) PLUNGE_IN_LOOP { return within(gx[i] * light_x + gy[i] * light_y, -1e15F, 1e15F); });
      case kAngle:
        return fill([=](int i) PLUNGE_IN_LOOP { return fraction_of(turns_of(gx[i], gy[i]) + turn); });
      case kEscapeAngle:
        return copy(planes_.escape_angle);
      case kFieldLines:
        return read_field_lines(holds, out);
      case kStripe:
        return copy(planes_.stripe, 0.5F, 0.5F);
      case kTriangle:
        return copy(planes_.triangle);
      case kCrossTrap:
        return copy(planes_.cross_trap);
      case kPointTrap:
        return copy(planes_.point_trap);
      case kMultiplier:
        return fill([=](int i) PLUNGE_IN_LOOP { return root_of(mx[i] * mx[i] + my[i] * my[i]); });
      case kMultiplierAngle:
        return fill([=](int i) PLUNGE_IN_LOOP { return fraction_of(turns_of(mx[i], my[i])); });
      case kPeriod:
        return copy(planes_.period);
    }
  }

  // `detail` is the finest period of the texture that the coordinate looks up.
  void work_out(const Coordinate& coordinate, double detail, const Domain& domain, Field& field) const {
    read(coordinate.source, domain, field);
    const bool fades_lines = context_.prefilter && coordinate.source == LayerSource::kFieldLines;
    if (fades_lines) fade_field_lines(domain, field);
    float *value = field.value.data(), *variance = field.variance.data();
    const auto cycles = static_cast<float>(coordinate.cycles);
    const auto stretch = static_cast<float>(std::abs(coordinate.cycles * coordinate.scale));
    const bool linear = coordinate.transfer == Transfer::kLinear;
    transfer(coordinate, field);
    field.base = field.base * coordinate.cycles + coordinate.offset;
    each([=](int i) PLUNGE_IN_LOOP { value[i] = within(value[i] * cycles, -1e15F, 1e15F); });
    if (!context_.prefilter || coordinate.source == LayerSource::kPeriod) return field.variance.fill(0);
    if (fades_lines) return each([=](int i) PLUNGE_IN_LOOP { variance[i] *= stretch * stretch; });
    if (coordinate.source == LayerSource::kEscapeAngle) return measure_escape_angle(domain, stretch, variance);
    domain.measure_variance(value, linear && is_angle(coordinate.source) ? stretch : 0, variance);
    drop_slight_blur(detail, variance);
    if (coordinate.source != LayerSource::kAngle) return;
    // Neighbours differ by at most half a turn, but where the set is within the patch the angle goes all the way round.
    const float *gx = planes_.gradient[0], *gy = planes_.gradient[1];
    const float rate = stretch / (2 * std::numbers::pi_v<float>), scale = kPatchVariance * rate * rate;
    each([=](int i) PLUNGE_IN_LOOP {
      variance[i] = at_least(variance[i], at_most(gx[i] * gx[i] + gy[i] * gy[i], 1e4F) * scale);
    });
  }

  // A source and its variance, for a formula.
  void measure(LayerSource source, const Domain& domain, Field& field) const {
    work_out({.source = source}, 0, domain, field);
    if (source != LayerSource::kDistance && source != LayerSource::kNearness) return;
    // A sample in a gap between filaments differs wildly from its neighbours, but no part of its patch is below 0.
    const float* value = field.value.data();
    float* variance = field.variance.data();
    each([=](int i) PLUNGE_IN_LOOP { variance[i] = at_most(variance[i], value[i] * value[i] / 3); });
  }

  // A formula's x or y.
  void on_screen(bool is_y, Field& field) const {
    const auto part = [&](GridPoint offset) {
      const PicturePoint point = context_.to_screen(offset);
      return is_y ? point.y : point.x;
    };
    const auto across = static_cast<float>(part({1, 0})), down = static_cast<float>(part({0, 1}));
    field.base = part(planes_.corner - context_.center);
    float* value = field.value.data();
    each([=](int i) PLUNGE_IN_LOOP {
      const int column = i % kShadedSide, row = i / kShadedSide;
      value[i] = static_cast<float>(column) * across + static_cast<float>(row) * down;
    });
    field.variance.fill(kPatchVariance * (across * across + down * down));
  }

 private:
  // Each further step would multiply the escape angle by the power. These are the cosines of the angle and of the next
  // two, weighted so that one fades out and another in across a band, and the sum has no edge between bands.
  void read_field_lines(const float* holds, float* out) const {
    const float* angle = planes_.escape_angle;
    assert(angle != nullptr);
    const auto lines = [=](int i, float share, float power) PLUNGE_IN_LOOP {
      const float fresh = share * share * (3 - 2 * share), turns = wrapped(angle[i]);
      const float sum = (1 - fresh) * sine_of(turns + 0.25F) + fresh * sine_of(turns * power + 0.25F);
      out[i] = holds[i] > 0 ? 0.5F + 0.5F * sum : 0;
    };
    const Formula& formula = context_.formula;
    const float* counts = planes_.counts;
    if (formula.hybrid.has_mixed_degrees()) {
      for (int i = 0; i < kShadedSamples; ++i) {
        const Formula::Band band = formula.band_of(holds[i] > 0 ? planes_.base_count + counts[i] : 0);
        lines(i, static_cast<float>(band.share), static_cast<float>(band.next_power));
      }
      return;
    }
    const auto shift = static_cast<float>(formula.band_of(planes_.base_count).share);
    const auto power = static_cast<float>(formula.power);
    each([=](int i) PLUNGE_IN_LOOP { lines(i, fraction_of(counts[i] + shift), power); });
  }

  // The angle jumps between bands, so its rate is taken from the count's: it turns ln |z| ln(power) radians for each 1
  // that the count changes, and ln |z| is about 8.
  void measure_escape_angle(const Domain& domain, float stretch, float* variance) const {
    Field counts;
    read(LayerSource::kIterations, domain, counts);
    domain.measure_variance(counts.value.data(), 0, variance);
    const auto rate = static_cast<float>(stretch * 4 * std::log(std::abs(context_.formula.power)) / std::numbers::pi);
    each([=](int i) PLUNGE_IN_LOOP { variance[i] *= rate * rate; });
  }

  // Lines that are finer than the samples give way to their mean, and to the variance that they have about it.
  void fade_field_lines(const Domain& domain, Field& field) const {
    constexpr float kLinesPerTurn = 1.3F, kLinesVariance = 0.09F;
    float *value = field.value.data(), *variance = field.variance.data();
    measure_escape_angle(domain, kLinesPerTurn, variance);
    each([=](int i) PLUNGE_IN_LOOP {
      const float left = wave_left(variance[i]);
      value[i] = 0.5F + (value[i] - 0.5F) * left;
      variance[i] = kLinesVariance * (1 - left * left);
    });
  }

  // Counts run to billions and differ by fractions. So with a large base, each value becomes f(base + value) - f(base),
  // in a form that subtracts no near numbers.
  static void transfer(const Coordinate& coordinate, Field& field) {
    constexpr double kLargeBase = 64;
    const double base = field.base * coordinate.scale;
    const auto scale = static_cast<float>(coordinate.scale);
    float* value = field.value.data();
    const auto apply = [=](auto function)
                           HWY_ATTR { each([=](int i) PLUNGE_IN_LOOP { value[i] = function(value[i] * scale); }); };
    const bool relative =
        coordinate.transfer == Transfer::kLinear || (field.base > kLargeBase && coordinate.transfer != Transfer::kAtan);
    field.base = relative ? transferred(coordinate.transfer, base) : 0;
    const auto whole = static_cast<float>(base), result = static_cast<float>(field.base);
    const auto odd = [=](auto function) HWY_ATTR {
      apply([=](float x)
                PLUNGE_IN_LOOP { return signed_as(function(within(size_of(whole + x), 1e-30F, 1e30F)), whole + x); });
    };
    const auto root = [=](float exponent) PLUNGE_IN_LOOP {
      if (relative)
        return apply([=](float x) PLUNGE_IN_LOOP { return result * expm1_of(ln1p_of(x / whole) * exponent); });
      odd([=](float x) PLUNGE_IN_LOOP { return 1 + expm1_of(ln_of(x) * exponent); });
    };
    const auto log_of_whole = static_cast<float>(std::log1p(std::abs(base)));
    switch (coordinate.transfer) {
      case Transfer::kLinear:
        return apply([](float x) PLUNGE_IN_LOOP { return x; });
      case Transfer::kSqrt:
        return relative ? root(0.5F) : odd([](float x) PLUNGE_IN_LOOP { return root_of(x); });
      case Transfer::kCbrt:
        return root(1 / 3.0F);
      case Transfer::kFourthRoot:
        return root(0.25F);
      case Transfer::kLog:
        return relative ? apply([=](float x) PLUNGE_IN_LOOP { return ln1p_of(x / (1 + whole)); })
                        : odd([](float x) PLUNGE_IN_LOOP { return ln1p_of(x); });
      case Transfer::kLogLog:
        return relative ? apply([=](float x)
                                    PLUNGE_IN_LOOP { return ln1p_of(ln1p_of(x / (1 + whole)) / (1 + log_of_whole)); })
                        : odd([](float x) PLUNGE_IN_LOOP { return ln1p_of(ln1p_of(x)); });
      case Transfer::kAtan:
        return odd([](float x) PLUNGE_IN_LOOP { return 4 * turns_of(1, x); });
    }
  }

  const SamplePlanes& planes_;
  const ShadingContext& context_;
};

}  // namespace plunge::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
