#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "core/base/text.h"
#include "scene/syntax/text_tree.h"

namespace plunge {
namespace {

// The index of the last character of the string or comment that starts at `at`; `at` if none does.
size_t skip_string_or_comment(std::string_view text, size_t at) {
  if (text.substr(at, 2) == "//") return std::min(text.find('\n', at), text.size());
  if (text.substr(at, 2) == "/*") return std::min(text.find("*/", at + 2), text.size()) + 1;
  if (text[at] != '"') return at;
  for (++at; at < text.size() && text[at] != '"'; ++at)
    if (text[at] == '\\') ++at;
  return at;
}

// nlohmann-json takes comments, but not these.
std::string without_trailing_commas(std::string text) {
  size_t comma = std::string::npos;
  for (size_t at = 0; at < text.size(); at = skip_string_or_comment(text, at) + 1) {
    const char letter = text[at];
    if ((letter == ']' || letter == '}') && comma != std::string::npos) text[comma] = ' ';
    if (letter != ' ' && letter != '\t' && letter != '\n' && letter != '/')
      comma = letter == ',' ? at : std::string::npos;
  }
  return text;
}

// Built from events, because only they give a number's text.
class JsonReader : public nlohmann::json::json_sax_t {
 public:
  JsonReader(const std::string& text, std::string_view name)
      : stream_(without_trailing_commas(text)), text_(text), name_(name) {}

  TextTree read() {
    nlohmann::json::sax_parse(stream_, this, nlohmann::json::input_format_t::json, true, /*ignore_comments=*/true);
    return *open_.front().items.front();
  }

  bool null() override { return add({TextTree::Kind::kNothing, line()}); }
  bool boolean(bool value) override { return scalar(value ? "true" : "false"); }
  bool number_integer(int64_t value) override { return scalar(std::to_string(value)); }
  bool number_unsigned(uint64_t value) override { return scalar(std::to_string(value)); }
  bool number_float(double /*value*/, const std::string& text) override { return scalar(text); }
  bool string(std::string& text) override { return scalar(text); }
  bool binary(binary_t& /*bytes*/) override { return null(); }
  bool key(std::string& text) override { return scalar(text); }
  bool start_object(size_t /*count*/) override { return open(TextTree::Kind::kMap); }
  bool start_array(size_t /*count*/) override { return open(TextTree::Kind::kList); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    TextTree closed = std::move(open_.back());
    open_.pop_back();
    return add(std::move(closed));
  }
  bool parse_error(size_t /*position*/, const std::string& /*token*/, const nlohmann::json::exception& error) override {
    const std::string_view what = error.what();  // "[json.exception...] parse error at line 1, column 2: CAUSE"
    const std::string_view cause = what.substr(what.find(error.id / 100 == 1 ? ": " : "] ") + 2);
    fail_at(name_, line(), fmt::format("this is not valid JSON: {}", excerpt(cause, 160)));
  }

 private:
  // The parser may have read one character past the value.
  int line() {
    for (const auto read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in); counted_ + 1 < read; ++counted_)
      if (text_[counted_] == '\n') ++line_;
    return line_;
  }
  bool scalar(std::string text) { return add({TextTree::Kind::kText, line(), std::move(text)}); }
  bool add(TextTree value) {
    open_.back().items.push_back(std::make_shared<const TextTree>(std::move(value)));
    return true;
  }
  bool open(TextTree::Kind kind) {
    if (open_.size() > kDeepestNesting)
      fail_at(name_, line(),
              fmt::format("arrays and objects are nested too deeply here; the limit is {} levels", kDeepestNesting));
    open_.push_back({kind, line()});
    return true;
  }

  std::istringstream stream_;
  std::string_view text_, name_;
  std::vector<TextTree> open_{1};  // The first holds the document.
  std::streamoff counted_ = 0;
  int line_ = 1;
};

}  // namespace

TextTree parse_json(const std::string& text, const std::string& name) {
  refuse_too_many_values(text, name);
  return JsonReader(text, name).read();
}

}  // namespace plunge
