#include "authoring/import/location.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.h"
#include "scene/model/keys.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

constexpr size_t kMostKeysNamed = 12;

bool key_matches(std::string_view key, std::string_view pattern) {
  if (pattern.starts_with('*')) return key.ends_with(pattern.substr(1));
  return pattern.ends_with('*') ? key.starts_with(pattern.substr(0, pattern.size() - 1)) : key == pattern;
}

bool may_name_formula(const std::string& key) {
  const std::string name = lower_case(key);
  return std::ranges::any_of(words("formula fractal type power expo opcode phase hybrid julia seed skew stretch abs"),
                             [&name](std::string_view part) { return name.find(part) != std::string::npos; });
}

}  // namespace

void Location::set_formula(const Formula& formula) {
  family = formula.family;
  hybrid = formula.hybrid;
  julia = formula.julia;
  view.power = formula.power;
}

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
  if (std::abs(power) <= 1 || std::abs(power) > kLargestPower)
    refuse_formula(value,
                   fmt::format("power {:g}; a power's size must be above 1 and at most {:g}", power, kLargestPower));
  return power;
}

Skew read_stretch(const Record& amount, double amount_an_octave, double angle) {
  const double most = std::floor(std::log2(kLargestStretch) * amount_an_octave * 100) / 100;
  const double octaves = amount.number(0, -most, most) / amount_an_octave;
  return octaves == 0 ? Skew() : Skew{std::exp2(octaves), angle};
}

std::vector<double> numbers_in(std::string_view text, std::string_view separators) {
  std::vector<double> numbers;
  for (const std::string_view word : words(text, separators)) {
    const std::optional<Decimal> number = parse_number(word);
    if (!number) return {};
    numbers.push_back(number->to_double());
  }
  return numbers;
}

void require_any(const Record& file, std::initializer_list<std::string_view> keys, std::string_view program) {
  if (std::ranges::none_of(keys, [&file](std::string_view key) { return static_cast<bool>(file[key]); }))
    file.fail(fmt::format(
        "is not a location from {}: it has none of {}. If it is a palette, name it under 'palette' in a scene", program,
        joined(keys, ", ")));
}

void warn_of_missing(std::initializer_list<Needed> values, Location& location) {
  std::string list;
  for (const Needed& value : values)
    if (!value.present) list += fmt::format("{}{} ({})", list.empty() ? "" : ", ", value.key, value.stand_in);
  if (!list.empty()) location.warnings.push_back("defaults stand in for what it does not give: " + list);
}

void warn_of_unread(const Record& file, std::string_view harmless, Location& location) {
  const std::string patterns = lower_case(harmless);
  std::vector<std::string> keys = file.unread_keys();
  std::erase_if(keys, [known = words(patterns)](const std::string& key) {
    return std::ranges::any_of(known,
                               [name = lower_case(key)](std::string_view one) { return key_matches(name, one); });
  });
  if (keys.empty()) return;
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  std::ranges::stable_partition(keys, may_name_formula);
  const size_t count = keys.size();
  keys.resize(std::min(count, kMostKeysNamed));
  location.warnings.push_back(fmt::format("the picture may differ, as plunge cannot use and leaves out '{}'{}",
                                          joined({keys.begin(), keys.end()}, "', '"),
                                          count > keys.size() ? fmt::format(" and {} more", count - keys.size()) : ""));
}

Family family_called(std::string_view name, const Record& source) {
  for (const Family& family : kFamilies)
    if (squeezed(family.name) == squeezed(name)) return family;
  refuse_formula(source, excerpt(name));
}

Family family_named(std::string_view name) {
  return kFamilies.at(std::ranges::find(kFamilies, name, &Family::name) - kFamilies.begin());
}

}  // namespace plunge
