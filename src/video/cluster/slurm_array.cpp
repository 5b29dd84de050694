#include "video/cluster/slurm_array.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "core/base/error.h"
#include "core/base/text.h"

namespace plunge {
namespace {

// sbatch's short options that take no value, and so may stand before another in one word.
constexpr std::string_view kShortSwitches = "hHOQsvVW";

// An option of sbatch that takes a value.
struct SbatchOption {
  bool (*has_name)(std::string_view);
  char letter;

  // If `word` is the option, where its value starts in the word. That is past the end if the value is the next word.
  std::optional<size_t> value_start(std::string_view word) const {
    if (word.starts_with("--")) {
      const std::string_view name = word.substr(0, word.find('='));
      if (has_name(name)) return name.size() + 1;
    } else if (word.starts_with('-')) {
      const size_t at = word.find_first_not_of(kShortSwitches, 1);
      if (at != std::string_view::npos && word[at] == letter) return at + (at + 1 < word.size() ? 1 : 2);
    }
    return std::nullopt;
  }

  // Removes it from `options`, and returns its last value.
  std::optional<std::string> take_from(Words& options) const {
    std::optional<std::string> value;
    Words others;
    for (size_t i = 0; i < options.size(); ++i) {
      const std::string& word = options[i];
      const std::optional<size_t> start = value_start(word);
      if (!start) {
        others.push_back(word);
        continue;
      }
      if (!word.starts_with("--") && word[1] != letter) others.push_back(word.substr(0, word.find(letter)));
      if (*start > word.size() && i + 1 == options.size()) throw InputError(word + ": sbatch needs a value after it");
      value = *start > word.size() ? options[++i] : word.substr(*start);
    }
    options = std::move(others);
    return value;
  }
};

// Removes a whole number from the front of `text`.
std::optional<int64_t> take_count(std::string_view& text) {
  int64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || value < 0) return std::nullopt;
  text.remove_prefix(end - text.data());
  return value;
}

bool take_sign(std::string_view& text, char sign) {
  if (!text.starts_with(sign)) return false;
  text.remove_prefix(1);
  return true;
}

// FIRST[-LAST[:STEP]].
struct TaskRange {
  int64_t first, last, step;

  static std::optional<TaskRange> parse(std::string_view text) {
    const std::optional<int64_t> first = take_count(text);
    const std::optional<int64_t> last = take_sign(text, '-') ? take_count(text) : first;
    const std::optional<int64_t> step = take_sign(text, ':') ? take_count(text) : 1;
    if (!first || !last || !step || !text.empty() || *last < *first || *step == 0) return std::nullopt;
    return TaskRange{*first, *last - (*last - *first) % *step, *step};
  }
  std::string text() const {
    if (first == last) return std::to_string(first);
    return step == 1 ? fmt::format("{}-{}", first, last) : fmt::format("{}-{}:{}", first, last, step);
  }
};

std::optional<int64_t> count_after(std::string_view text, std::string_view label) {
  const size_t found = text.find(label);
  if (found == std::string_view::npos) return std::nullopt;
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t=", found + label.size())));
  return take_count(text);
}

}  // namespace

std::optional<std::string> take_array_option(Words& options) {
  // Any unambiguous beginning of a long option will do.
  const auto is_array = [](std::string_view name) {
    return name.size() >= 4 && std::string_view("--array").starts_with(name);
  };
  return SbatchOption{is_array, 'a'}.take_from(options);
}

Words without_card_options(Words options) {
  const auto is_for_cards = [](std::string_view name) {
    return name.find("gpu") != std::string_view::npos || name.starts_with("--gres") || name.starts_with("--tres");
  };
  SbatchOption{is_for_cards, 'G'}.take_from(options);
  return options;
}

std::string array_value(const std::optional<std::string>& user_value, int64_t asked, int64_t shards) {
  std::string all = fmt::format("0-{}", shards - 1);
  if (!user_value) return all;
  const auto mistake = [&](const std::string& why) {
    return InputError(fmt::format("--array={}: {}", excerpt(*user_value), why));
  };
  const size_t percent = std::min(user_value->find('%'), user_value->size());
  const std::string tasks = user_value->substr(0, percent), throttle = user_value->substr(percent);
  if (std::string_view rest = throttle; take_sign(rest, '%') && (!take_count(rest) || !rest.empty()))
    throw mistake("after % give the most tasks to run at once");
  if (tasks.empty()) return all + throttle;

  std::string kept;
  for (const std::string_view part : words(tasks, ",[]")) {
    std::optional<TaskRange> range = TaskRange::parse(part);
    if (!range) throw mistake("give shards such as 0-15, 3,7 or 0-15%4");
    if (range->last >= asked)
      throw mistake(fmt::format("the shards are 0 to {}; --shards sets their number", asked - 1));
    range->last = std::min(range->last, shards - 1);
    if (range->first <= range->last) kept += (kept.empty() ? "" : ",") + range->text();
  }
  if (kept.empty()) throw mistake(fmt::format("this render has only the shards 0 to {}", shards - 1));
  return kept + throttle;
}

std::optional<int64_t> largest_array(std::string_view configuration) {
  const std::optional<int64_t> indices = count_after(configuration, "MaxArraySize");
  const std::optional<int64_t> tasks = count_after(configuration, "max_array_tasks");
  if (indices && tasks) return std::min(indices, tasks);
  return indices ? indices : tasks;
}

}  // namespace plunge
