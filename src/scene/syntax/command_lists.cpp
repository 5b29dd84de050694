// The two formats that are lists of commands: XaoS's and Fractint's.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include "core/base/text.h"
#include "scene/syntax/text_tree.h"

namespace plunge {
namespace {

constexpr std::string_view kBlanks = " \t\n";

void append_word(TextTree& list, std::string_view word, int line) {
  list.items.push_back(std::make_shared<const TextTree>(TextTree{TextTree::Kind::kText, line, std::string(word)}));
}

// Takes a string from the start of `rest`, which begins with its opening quote.
std::optional<std::string> take_quoted(std::string_view& rest) {
  std::string text;
  for (size_t i = 1; i < rest.size(); ++i) {
    if (rest[i] == '"') {
      rest.remove_prefix(i + 1);
      return text;
    }
    if (rest[i] == '\\' && i + 1 < rest.size()) ++i;
    text += rest[i];
  }
  return std::nullopt;
}

// An entry whose '}' has not yet been read.
class OpenEntry {
 public:
  OpenEntry(std::string_view name, int line) : name_(name), line_(line) {}

  void add_line(std::string_view text, int line) {
    if (pending_.empty()) pending_line_ = line;
    pending_ += trimmed(text);
    if (pending_.ends_with('\\'))
      pending_.pop_back();
    else
      read_pending();
  }

  // Formulas and the like can be stored between a file's parameters.
  bool holds_parameters() const {
    const std::string name = lower_case(name_);
    return name != "comment" && !name.starts_with("frm:") && !name.starts_with("ifs:") && !name.starts_with("lsys:");
  }

  TextTree finished(bool is_closed) {
    read_pending();
    TextTree entry{is_closed ? TextTree::Kind::kMap : TextTree::Kind::kNothing, line_, name_};
    for (const auto& [key, values] : commands_) entry.add(key, values);
    return entry;
  }

 private:
  void read_pending() {
    for (const std::string_view word : words(pending_)) {
      const size_t equals = std::min(word.find('='), word.size());
      const std::string key = lower_case(word.substr(0, equals));
      if (key == "reset") commands_.clear();
      if (key == "reset" || key.empty() || equals + 1 >= word.size()) continue;
      if (key == "center-mag" || key == "corners") commands_.erase(key == "corners" ? "center-mag" : "corners");
      TextTree values{TextTree::Kind::kList, pending_line_};
      for (const std::string_view value : split(word.substr(equals + 1), '/'))
        append_word(values, value, pending_line_);
      commands_[key] = std::move(values);
    }
    pending_.clear();
  }

  std::string name_;
  int line_;
  std::map<std::string, TextTree> commands_;
  std::string pending_;  // Lines that a backslash joins.
  int pending_line_ = 0;
};

}  // namespace

TextTree parse_commands(std::string_view text, const std::string& name) {
  refuse_too_many_values(text, name, "( \t\n\"");
  const std::string plain = replaced(text, "\u00A0", " ");
  TextTree script{TextTree::Kind::kList};
  std::optional<TextTree> command;
  int line = 1;
  for (std::string_view rest = plain; !rest.empty();) {
    const char first = rest.front();
    size_t used = 1;
    if (first == ';') {
      used = std::min(rest.find('\n'), rest.size());
    } else if (kBlanks.find(first) != std::string_view::npos) {
      line += first == '\n' ? 1 : 0;
    } else if (first == '(' && !command) {
      command = TextTree{TextTree::Kind::kList, line};
    } else if (!command || first == '(') {
      fail_at(name, line,
              fmt::format("'{}' is out of place in a file of XaoS, whose commands read as in (maxiter 500)",
                          excerpt(rest.substr(0, rest.find('\n')), 30)));
    } else if (first == ')') {
      script.items.push_back(std::make_shared<const TextTree>(*std::exchange(command, std::nullopt)));
    } else if (first == '"') {
      const std::optional<std::string> quoted = take_quoted(rest);
      if (!quoted) break;
      append_word(*command, *quoted, line);
      line += static_cast<int>(std::ranges::count(*quoted, '\n'));
      used = 0;
    } else {
      used = std::min(rest.find_first_of(" \t\n()\";"), rest.size());
      const std::string word(rest.substr(0, used)), lower = lower_case(word);
      if (command->text.empty())
        command->text = word;
      else
        append_word(*command,
                    lower == "#t"   ? "true"
                    : lower == "#f" ? "false"
                                    : word.substr(first == '\'' ? 1 : 0),
                    line);
    }
    rest.remove_prefix(used);
  }
  if (command) fail_at(name, command->line, fmt::format("the file ends before the ')' of {}", excerpt(command->text)));
  return script;
}

TextTree parse_par(std::string_view text, const std::string& name) {
  refuse_too_many_values(text, name, "\n{=/");
  const std::string plain = replaced(text, "\u00A0", " ");
  TextTree entries{TextTree::Kind::kList};
  std::optional<OpenEntry> entry;
  const auto finish = [&](bool is_closed) {
    if (entry && entry->holds_parameters())
      entries.items.push_back(std::make_shared<const TextTree>(entry->finished(is_closed)));
    entry.reset();
  };
  std::string_view heading;  // The last text outside an entry, since a name may stand above its brace.
  for (const auto& [number, written] : numbered_lines(plain)) {
    for (std::string_view rest = written.substr(0, written.find(';')); !rest.empty();) {
      const size_t brace = std::min(rest.find_first_of("{}"), rest.size());
      const std::string_view before = trimmed(rest.substr(0, brace)), mark = rest.substr(brace, 1);
      if (entry && mark != "{")
        entry->add_line(before, number);
      else if (!before.empty())
        heading = before;
      if (!mark.empty()) finish(mark == "}");
      if (mark == "{") entry.emplace(std::exchange(heading, ""), number);
      rest.remove_prefix(brace + mark.size());
    }
  }
  finish(false);
  return entries;
}

}  // namespace plunge
