#include "syntax/record.h"

#include <fmt/format.h>

#include "base/text.h"
#include "syntax/values.h"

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

Record Record::operator[](std::string_view key) const {
  Record found(nullptr, file_, fmt::format("{}{}{}", path_, path_.empty() ? "" : ".", key), line_);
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
  for (const auto& item : tree_->items) records.push_back({item.get(), file_, path_, item->line});
  return records;
}

std::string Record::text(std::string_view absent) const {
  if (tree_ == nullptr) return std::string(absent);
  if (tree_->kind != Kind::kText) must_be("a single value");
  return std::string(trimmed(tree_->text));
}

Decimal Record::decimal(std::string_view absent) const {
  if (tree_ == nullptr && blank_) fail("is empty, but must be a number");
  const std::string written = text(absent);
  const std::optional<Decimal> value = parse_number(written);
  if (!value)
    must_be(written.find(',') == std::string::npos ? "a number" : "a number with a decimal point and no commas");
  return *value;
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
