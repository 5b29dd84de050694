#include "scene/syntax/yaml_scan.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "core/base/exact_number.h"
#include "core/base/text.h"

namespace plunge {
namespace {

// The number of the "\uXXXX" that starts the text, or 0.
uint32_t escaped_unit(std::string_view text) {
  return text.size() >= 6 && text.starts_with("\\u") ? exact_number<uint32_t>(text.substr(2, 4), 16).value_or(0) : 0;
}

// A scalar in double quotes, at its old length. JSON writes a letter past U+FFFF as two halves, which yaml-cpp refuses,
// and it turns \_ and \N into bytes that are not UTF-8.
std::string with_known_escapes(std::string_view quoted) {
  std::string result;
  for (std::string_view rest = quoted; !rest.empty();) {
    size_t used = rest.starts_with('\\') ? std::min<size_t>(2, rest.size()) : 1;
    if (const uint32_t high = escaped_unit(rest); high >> 10 == 0x36 && escaped_unit(rest.substr(6)) >> 10 == 0x37) {
      result += fmt::format("\\U{:08x}", 0x10000 + ((high & 0x3ff) << 10 | (escaped_unit(rest.substr(6)) & 0x3ff)));
      used = 12;
    } else {
      result += rest.starts_with("\\_") ? "\u00A0" : rest.starts_with("\\N") ? "\xC2\x85" : rest.substr(0, used);
    }
    rest.remove_prefix(used);
  }
  result.resize(quoted.size(), ' ');
  return result;
}

// Whether a line, without its indentation, begins as an item of a list or a key does.
bool starts_entry(std::string_view line) {
  const size_t end = line.find_first_of(" :");
  if (end == std::string_view::npos) return false;
  return line.starts_with("- ") || (line[end] == ':' && (end + 1 == line.size() || line[end + 1] == ' '));
}

// Knows just enough of YAML to tell quotes and brackets from text that has such letters.
class YamlScanner {
 public:
  explicit YamlScanner(std::string_view text) : text_(text), scan_{std::string(text)} {}

  YamlScan scan() && {
    while (at_ < text_.size() && !scan_.is_broken) read_token();
    if (in_flow()) suspect_bracket();
    return std::move(scan_);
  }

 private:
  // A place past the end is the end of a line.
  bool is_one_of(size_t at, std::string_view letters) const {
    return letters.find(at < text_.size() ? text_[at] : '\n') != std::string_view::npos;
  }
  size_t next_of(std::string_view letters, size_t at) const {
    return std::min(text_.find_first_of(letters, at), text_.size());
  }
  size_t past(std::string_view letters, size_t at) const {
    return std::min(text_.find_first_not_of(letters, at), text_.size());
  }
  ptrdiff_t column_of(size_t at) const { return static_cast<ptrdiff_t>(at - (text_.substr(0, at).rfind('\n') + 1)); }
  bool in_flow() const { return !brackets_.empty(); }
  bool is_colon(size_t at) const { return is_one_of(at, ":") && is_one_of(at + 1, in_flow() ? " \t\n,[]{}" : " \t\n"); }

  void suspect(size_t at, std::string problem) {
    if (!scan_.slip)
      scan_.slip = {1 + static_cast<int>(std::ranges::count(text_.substr(0, at), '\n')), std::move(problem)};
  }
  void suspect_bracket() {
    const size_t at = brackets_.back();
    suspect(at, fmt::format("a '{}' here is not closed, or a colour lacks its quotes, as in \"#ff8800\"", text_[at]));
  }

  void read_token() {
    const char letter = text_[at_];
    if (letter == '\n') line_ = at_ + 1, entry_.reset(), after_key_ = false;
    if (is_one_of(at_, in_flow() ? " \t\n,:" : " \t\n")) return skip_to(at_ + 1);
    if (letter == '#') return skip_to(next_of("\n", at_));
    if (at_ == line_ && text_.substr(at_, 3) == "---" && is_one_of(at_ + 3, " \n")) return skip_to(at_ + 3);
    const auto column = static_cast<ptrdiff_t>(at_ - line_);
    if (!in_flow() && is_one_of(at_, "-?:") && is_one_of(at_ + 1, " \t\n")) {
      after_key_ = letter == ':';
      owner_ = after_key_ ? entry_.value_or(column) : column;
      entry_.reset();
      return skip_to(at_ + 1);
    }
    if (!entry_) entry_ = column;
    if (is_one_of(at_, "&!*")) return skip_to(next_of(" \t\n,]}", at_));
    if (is_one_of(at_, "\"'")) return read_quoted();
    if (is_one_of(at_, "[{")) return brackets_.push_back(at_++);
    if (is_one_of(at_, "]}")) return close_bracket();
    if (!in_flow() && is_one_of(at_, "|>")) return read_block();
    read_plain(column);
  }

