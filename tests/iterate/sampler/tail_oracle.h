#pragma once

#include <numbers>

#include "iterate/sampler/oracle.h"

namespace plunge {

inline constexpr Channels kOfOrbits = {Channel::kEscapeAngle, Channel::kStripe, Channel::kTriangle, Channel::kCrossTrap,
                                       Channel::kPointTrap};

// The escape angle's cosine and sine, the two stripes, the triangle average and the two traps.
using Statistics = std::array<double, 7>;

inline Statistics sampled_statistics(const Square& square, int i) {
  const double angle = 2 * std::numbers::pi * square.value(i, Channel::kEscapeAngle);
  return {std::cos(angle),
          std::sin(angle),
          square.value(i, Channel::kStripe, 0),
          square.value(i, Channel::kStripe, 1),
          square.value(i, Channel::kTriangle),
          square.value(i, Channel::kCrossTrap),
          square.value(i, Channel::kPointTrap)};
}

// By the definitions in docs/maintainers/depth.md, from an orbit in MPFR.
inline std::optional<Statistics> true_statistics(const Square& square, int index, std::complex<double> nudge = 0) {
  using Long = std::complex<long double>;
  const Formula& formula = square.formula;
  std::vector<ComplexExp> orbit;
  const ComplexExp offset = square.offset(index, nudge);
  if (std::isinf(oracle_count(formula, square.view, offset, square.dwell, &orbit))) return std::nullopt;
  const Point& constant = formula.julia ? *formula.julia : square.view.anchor;
  const Long c = std::complex(constant.re.to_double(), constant.im.to_double()) + (formula.julia ? 0 : offset.over(1));
  const double last_power =
      formula.is_hybrid() ? formula.hybrid.at(std::ssize(orbit) - (formula.julia ? 1 : 0)).degree() : formula.power;
  const double last_age =
      std::clamp(1 - std::log(abs(orbit.back()).log2() / 8) / std::log(std::abs(last_power)), 0.0, 1.0);
  const std::complex<double> last = orbit.back().over(abs(orbit.back()));
  Statistics sums{last.real(), last.imag(), 0, 0, 0.5, 1, 1};
  for (auto value = orbit.rbegin(); value != orbit.rend() && value - orbit.rbegin() < 32; ++value) {
    const double age = last_age + static_cast<double>(value - orbit.rbegin());
    const Long z = value->over(std::max<FloatExp>(1, abs(*value) / 1e12));
    const double rise = std::min(age / 3, 1.0),
                 weight = rise * rise * (3 - 2 * rise) * std::pow(1 - age / 32, 2) / (27.5 / 3);
    const long double low = std::abs(std::abs(z - c) - std::abs(c)), high = std::abs(z - c) + std::abs(c);
    const double penalty = std::max(1 - age / 3, std::pow(age / 32, 4));
    sums[2] += weight * static_cast<double>(std::cos(4 * std::arg(z)));
    sums[3] += weight * static_cast<double>(std::sin(4 * std::arg(z)));
    if (high - low > 0x1p-39) sums[4] += weight * static_cast<double>((std::abs(z) - low) / (high - low) - 0.5);
    sums[5] = std::min(sums[5], static_cast<double>(std::min(std::abs(z.real()), std::abs(z.imag()))) + penalty);
    sums[6] = std::min(sums[6], static_cast<double>(std::abs(z)) + penalty);
  }
  return sums;
}

// Each statistic must be that of a point within 1/1000 of a step.
inline void expect_true_statistics(const Formula& formula, const View& view, int64_t dwell, int wanted, int side = 32,
                                   std::shared_ptr<Device> device = nullptr) {
  const Square square(formula, view, dwell, side, kOfOrbits, std::move(device));
  EXPECT_TRUE(same_bits(square.counts, square.counts_with_channels));
  std::mt19937 random(11);
  int judged = 0;
  for (int tries = 0; tries < 2000 && judged < wanted; ++tries) {
    const int index = static_cast<int>(random() % square.counts.size());
    if (!std::isfinite(square.counts[index])) continue;
    const auto truth = true_statistics(square, index);
    const auto right = true_statistics(square, index, 1e-3), above = true_statistics(square, index, {0, 1e-3});
    if (!truth || !right || !above) continue;
    double change = 0;
    for (size_t i = 0; i < truth->size(); ++i)
      change = std::max(change, std::hypot((*truth)[i] - (*right)[i], (*truth)[i] - (*above)[i]));
    if (change > 0.02) continue;
    ++judged;
    const Statistics sampled = sampled_statistics(square, index);
    for (size_t i = 0; i < sampled.size(); ++i)
      EXPECT_NEAR(sampled[i], (*truth)[i], 1e-5 + change) << "statistic " << i << " of sample " << index;
  }
  EXPECT_EQ(judged, wanted);
}

}  // namespace plunge
