#pragma once

#include <gtest/gtest.h>

#include <random>

#include "iterate/sampler/skewed.h"

namespace plunge {

inline Point point(const char* re, const char* im) { return {*Decimal::parse(re), *Decimal::parse(im)}; }
inline FloatExp floatexp(const char* text) { return Decimal::parse(text)->to_floatexp(); }

inline const Point kSeahorse =
    point("-0.7436438870371587047521915061147797782152", "0.1318259042053119704931320563851406789730");

// Works in place: under AddressSanitizer, allocation would be nearly all of these tests' time.
struct PlainIteration {
  Big x, y, a = x, b = x, t = x;

  void raise(double power) {
    mpfr_set(a.get(), x.get(), MPFR_RNDN);
    mpfr_set(b.get(), y.get(), MPFR_RNDN);
    if (power >= 2 && power == std::floor(power)) {
      for (int i = 1; i < power; ++i) {
        mpfr_fmms(t.get(), x.get(), a.get(), y.get(), b.get(), MPFR_RNDN);
        mpfr_fmma(y.get(), x.get(), b.get(), y.get(), a.get(), MPFR_RNDN);
        mpfr_swap(x.get(), t.get());
      }
      return;
    }
    mpfr_hypot(t.get(), a.get(), b.get(), MPFR_RNDN);
    mpfr_pow(t.get(), t.get(), Big(power, 53).get(), MPFR_RNDN);
    mpfr_atan2(a.get(), b.get(), a.get(), MPFR_RNDN);
    mpfr_sin_cos(y.get(), x.get(), (a * Big(power, 53)).get(), MPFR_RNDN);
    x = x * t, y = y * t;
  }

  // Returns the line's degree.
  int apply(const FormulaLine& line) {
    int degree = 1, stored_degree = 1;
    const auto multiply = [this](const Big& re, const Big& im) {
      mpfr_fmms(t.get(), x.get(), re.get(), y.get(), im.get(), MPFR_RNDN);
      mpfr_fmma(y.get(), x.get(), im.get(), y.get(), re.get(), MPFR_RNDN);
      mpfr_swap(x.get(), t.get());
    };
    for (const Opcode& opcode : line.opcodes()) {
      if (opcode.kind == Opcode::kStore) {
        mpfr_set(a.get(), x.get(), MPFR_RNDN), mpfr_set(b.get(), y.get(), MPFR_RNDN);
        stored_degree = degree;
      }
      if (opcode.kind == Opcode::kSqr) multiply(x, y), degree *= 2;
      if (opcode.kind == Opcode::kMul) multiply(a, b), degree += stored_degree;
      if (opcode.kind == Opcode::kAbsX) mpfr_abs(x.get(), x.get(), MPFR_RNDN);
      if (opcode.kind == Opcode::kAbsY) mpfr_abs(y.get(), y.get(), MPFR_RNDN);
      if (opcode.kind == Opcode::kNegX) mpfr_neg(x.get(), x.get(), MPFR_RNDN);
      if (opcode.kind == Opcode::kNegY) mpfr_neg(y.get(), y.get(), MPFR_RNDN);
      if (opcode.kind == Opcode::kRot) multiply(Big(opcode.turn.real(), 24), Big(opcode.turn.imag(), 24));
    }
    return degree;
  }
};

// The smooth count by the definition: every step in MPFR, with none of the renderer's shortcuts. `values`, if
// given, gains z after each step but the one that gives c.
inline double oracle_count(const Formula& formula, const View& view, const ComplexExp& offset, int64_t dwell,
                           std::vector<ComplexExp>* values = nullptr) {
  const int64_t bits = (formula.julia ? static_cast<int64_t>(std::abs(formula.largest_power())) : 1) *
                           bits_for(view.radius / view.skew.longest()) +
                       64;
  const Big re = view.anchor.re.to_big(bits) + Big(offset.re, 53),
            im = view.anchor.im.to_big(bits) + Big(offset.im, 53);
  const Big c_re = formula.julia ? formula.julia->re.to_big(bits) : re;
  const Big c_im = formula.julia ? formula.julia->im.to_big(bits) : im;
  const auto fold = [](Big& value) { mpfr_abs(value.get(), value.get(), MPFR_RNDN); };
  const std::string_view name = formula.family.name;
  PlainIteration z{re, im};
  Big &x = z.x, &y = z.y;
  const double log_power = std::log(std::abs(formula.power));
  // How far the steps' logarithms of their degrees have run ahead of their mean.
  double lead = formula.is_hybrid() && !formula.julia ? std::log(formula.hybrid[0].degree()) - log_power : 0;
  for (int64_t n = formula.julia ? 1 : 2; n <= dwell; ++n) {
    if (name == "burning_ship") fold(x), fold(y);
    if (name == "tricorn") mpfr_neg(y.get(), y.get(), MPFR_RNDN);
    if (formula.is_hybrid())
      lead += std::log(z.apply(formula.hybrid[(n - 1) % formula.hybrid.size()])) - log_power;
    else
      z.raise(formula.power);
    if (name == "celtic" || name == "buffalo") fold(x);
    if (name == "buffalo") fold(y);
    mpfr_add(x.get(), x.get(), c_re.get(), MPFR_RNDN);
    mpfr_add(y.get(), y.get(), c_im.get(), MPFR_RNDN);
    if (values != nullptr) values->push_back({x.to_floatexp(), y.to_floatexp()});
    if (const FloatExp size = abs(ComplexExp{x.to_floatexp(), y.to_floatexp()}); size > 256)
      return static_cast<double>(n) + 1 + (lead - std::log(size.log2())) / log_power;
  }
  return HUGE_VAL;
}

// A square of samples, as the sampler sees a tile. It is the middle of a view that is `view_side` samples wide.
struct Square {
  static constexpr int kSide = 32;

