#include "syntax/text_tree.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.h"
#include "base/text.h"

namespace plunge {
namespace {

constexpr ptrdiff_t kMostValues = 500'000;
constexpr size_t kLongestSectionName = 200;

TextTree scalar(std::string_view text, int line) { return {TextTree::Kind::kText, line, std::string(text)}; }

}  // namespace

void fail_at(std::string_view name, int64_t line, std::string_view message) {
  throw InputError(fmt::format("{}:{}: {}", name, line, message));
}

void refuse_too_many_values(std::string_view text, std::string_view name) {
  const auto starts_value = [](char letter) {
    return letter == '\n' || letter == ',' || letter == '[' || letter == '{';
  };
  if (std::ranges::count_if(text, starts_value) > kMostValues)
    fail_at(name, 1, fmt::format("the file is over the limit of {} lines and values", kMostValues));
}

void TextTree::add(std::string_view key, TextTree value) {
  items.push_back(std::make_shared<const TextTree>(scalar(key, value.line)));
  items.push_back(std::make_shared<const TextTree>(std::move(value)));
}

TextTree parse_key_lines(std::string_view text, const std::string& name) {
  refuse_too_many_values(text, name);
  TextTree map{TextTree::Kind::kMap};
  for (const auto& [number, line] : numbered_lines(text))
    if (const size_t colon = line.find(':'); colon != std::string_view::npos)
      map.add(trimmed(line.substr(0, colon)), scalar(trimmed(line.substr(colon + 1)), number));
  return map;
}

TextTree parse_ini(std::string_view text, const std::string& name) {
  refuse_too_many_values(text, name);
  TextTree map{TextTree::Kind::kMap};
  std::string section;
  for (const auto& [number, written] : numbered_lines(text)) {
    const std::string line = joined(words(written.substr(0, written.find('#')), " \t\"'"), "");
    if (line.empty() || line.starts_with(';')) continue;
    if (line.starts_with('[') && line.ends_with(']')) {
      section = excerpt(line.substr(1, line.size() - 2), kLongestSectionName) + ".";
    } else if (const size_t equals = line.find('='); equals != std::string::npos) {
      map.add(section + line.substr(0, equals), scalar(line.substr(equals + 1), number));
    } else {
      fail_at(name, number, fmt::format("'{}' is neither '[section]' nor 'key = value'", excerpt(written)));
    }
  }
  return map;
}

}  // namespace plunge
