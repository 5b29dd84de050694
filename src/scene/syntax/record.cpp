#include "scene/syntax/record.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.h"
#include "scene/syntax/values.h"

namespace plunge {

using Kind = TextTree::Kind;

void Record::fail(std::string_view problem) const {
  fail_at(file_, line_, fmt::format("{} {}", path_.empty() ? "the file" : path_, problem));
}

void Record::must_be(std::string_view wanted) const {
  if (tree_ == nullptr) fail(fmt::format("is missing; it must be {}", wanted));
  if (tree_->kind != Kind::kText) fail(fmt::format("must be {}", wanted));
  fail(fmt::format("is '{}', but must be {}", excerpt(tree_->text), wanted));
}

std::vector<std::string_view> Record::keys() const {
  if (tree_ == nullptr) return {};
  if (tree_->kind != Kind::kMap) must_be("keys and values");
  std::vector<std::string_view> names;
  for (size_t i = 0; i < tree_->items.size(); i += 2) names.emplace_back(tree_->items[i]->text);
  return names;
}

std::string Record::path_of(std::string_view key) const {
  return fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", key);
}

Record Record::operator[](std::string_view key) const {
  Record found(*this, nullptr, path_of(key));
  const std::string wanted = lower_case(key);
  const std::vector<std::string_view> names = keys();
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i].size() != key.size() || lower_case(names[i]) != wanted) continue;
    const TextTree& value = *tree_->items[2 * i + 1];
    if (value.kind == Kind::kNothing || (value.kind == Kind::kText && value.text.empty())) {
      if (!found) found.blank_ = true, found.line_ = value.line;
      continue;
    }
    if (found && (value.kind != Kind::kText || value.text != found.tree_->text))
      found.fail(fmt::format("is given twice, here and on line {}; remove one", value.line));
    read_->insert(&value);
    found.tree_ = &value;
    found.line_ = value.line;
  }
  return found;
}

std::vector<Record> Record::items() const {
  if (tree_ == nullptr) return {};
  if (!is_list()) must_be("a list");
  std::vector<Record> records;
  records.reserve(tree_->items.size());
  for (const auto& item : tree_->items) records.push_back({*this, item.get(), path_});
  return records;
}

std::vector<std::string> Record::unread_keys() const {
  std::vector<std::string> unread;
  const auto add_those_of = [&unread](const Record& inner) {
    std::ranges::move(inner.unread_keys(), std::back_inserter(unread));
  };
  if (is_list()) std::ranges::for_each(items(), add_those_of);
  for (size_t i = 0; tree_ != nullptr && tree_->kind == Kind::kMap && i < tree_->items.size(); i += 2) {
    const Record value(*this, tree_->items[i + 1].get(), path_of(excerpt(tree_->items[i]->text)));
    if (read_->contains(value.tree_) || value.tree_->kind == Kind::kMap)
      add_those_of(value);
    else
      unread.push_back(value.path_);
  }
  return unread;
}

std::string Record::text(std::string_view absent) const {
  if (tree_ == nullptr) return std::string(absent);
  if (tree_->kind != Kind::kText) must_be("a single value");
  return std::string(trimmed(replaced(tree_->text, "\u00A0", " ")));
}

Decimal Record::decimal(std::string_view absent) const {
  if (tree_ == nullptr && blank_) fail("is empty, but must be a number");
  const std::string written = text(absent);
  const std::optional<Decimal> value = parse_number(written);
  if (value) return *value;
  if (written.find(',') != std::string::npos) must_be("a number with a decimal point and no commas");
  must_be(fmt::format("a number, with at most {} digits and an exponent within {}", kMostDigits,
                      Decimal::kLargestExponent));
}

double Record::number(double absent, double least, double most) const {
  if (tree_ == nullptr) return absent;
  const double value = decimal("").to_double();
  if (value < least || value > most) must_be(fmt::format("from {:g} to {:g}", least, most));
  return value;
}

int64_t Record::whole(int64_t absent, int64_t least, int64_t most) const {
  if (tree_ == nullptr) return absent;
  if (decimal("").last_place() < 0) must_be("a whole number");
  return static_cast<int64_t>(number(0, static_cast<double>(least), static_cast<double>(most)));
}

bool Record::flag() const {
  if (const std::optional<bool> word = parse_flag(text("false"))) return *word;
  if (!parse_number(text())) must_be("true or false");
  return number(0) != 0;
}

}  // namespace plunge