  Square(const Formula& formula, const View& view, int64_t dwell, int view_side = kSide,
         Channels channels = {Channel::kGradient}, std::shared_ptr<Device> device = nullptr)
      : formula(formula), view(view), dwell(dwell), step(view.radius * 2 / view_side) {
    Patch patch{0, kSide * 0.71, {}, {}, {}};
    for (int i = 0; i < kSide * kSide; ++i) {
      patch.x.push_back(position(i).real());
      patch.y.push_back(position(i).imag());
      patch.id.push_back(i);
    }
    Samplers samplers(nullptr, 0, std::move(device));
    const auto sampler = samplers.get(formula, view);
    const Batch batch{view.offset, {step, 0}, patch.radius, {&patch}, dwell};
    sample_skewed(*sampler, batch, view.skew, {counts}, {});
    sample_skewed(*sampler, batch, view.skew, {counts_with_channels, channels, planes}, {});
    device_samples = samplers.device_samples();
  }

  static std::complex<double> position(int index) {
    const int row = index / kSide;
    return {index % kSide - kSide / 2.0 + 0.37, row - kSide / 2.0 + 0.41};
  }
  ComplexExp offset(int index, std::complex<double> nudge = 0) const {
    const std::complex<double> at = position(index) + nudge;
    return view.offset + view.skew(ComplexExp{at.real(), at.imag()} * step);
  }
  double value(int index, Channel channel, int component = 0) const {
    return planes[plane_number(channel, component) * counts.size() + index];
  }
  std::complex<double> gradient(int index) const {
    return {value(index, Channel::kGradient, 0), value(index, Channel::kGradient, 1)};
  }
  double oracle(int index, std::complex<double> nudge = 0) const {
    return oracle_count(formula, view, offset(index, nudge), dwell);
  }

