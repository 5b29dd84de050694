#include "scene/model/field.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "scene/model/key_advice.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

using Kind = TextTree::Kind;

std::string range_of(const Key& key) {
  return fmt::format("a {}number from {:g} to {:g}{}", key.type == Key::Type::kNumber ? "" : "whole ", key.least,
                     key.most, key.may_be_auto ? ", or auto" : "");
}

}  // namespace

std::string Field::place() const { return fmt::format("{}:{}: {}: ", file_, line_, path_); }

void Field::fail(std::string_view problem) const {
  fail_at(file_, line_, fmt::format("{} {}", path_.empty() ? "the scene" : path_, problem));
}

void Field::must_be(std::string_view wanted) const {
  std::string found = "empty";
  if (is_text()) found = fmt::format("'{}'", excerpt(node_->text));
  if (is_map()) found = "a map";
  if (node_->kind == TextTree::Kind::kList) found = fmt::format("a list of {}", node_->items.size());
  fail(fmt::format("is {}, but must be {}", found, wanted));
}

template <class Parser>
auto Field::parsed(Parser parser, std::string_view wanted) const {
  const auto value = is_text() ? parser(node_->text) : std::nullopt;
  if (!value) must_be(wanted);
  return *value;
}

bool Field::is_auto() const { return is_text() && lower_case(node_->text) == "auto"; }

bool Field::flag() const { return parsed(parse_flag, "true or false"); }

Decimal Field::decimal() const {
  if (std::optional<Decimal> number = parse_number(node_->text)) return *number;
  if (node_->text.find(',') != std::string::npos) must_be("a number with a decimal point and no commas");
  if (key_->most > key_->least) must_be(range_of(*key_));
  must_be(fmt::format("a number such as 0.25 or 1e-30, with at most {} digits and an exponent within {}", kMostDigits,
                      Decimal::kLargestExponent));
}

double Field::number() const {
  const double value = decimal().to_double();
  if (value < key_->least || value > key_->most) must_be(range_of(*key_));
  return value;
}

int64_t Field::whole() const {
  if (decimal().last_place() < 0) must_be(range_of(*key_));
  return static_cast<int64_t>(number());
}

FloatExp Field::scale() const {
  const FloatExp value = decimal().to_floatexp();
  if (value <= 0) must_be("above 0");
  return value;
}

Point Field::point() const {
  if (node_->kind != Kind::kList || node_->items.size() != 2)
    must_be("two numbers in brackets, with decimal points, such as [-0.75, 0.1]");
  const auto coordinate = [](const Field& field) {
    Decimal value = field.decimal();
    if (abs(value.to_floatexp()) > kLargestCoordinate)
      field.must_be(fmt::format("within {:g} of 0", kLargestCoordinate));
    if (value.last_place() < -kMostDigits) field.must_be(fmt::format("at most {} decimal places long", kMostDigits));
    return value;
  };
  const std::vector<Field> parts = items();
  return {coordinate(parts[0]), coordinate(parts[1])};
}

double Field::time() const {
  return parsed(parse_time, fmt::format("seconds, m:ss or h:mm:ss, from 0 to {:.0f} seconds", kLongestTime));
}

Size Field::size() const {
  return parsed(parse_size, fmt::format("a width and a height such as 1920x1080, each from 1 to {}", kLargestSide));
}

FrameRate Field::frame_rate() const {
  return parsed(parse_frame_rate, fmt::format("a rate such as 60, 29.97 or 30000/1001, from {:g} to {:g}",
                                              kSlowestFrameRate, kFastestFrameRate));
}

size_t Field::choice() const {
  if (!is_text()) must_be("one of " + joined(key_->choices, ", "));
  const auto match = std::ranges::find(key_->choices, squeezed(node_->text), squeezed);
  if (match == key_->choices.end())
    fail(fmt::format("cannot be '{}'; {}", excerpt(node_->text), did_you_mean(node_->text, key_->choices)));
  return match - key_->choices.begin();
}

const std::string& Field::text() const {
  if (!is_text() || node_->text.empty()) must_be("text; put it in quotes if it has a '#', a ':' or brackets");
  if (node_->text.find('\0') != std::string::npos) must_be("text with no zero bytes");
  return node_->text;
}

Srgb Field::colour() const { return parsed(parse_colour, "a colour in quotes, such as \"#ff8800\""); }

