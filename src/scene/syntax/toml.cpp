#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>

#include "core/base/text.h"
#include "scene/syntax/text_tree.h"

namespace plunge {
namespace {

// toml++ recurses once for each part of a dotted key, with no limit.
constexpr ptrdiff_t kMostDots = 10'000;
// Finding a float's text means counting characters from the start of its line.
constexpr size_t kLastFloatColumn = 5'000;

class Converter {
 public:
  Converter(std::string_view text, std::string_view name) : lines_(split(text, '\n')), name_(name) {}

  TextTree convert(const toml::node& node, size_t depth = 0) const {
    TextTree tree{TextTree::Kind::kText, std::max(static_cast<int>(node.source().begin.line), 1)};
    if (depth > kDeepestNesting)
      fail_at(name_, tree.line,
              fmt::format("arrays and tables are nested too deeply here; the limit is {} levels", kDeepestNesting));
    if (const toml::table* table = node.as_table()) {
      tree.kind = TextTree::Kind::kMap;
      for (const auto& [key, value] : *table) tree.add(key.str(), convert(value, depth + 1));
    } else if (const toml::array* array = node.as_array()) {
      tree.kind = TextTree::Kind::kList;
      for (const toml::node& item : *array) tree.items.push_back(std::make_shared<TextTree>(convert(item, depth + 1)));
    } else {
      tree.text = scalar_text(node);
    }
    return tree;
  }

 private:
  std::string scalar_text(const toml::node& node) const {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
    if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
    return as_written(node.source().begin);  // A float may have more digits than a double.
  }
  std::string as_written(toml::source_position start) const {
    if (start.column > kLastFloatColumn)
      fail_at(name_, start.line, fmt::format("a number past column {} of its line needs quotes", kLastFloatColumn));
    const std::string_view line = lines_.at(start.line - 1);
    size_t at = 0;
    for (size_t column = 0; at < line.size(); ++at)
      if ((line[at] & 0xC0) != 0x80 && ++column == start.column) break;
    return std::string(line.substr(at, line.find_first_of(" \t,]}#", at) - at));
  }

  std::vector<std::string_view> lines_;
  std::string_view name_;
};

}  // namespace

TextTree parse_toml(const std::string& text, const std::string& name) {
  refuse_too_many_values(text, name);
  if (std::ranges::count(text, '.') > kMostDots)
    fail_at(name, 1, fmt::format("the file is over the limit of {} dots", kMostDots));
  try {
    return Converter(text, name).convert(toml::parse(text));
  } catch (const toml::parse_error& error) {
    const std::string_view cause = error.description();
    const bool numeric =
        cause.find("floating-point") != std::string_view::npos || cause.find("numeric") != std::string_view::npos;
    fail_at(name, error.source().begin.line,
            fmt::format("this is not valid TOML: {}{}", excerpt(cause, 160),
                        numeric ? "; a long or huge number needs quotes" : ""));
  }
}

}  // namespace plunge
