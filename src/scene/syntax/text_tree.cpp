#include "scene/syntax/text_tree.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <optional>
#include <utility>

#include "core/base/error.h"
#include "core/base/text.h"

namespace plunge {
namespace {

constexpr ptrdiff_t kMostValues = 500'000;
constexpr size_t kLongestSectionName = 200;

TextTree scalar(std::string_view text, int line) { return {TextTree::Kind::kText, line, std::string(text)}; }

bool is_numeric(std::string_view text) {
  return text.find_first_not_of("0123456789+-.,eE \t\\") == std::string_view::npos;
}

// A map that is read line by line, whose last value may go on over further lines.
class LineMap {
 public:
  explicit LineMap(std::string_view name) : name_(name) {}

  void add(std::string_view key, std::string_view value, int line) {
    end_value();
    key_ = key;
    value_ = scalar(value, line);
    numeric_ = is_numeric(value);
    whole_ = value.find_first_of(".,") == std::string_view::npos || value.find_first_of("eE") != std::string_view::npos;
  }

  // Takes a line that has no key, if it is the rest of a number or of a list of numbers.
  bool continues(std::string_view text, int line) {
    if (!value_ || !numeric_ || !is_numeric(text) || text.find_first_of("0123456789") == std::string_view::npos)
      return false;
    std::string& start = value_->text;
    const bool broken_off = start.empty() || std::isdigit(start.back()) == 0 || text.find_first_of(".,eE") == 0;
    // More digits for a fraction do no harm, but they would make a short count or exponent another number altogether.
    if (!broken_off && whole_ && start.size() < kShortestWrapped)
      fail_at(
          name_, line,
          fmt::format("'{}' has no key; if it is the rest of {}, join the two lines", excerpt(text), excerpt(key_)));
    if (start.ends_with('\\')) start.pop_back();
    start += text;
    if (text.find_first_of(".,eE") != std::string_view::npos)
      whole_ = text.find_first_of("eE") != std::string_view::npos;
    return true;
  }

  void end_value() {
    if (value_) map_.add(key_, *std::exchange(value_, std::nullopt));
  }

  TextTree finished() && {
    end_value();
    return std::move(map_);
  }

 private:
  static constexpr size_t kShortestWrapped = 16;

  std::string_view name_;
  TextTree map_{TextTree::Kind::kMap};
  std::string key_;
  std::optional<TextTree> value_;
  bool numeric_ = false, whole_ = false;  // The value so far is a number, and ends in a whole one or an exponent.
};

}  // namespace

void fail_at(std::string_view name, int64_t line, std::string_view message) {
  throw InputError(fmt::format("{}:{}: {}", name, line, message));
}

void refuse_too_many_values(std::string_view text, std::string_view name, std::string_view marks) {
  const auto starts_value = [marks](char letter) { return marks.find(letter) != std::string_view::npos; };
  if (std::ranges::count_if(text, starts_value) > kMostValues)
    fail_at(name, 1, fmt::format("the file is over the limit of {} lines and values", kMostValues));
}

void TextTree::add(std::string_view key, TextTree value) {
  items.push_back(std::make_shared<const TextTree>(scalar(key, value.line)));
  items.push_back(std::make_shared<const TextTree>(std::move(value)));
}

TextTree parse_key_lines(std::string_view text, const std::string& name) {
  refuse_too_many_values(text, name);
  LineMap map(name);
  for (const auto& [number, written] : numbered_lines(text)) {
    const std::string_view line = trimmed(written);
    if (line.starts_with('#') || line.starts_with(';') || line.starts_with("//")) continue;
    if (const size_t colon = line.find(':'); colon != std::string_view::npos) {
      map.add(trimmed(line.substr(0, colon)), trimmed(line.substr(colon + 1)), number);
    } else if (!map.continues(line, number)) {
      map.add(line, "", number);
      map.end_value();
    }
  }
  return std::move(map).finished();
}

TextTree parse_ini(std::string_view text, const std::string& name) {
  refuse_too_many_values(text, name);
  LineMap map(name);
  std::string section;
  for (const auto& [number, written] : numbered_lines(text)) {
    const std::string line = joined(words(written.substr(0, written.find('#')), " \t\"'"), "");
    if (line.empty() || line.starts_with(';')) continue;
    if (line.starts_with('[') && line.ends_with(']')) {
      section = excerpt(line.substr(1, line.size() - 2), kLongestSectionName) + ".";
      map.end_value();
    } else if (const size_t equals = line.find('='); equals != std::string::npos) {
      map.add(section + line.substr(0, equals), line.substr(equals + 1), number);
    } else if (!map.continues(line, number)) {
      fail_at(name, number, fmt::format("'{}' is neither '[section]' nor 'key = value'", excerpt(written)));
    }
  }
  return std::move(map).finished();
}

}  // namespace plunge