  // Seeded samples must lie within 1/1000 of a step of their place; where counts are chaotic at that scale nothing
  // can be said. Gradients must match finite differences. Goes on until `wanted` samples that escape have been
  // judged, and fails if it cannot find so many.
  void expect_exact(int wanted) const {
    constexpr double kNudge = 1e-3;
    std::mt19937 random(7);
    int judged = 0, unescaped = 0;
    for (int i = 0; i < 4 * kSide * kSide && judged < wanted; ++i) {
      const int index = static_cast<int>(random() % counts.size());
      if (!std::isfinite(counts[index]) && ++unescaped > wanted) continue;
      const double truth = oracle(index);
      const std::complex<double> change(oracle(index, kNudge) - truth, oracle(index, {0, kNudge}) - truth);
      if (std::isinf(truth) && std::isnan(change.real()) && std::isnan(change.imag())) {
        EXPECT_FALSE(std::isfinite(counts[index])) << "sample " << index;
      }
      if (!(std::abs(change) < 0.02)) continue;
      EXPECT_NEAR(counts[index], truth, 1e-8 + std::abs(change)) << "sample " << index;
      EXPECT_EQ(counts_with_channels[index], counts[index]);
      ++judged;
      // The count is a constant less log log |z| / log power. It has a small seam where the escape step changes.
      const std::complex<double> slope = -change * std::log(std::abs(formula.power)) / kNudge;
      if (std::abs(slope) < 2 && formula.power > 0) {
        EXPECT_LT(std::abs(gradient(index) - slope), 0.05 * std::abs(slope) + 1e-6) << "sample " << index;
      }
    }
    EXPECT_EQ(judged, wanted);
  }

  Formula formula;
  View view;
  int64_t dwell;
  FloatExp step;
  int64_t device_samples = 0;  // Of both passes.
  std::vector<double> counts = std::vector<double>(kSide * kSide), counts_with_channels = counts;
  std::vector<float> planes = std::vector<float>(kChannelPlanes * counts.size());
};

// Zooms in on detail: each time toward the point that escapes soonest among those within a step of the set.
inline View dive(const Formula& formula, FloatExp radius, int64_t dwell) {
  View view = View::at(point("-0.11", "0.07"), 1.6);
  while (view.radius > radius) {
    const Square square(formula, view, dwell);
    int best = -1;
    const auto rank = [&square](int i) {
      return std::pair(std::max(1.0, 1 / std::abs(square.gradient(i))), square.counts[i]);
    };
    for (int i = 0; i < std::ssize(square.counts); ++i)
      if (std::isfinite(square.counts[i]) && (best < 0 || rank(i) < rank(best))) best = i;
    if (best < 0) break;
    view = View::at(view.anchor.moved(square.offset(best), view.radius * 1e-6), view.radius / 8);
  }
  return view;
}

inline Formula hybrid_of(std::initializer_list<const char*> texts, std::optional<Point> julia = {}) {
  std::vector<FormulaLine> lines;
  for (const char* text : texts) lines.push_back(FormulaLine::parse(text));
  return Formula::of(FormulaLines(lines), std::move(julia));
}

// Up to four lines of any opcodes, with degrees from 1 to 6.
inline Formula random_hybrid(std::mt19937& random) {
  for (;;) {
    std::vector<FormulaLine> lines;
    for (size_t count = 1 + random() % 4; lines.size() < count;) {
      std::vector<Opcode> opcodes;
      for (size_t left = random() % 5; left > 0; --left) {
        const auto kind = static_cast<Opcode::Kind>(random() % 8);
        opcodes.push_back(kind == Opcode::kRot ? Opcode::rotation(static_cast<float>(random() % 3600) / 10)
                                               : Opcode{kind});
      }
      if (random() % 8 != 0)
        opcodes.insert(opcodes.begin() + static_cast<int>(random() % (opcodes.size() + 1)), {Opcode::kSqr});
      if (const FormulaLine line(opcodes); line.degree() <= 6) lines.push_back(line);
    }
    if (const FormulaLines all(lines); all.largest_degree() > 1 && Formula::of(all).is_hybrid())
      return Formula::of(all);
  }
}

inline bool same_bits(const std::vector<double>& a, const std::vector<double>& b) {
  return std::ranges::equal(a, b, [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); });
}

}  // namespace plunge
