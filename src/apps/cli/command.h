#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/size.h"

namespace plunge {

// An option or a positional argument. Help, the man page and bash completion are all made from these.
struct Option {
  std::string name;     // "--size", or "SCENE" for a positional argument.
  std::string value{};  // What an option takes, such as "WxH"; empty for a flag. FILE, OUT and DIR complete as paths.
  std::string help{};
  char letter = 0;  // The short form: 'o' for -o.
  bool required = false;
  bool repeated = false;  // Of the positional arguments, only the last may be.

  bool positional() const { return !name.starts_with('-'); }
};

// What was typed, by Option::name. Values that are malformed or out of range throw InputError.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;
  explicit Arguments(Values values) : values_(std::move(values)) {}

  bool has(std::string_view name) const { return values_.contains(name); }
  std::vector<std::string> all(std::string_view name) const;
  std::optional<std::string> text(std::string_view name) const;
  // Empty if it was not given.
  std::string operator[](std::string_view name) const { return text(name).value_or(""); }
  std::optional<int64_t> integer(std::string_view name, int64_t least, int64_t most) const;
  std::optional<double> number(std::string_view name, double least, double most) const;
  // Two whole numbers with `separator` between them, as in 3/16. With `defaults`, either may be left out.
  std::optional<std::pair<int64_t, int64_t>> pair(std::string_view name, char separator, std::string_view example,
                                                  std::optional<std::pair<int64_t, int64_t>> defaults = {}) const;
  // A number with a binary unit, as in 512M or 1.5GiB.
  std::optional<int64_t> bytes(std::string_view name) const;

  // Throws InputError: `NAME "VALUE": problem`.
  [[noreturn]] void refuse(std::string_view name, std::string_view problem) const;

 private:
  Values values_;
};

struct Example {
  std::string line;  // Without the leading "plunge".
  std::string effect;
};

struct Command {
  std::string name;
  int order = 100;            // Its place in lists: authoring from 10, rendering from 40, many machines from 70.
  std::string summary{};      // One line, with no full stop.
  std::string description{};  // Sentences; may be empty.
  std::vector<Option> options{};
  std::vector<Example> examples{};
  // Fails by throwing: InputError is exit 2, and any other exception exit 1.
  void (*run)(const Arguments&) = nullptr;
};

// A command is one file in this folder that ends with `const bool kNameRegistered = add_command({...});`. One that has
// an argument SCENE reads a scene, and is given the option --set.
bool add_command(Command command);
const std::vector<Command>& commands();
Option set_option();

}  // namespace plunge
