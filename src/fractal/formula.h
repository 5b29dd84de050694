#pragma once

#include <array>
#include <cmath>
#include <optional>
#include <string_view>

#include "numeric/decimal.h"

namespace plunge {

// One step is z <- after(before(z)^power) + c, where each fold reflects the plane in an axis.
// The kernels, the reference orbit and the BLA table all read these flags, so a new formula is one new row.
struct Family {
  std::string_view name;
  bool abs_re_before = false, abs_im_before = false, conjugate = false;
  bool abs_re_after = false, abs_im_after = false;

  bool has_abs() const { return abs_re_before || abs_im_before || abs_re_after || abs_im_after; }
  bool holomorphic() const { return !has_abs() && !conjugate; }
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
inline constexpr double kLargestPower = 64;  // In magnitude.
inline constexpr int64_t kLargestDwell = 1'000'000'000'000'000;
// Fractional and negative powers are iterated in plain doubles, which give out below this radius.
inline constexpr double kSmallestPlainRadius = 1e-11;

struct Formula {
  Family family = kFamilies[0];
  double power = 2;
  std::optional<Point> julia{};  // The constant of a Julia set.

  // Whole powers from 2 up go to any depth.
  bool perturbable() const { return power >= 2 && power == std::floor(power); }
  bool is_quadratic() const { return power == 2 && family.holomorphic(); }
  // A point escapes at the step that is its count plus this, rounded down.
  double count_lag() const { return std::log(std::log2(kEscapeRadius)) / std::log(std::abs(power)); }
  void hash_into(Hasher& hasher) const { hasher.add(family.name, power, julia.has_value(), julia.value_or(Point())); }
  bool operator==(const Formula&) const = default;
};

}  // namespace plunge