  void skip_to(size_t end) {
    if (const size_t last = text_.substr(at_, end - at_).rfind('\n'); last != std::string_view::npos)
      line_ = at_ + last + 1;
    at_ = end;
  }

  void close_bracket() {
    const auto matches = [this](size_t opener) { return text_[opener] == (text_[at_] == ']' ? '[' : '{'); };
    if (!scan_.slip && std::ranges::none_of(brackets_, matches))
      suspect(at_, fmt::format("a '{}' here has no bracket to close", text_[at_]));
    if (in_flow() && !matches(brackets_.back())) suspect_bracket();
    if (in_flow()) brackets_.pop_back();
    ++at_;
  }

  void read_block() {
    size_t end = next_of("\n", at_);
    for (size_t next = past(" \n", end); next < text_.size() && column_of(next) > owner_; next = past(" \n", end))
      end = next_of("\n", next);
    skip_to(end);
  }

  void read_quoted() {
    size_t end = closing_quote(text_, at_);
    scan_.is_broken = end == text_.size();
    for (const auto& [number, line] : numbered_lines(text_.substr(at_, end - at_)))
      if (const size_t indent = line.find_first_not_of(' '); number > 1 && static_cast<ptrdiff_t>(indent) <= owner_)
        scan_.is_broken |= starts_entry(line.substr(indent));
    end = std::min(end + 1, text_.size());
    if (scan_.is_broken || is_one_of(end, "#") || !is_one_of(past(" \t", end), "\n,:]}#"))
      suspect(at_, fmt::format("the quotes of {} are not closed where the text ends",
                               excerpt(text_.substr(at_, std::min(end, next_of("\n", at_)) - at_), 30)));
    if (text_[at_] == '"') scan_.text.replace(at_, end - at_, with_known_escapes(text_.substr(at_, end - at_)));
    skip_to(end);
  }

  void read_plain(ptrdiff_t column) {
    size_t end = at_ + 1;
    for (; end < text_.size() && !is_colon(end) && !(in_flow() && is_one_of(end, ",[]{}")); ++end) {
      if (!is_one_of(end, " \t\n")) continue;
      const size_t next = past(" \t\n", end);
      const bool is_new_line = text_.substr(end, next - end).find('\n') != std::string_view::npos;
      if (is_one_of(next, "#") || (is_new_line && !in_flow() && column_of(next) <= owner_)) break;
      end = next - 1;
    }
    // A key lies on one line, and a value is indented further than its key.
    const std::string_view plain = text_.substr(at_, end - at_), first_line = plain.substr(0, plain.find('\n'));
    if (!in_flow() && !after_key_ && plain.starts_with('-') && is_colon(end))
      suspect(at_, fmt::format("'{}' needs a space after its dash", excerpt(first_line)));
    if (!in_flow() && !after_key_ && (is_colon(end) ? first_line != plain : column <= owner_))
      suspect(at_, fmt::format("'{}' needs a colon and a space after its key", excerpt(first_line)));
    skip_to(end);
  }

  std::string_view text_;
  YamlScan scan_;
  size_t at_ = 0, line_ = 0;        // The next byte, and the first of its line.
  std::vector<size_t> brackets_;    // Where those that are open stand.
  ptrdiff_t owner_ = -1;            // The column of the last key or dash outside brackets.
  std::optional<ptrdiff_t> entry_;  // The column of what may turn out to be a key.
  bool after_key_ = false;          // On this line.
};

}  // namespace

size_t closing_quote(std::string_view text, size_t at) {
  const char quote = text[at];
  for (++at; at < text.size(); ++at) {
    if (quote == '"' ? text[at] == '\\' : text.substr(at, 2) == "''")
      ++at;
    else if (text[at] == quote)
      return at;
  }
  return text.size();
}

YamlScan scan_yaml(std::string_view text) { return YamlScanner(text).scan(); }

}  // namespace plunge
