#include "apps/cli/command.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "core/base/error.h"
#include "core/base/exact_number.h"

namespace plunge {
namespace {

std::vector<Command>& registry() {
  static std::vector<Command> all;
  return all;
}

}  // namespace

std::vector<std::string> Arguments::all(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::vector<std::string>() : found->second;
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  const std::vector<std::string> values = all(name);
  if (values.empty()) return std::nullopt;
  return values.back();
}

std::optional<int64_t> Arguments::integer(std::string_view name, int64_t least, int64_t most) const {
  if (!has(name)) return std::nullopt;
  const auto value = exact_number<int64_t>((*this)[name]);
  if (!value || *value < least || *value > most) {
    refuse(name, fmt::format("give a whole number from {} to {}", least, most));
  }
  return value;
}

std::optional<double> Arguments::number(std::string_view name, double least, double most) const {
  if (!has(name)) return std::nullopt;
  const auto value = exact_number<double>((*this)[name]);
  if (!value || std::isnan(*value) || *value < least || *value > most) {
    refuse(name, fmt::format("give a number from {} to {}", least, most));
  }
  return value;
}

std::optional<std::pair<int64_t, int64_t>> Arguments::pair(std::string_view name, char separator,
                                                           std::string_view example,
                                                           std::optional<std::pair<int64_t, int64_t>> defaults) const {
  if (!has(name)) return std::nullopt;
  const std::string given = (*this)[name];
  const size_t cut = given.find(separator);
  const auto first = defaults && cut == 0 ? defaults->first : exact_number<int64_t>(given.substr(0, cut));
  const auto second =
      defaults && cut + 1 == given.size() ? defaults->second : exact_number<int64_t>(given.substr(cut + 1));
  if (cut == std::string::npos || !first || !second) {
    refuse(name, fmt::format("give two whole numbers, as in {}", example));
  }
  return std::pair(*first, *second);
}

std::optional<int64_t> Arguments::bytes(std::string_view name) const {
  if (!has(name)) return std::nullopt;
  std::string given = (*this)[name];
  std::erase(given, ' ');
  for (char& letter : given) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  constexpr std::string_view kUnits = "KMGT";
  const size_t unit = given.find_first_of(kUnits);
  if (unit != std::string::npos) {
    const std::string rest = given.substr(unit + 1);
    const double count = exact_number<double>(given.substr(0, unit)).value_or(0);
    const double value = std::ldexp(count, 10 * static_cast<int>(kUnits.find(given[unit]) + 1));
    if ((rest.empty() || rest == "B" || rest == "IB") && value >= 1 && value < 0x1p60) {
      return static_cast<int64_t>(value);
    }
  }
  refuse(name, "give an amount with its unit, such as 512M or 8G");
}

void Arguments::refuse(std::string_view name, std::string_view problem) const {
  throw InputError(fmt::format("{} \"{}\": {}", name, (*this)[name], problem));
}

Option set_option() {
  return {.name = "--set",
          .value = "KEY=VALUE",
          .help = "Change a key of the scene, as in video.fps=30 or keyframes.1.radius=1e-9; may be repeated",
          .repeated = true};
}

bool add_command(Command command) {
  if (std::ranges::count(command.options, "SCENE", &Option::name) > 0) command.options.push_back(set_option());
  const auto place = std::ranges::find_if(registry(), [&](const Command& other) {
    return std::tie(other.order, other.name) > std::tie(command.order, command.name);
  });
  registry().insert(place, std::move(command));
  return true;
}

const std::vector<Command>& commands() { return registry(); }

}  // namespace plunge
