#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string_view>

#include "core/numeric/decimal.h"
#include "iterate/fractal/formula_line.h"

namespace plunge {

// A named type of formula, for any power: z <- after(before(z)^power) + c, where each fold reflects the plane in an
// axis.
struct Family {
  std::string_view name;
  bool abs_re_before = false, abs_im_before = false, conjugate = false;
  bool abs_re_after = false, abs_im_after = false;

  bool has_abs() const { return abs_re_before || abs_im_before || abs_re_after || abs_im_after; }
  bool holomorphic() const { return !has_abs() && !conjugate; }
  // Its step for a whole power.
  FormulaLine line(int power) const;
  bool operator==(const Family&) const = default;
};

inline constexpr std::array kFamilies = {
    Family{.name = "mandelbrot"},
    Family{.name = "burning_ship", .abs_re_before = true, .abs_im_before = true},
    Family{.name = "tricorn", .conjugate = true},
    Family{.name = "celtic", .abs_re_after = true},
    Family{.name = "buffalo", .abs_re_after = true, .abs_im_after = true},
};

inline constexpr double kEscapeRadius = 256;
inline constexpr double kLargestPower = kLargestDegree;  // In magnitude.
inline constexpr int64_t kLargestDwell = 1'000'000'000'000'000;
// Fractional and negative powers are iterated in plain doubles, which give out below this radius.
inline constexpr double kSmallestPlainRadius = 1e-11;

// A named type with a power, or a hybrid. Reference orbits, BLAs and kernels read either through lines(), unless the
// power is fractional or negative.
struct Formula {
  Family family = kFamilies[0];  // A hybrid leaves it as it is.
  double power = 2;              // A hybrid's mean degree.
  std::optional<Point> julia{};  // The constant of a Julia set.
  FormulaLines hybrid{};         // Empty for a named type.

  // A named type if the lines spell one, and otherwise a hybrid. Some line must have a degree above 1.
  static Formula of(FormulaLines lines, std::optional<Point> julia = {});

  bool is_hybrid() const { return !hybrid.empty(); }
  // Whole powers from 2 up go to any depth.
  bool perturbable() const { return is_hybrid() || (power >= 2 && power == std::floor(power)); }
  // Of a perturbable formula. A named type has one.
  FormulaLines lines() const;
  size_t phases() const { return is_hybrid() ? hybrid.size() : 1; }
  // The formula whose first step is this one's step at that phase.
  Formula from_phase(size_t phase) const;
  double largest_power() const { return is_hybrid() ? hybrid.largest_degree() : power; }
  bool has_abs() const;
  bool holomorphic() const;
  // z^p + c, for a whole p.
  bool is_multibrot() const { return !is_hybrid() && perturbable() && family.holomorphic(); }
  // z^2 + c itself, which has faster code of its own.
  bool is_quadratic() const { return !is_hybrid() && power == 2 && family.holomorphic(); }

  // With equal degrees, a point escapes at the step that is its count plus this, rounded down.
  double count_lag() const { return std::log(std::log2(kEscapeRadius)) / std::log(std::abs(power)); }
  // The highest count of a point that escapes within the dwell.
  double last_count(int64_t dwell) const {
    return static_cast<double>(dwell) + 1 - count_lag() + hybrid.count_lead(dwell);
  }
  // Points that escape at the same step form a band.
  struct Band {
    double share;       // The way through it: 0 where |z| is greatest, and 1 where it has only just escaped.
    double next_power;  // Of the step that the next band takes besides.
  };
  Band band_of(double count) const;

  void hash_into(Hasher& hasher) const;
  bool operator==(const Formula&) const = default;
};

}  // namespace plunge
