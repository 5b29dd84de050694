#include "import/location.h"

#include <fmt/format.h>

#include "base/text.h"
#include "scene/keys.h"

namespace plunge {

Decimal read_coordinate(const Record& value, std::string_view absent) {
  value.number(0, -kLargestCoordinate, kLargestCoordinate);
  return value.decimal(absent);
}

Decimal read_zoom(const Record& value) {
  Decimal zoom = value.decimal("1");
  if (zoom.to_floatexp() < 2 / kLargestRadius) value.must_be(fmt::format("at least {:g}", 2 / kLargestRadius));
  return zoom;
}

int64_t read_dwell(const Record& value, int64_t absent) { return value.whole(absent, 1, kLargestDwell); }

double read_formula_power(const Record& value) {
  const double power = value.number(2);
  if (std::abs(power) <= 1 || std::abs(power) > kLargestPower) refuse_formula(value, fmt::format("power {:g}", power));
  return power;
}

void require_any(const Record& file, std::initializer_list<std::string_view> keys, std::string_view program) {
  if (std::ranges::none_of(keys, [&file](std::string_view key) { return static_cast<bool>(file[key]); }))
    file.fail(fmt::format(
        "is not a location from {}: it has none of {}. If it is a palette, name it under 'palette' in a scene", program,
        joined(keys, ", ")));
}

void refuse_formula(const Record& value, std::string_view what) {
  value.fail(fmt::format("asks for a formula that plunge lacks: {}", what));
}

std::optional<Family> family_like(Family flags) {
  for (const Family& family : kFamilies) {
    flags.name = family.name;
    if (flags == family) return family;
  }
  return std::nullopt;
}

Family family_named(std::string_view name) {
  return kFamilies.at(std::ranges::find(kFamilies, name, &Family::name) - kFamilies.begin());
}

}  // namespace plunge
