#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace plunge {

inline constexpr size_t kDeepestNesting = 16;

// A value in YAML, JSON, TOML or INI, with every scalar left as text so that no digit is lost. Aliases share nodes, but
// never form a cycle.
struct TextTree {
  enum class Kind { kNothing, kText, kList, kMap };

  Kind kind = Kind::kNothing;
  int line = 1;
  std::string text{};
  std::vector<std::shared_ptr<const TextTree>> items{};  // A map's keys and values take turns.
  size_t weight = 0;                                     // Roughly its bytes, with aliases written out.

  void add(std::string_view key, TextTree value);
};

// Each reads UTF-8 text, and throws InputError, as "NAME:LINE: ...".
// If the text was edited, `lines` has the number that each of its lines had before, which values then take.
std::shared_ptr<const TextTree> parse_yaml(const std::string& text, const std::string& name,
                                           std::span<const int> lines = {});
// With comments and trailing commas allowed.
TextTree parse_json(const std::string& text, const std::string& name);
TextTree parse_toml(const std::string& text, const std::string& name);
// A map of the lines that read "KEY: VALUE", as Kalles Fraktaler writes them. Any other line is a key with no value.
// Here and in INI, a number that mail or a web page has wrapped over several lines is joined again.
TextTree parse_key_lines(std::string_view text, const std::string& name);
// A map whose keys are "SECTION.KEY", read as DeepDrill does: with no spaces or quotes, and a comment from any '#'.
TextTree parse_ini(std::string_view text, const std::string& name);
// XaoS's "(NAME ARGUMENT...)" commands in order. Each is a list of its arguments, whose own `text` is its name.
TextTree parse_commands(std::string_view text, const std::string& name);
// Fractint's "NAME { KEY=A/B ... }" entries in order. Each is a map of lists, whose own `text` is its name, and in
// which the last use of a key counts. An entry that lacks its '}' is of Kind::kNothing.
TextTree parse_par(std::string_view text, const std::string& name);

// Refuses at once text that would take gigabytes as a tree. `marks` are the letters that can start a value.
void refuse_too_many_values(std::string_view text, std::string_view name, std::string_view marks = "\n,[{");

// Throws InputError, as "NAME:LINE: MESSAGE".
[[noreturn]] void fail_at(std::string_view name, int64_t line, std::string_view message);

}  // namespace plunge
