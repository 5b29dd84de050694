#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace plunge {

// A YAML value with every scalar left as text. Aliases share nodes, but never form a cycle.
struct YamlNode {
  enum class Kind { kNothing, kText, kList, kMap };

  Kind kind = Kind::kNothing;
  int line = 1;
  std::string text{};
  std::vector<std::shared_ptr<const YamlNode>> items{};  // A map's keys and values take turns.
  size_t weight = 0;                                     // Roughly its bytes, with aliases written out.
};

// Reads one document of UTF-8 text. Throws InputError, as "NAME:LINE: ...".
std::shared_ptr<const YamlNode> parse_yaml(const std::string& text, const std::string& name);

// Throws InputError, as "NAME:LINE: MESSAGE".
[[noreturn]] void fail_at(std::string_view name, int64_t line, std::string_view message);

}  // namespace plunge