Expression Field::formula(std::span<const ExpressionName> names) const {
  if (!is_text()) must_be("a formula, such as 2*t");
  const std::string& written = text();
  try {
    return parse_expression(written, names);
  } catch (const InputError& error) {
    fail(error.what());
  }
}

std::vector<std::pair<std::string, Field>> Field::entries() const {
  if (!is_map() && !is_empty()) must_be("names and formulas, with a colon and a space between them");
  refuse_cut_formula();
  std::vector<std::pair<std::string, Field>> entries;
  for (size_t i = 0; i + 1 < node_->items.size(); i += 2) {
    const TextTree& name = *node_->items[i];
    entries.emplace_back(name.text,
                         Field(*node_->items[i + 1], *key_, path_ + "." + excerpt(name.text), file_, name.line));
  }
  return entries;
}

std::vector<Field> Field::items() const {
  if (node_->kind != Kind::kList) must_be("a list, with a '- ' before each item");
  std::vector<Field> fields;
  fields.reserve(node_->items.size());
  // yaml-cpp places an empty item at whatever follows it.
  for (const auto& item : node_->items)
    fields.emplace_back(*item, *key_, path_, file_, item->kind == Kind::kNothing ? node_->line : item->line);
  return fields;
}

// Within braces, YAML reads `a: max(x, y)` as `a: max(x` and then a key `y)` that has no value.
void Field::refuse_cut_formula() const {
  for (size_t i = 1; i + 2 < node_->items.size() && is_map(); i += 2) {
    const TextTree& value = *node_->items[i];
    if (std::ranges::count(value.text, '(') > std::ranges::count(value.text, ')') &&
        node_->items[i + 2]->kind == Kind::kNothing && node_->items[i + 1]->line == value.line)
      fail_at(file_, value.line,
              fmt::format("'{}' is cut off at a comma; put all of it in quotes", excerpt(value.text)));
  }
}

const Key& Field::key_named(const TextTree& name, const TextTree& value) const {
  const Key* key = find_key(*key_, name.text);
  if (key == nullptr)
    fail_at(file_, name.line,
            fmt::format("unknown key '{}'{}{}; {}", excerpt(name.text), path_.empty() ? "" : " in ", path_,
                        advice_on_key(*key_, name.text, value.text)));
  return *key;
}

Section Field::section() const {
  refuse_cut_formula();
  if (!is_map() && node_->kind != Kind::kNothing)
    must_be(fmt::format("keys and values, such as '{}: ...', with a space after each colon",
                        (path_.empty() ? key_->keys.back() : key_->keys.front()).name));
  const std::string prefix = path_.empty() || key_->name == "keyframes" ? "" : path_ + ".";
  std::vector<Field> fields;
  const auto find = [&fields](const Key& key) { return std::ranges::find(fields, &key, &Field::key_); };
  for (size_t i = 0; i + 1 < node_->items.size(); i += 2) {
    const TextTree& name = *node_->items[i];
    const Key& key = key_named(name, *node_->items[i + 1]);
    const Field field(*node_->items[i + 1], key, prefix + std::string(key.name), file_, name.line);
    if (const auto earlier = find(key); earlier != fields.end())
      field.fail(fmt::format("is given twice, here and on line {}; remove one{}", earlier->line_,
                             key_->type == Key::Type::kSections ? ", or start a new item with '- '" : ""));
    fields.push_back(field);
  }
  for (const Key& key : key_->keys)
    if (key.required && find(key) == fields.end()) fail(fmt::format("needs '{}'. {}", key.name, key.help));
  return {*key_, std::move(fields)};
}

std::optional<Field> Section::find(std::string_view name) const {
  const auto key = std::ranges::find(key_->keys, name, &Key::name);
  if (key == key_->keys.end()) throw std::logic_error(fmt::format("'{}' is missing from the table of keys", name));
  const auto field = std::ranges::find(fields_, &*key, [](const Field& each) { return &each.key(); });
  return field == fields_.end() ? std::nullopt : std::optional(*field);
}

Field Section::required(std::string_view name) const {
  std::optional<Field> field = find(name);
  if (!field) throw std::logic_error(fmt::format("'{}' is not required by the table of keys", name));
  return *field;
}

}  // namespace plunge
