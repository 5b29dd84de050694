#include "scene/model/schema.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "scene/model/keys.h"
#include "scene/palettes/named.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

using enum Key::Type;

// Editors that follow YAML 1.1 take 1e-9 for text, and one past a double's range may be quoted.
constexpr std::string_view kDecimal = R"({"$ref": "#/definitions/decimal"})";
constexpr std::string_view kDefinitions =
    R"("definitions": {"decimal": {"type": "string", "pattern": "^[-+]?([0-9_]+[.]?[0-9_]*|[.][0-9_]+)([eE][-+]?[0-9]+)?$"}})";

std::string json_text(std::string_view text) { return '"' + replaced(text, "\"", "\\\"") + '"'; }

std::string comma_list(const std::vector<std::string>& items, std::string_view separator = ", ") {
  return joined({items.begin(), items.end()}, separator);
}

std::string one_of_words(const std::vector<std::string_view>& names) {
  return fmt::format(R"({{"enum": ["{}"]}})", joined(names, "\", \""));
}

std::string text_like(std::string_view pattern) {
  return fmt::format(R"({{"type": "string", "pattern": "{}"}})", pattern);
}

std::string number_within(std::string_view type, double least, double most) {
  return fmt::format(R"({{"type": "{}", "minimum": {}, "maximum": {}}})", type, least, most);
}

std::string list_of(const std::vector<std::string>& forms, std::string_view counts) {
  return fmt::format(R"({{"type": "array", {}"items": {{"anyOf": [{}]}}}})", counts, comma_list(forms));
}

std::string map_of(const Key& section, int depth);

// The ways in which a value of this type may be written.
std::vector<std::string> forms_of(const Key& key, Key::Type type, int depth) {
  switch (type) {
    case kFlag:
      return {R"({"type": "boolean"})"};
    case kWhole:
    case kNumber:
      return {number_within(type == kWhole ? "integer" : "number", key.least, key.most), std::string(kDecimal)};
    case kScale:  // 1e-1000 is 0 to an editor.
      return {R"({"type": "number", "minimum": 0})", std::string(kDecimal)};
    case kPoint:
      return {list_of({number_within("number", -kLargestCoordinate, kLargestCoordinate), std::string(kDecimal)},
                      R"("minItems": 2, "maxItems": 2, )")};
    case kTime:
      return {number_within("number", 0, kLongestTime), text_like("^([0-9]+:){0,2}[0-9.e]+ ?s?$")};
    case kSize:
      return {text_like("^([0-9]+ ?[xX] ?[0-9]+|720p|1080p|1440p|2160p|[48][kK])$")};
    case kFrameRate:
      return {number_within("number", kSlowestFrameRate, kFastestFrameRate), text_like("^[0-9.]+(/[0-9]+)?$")};
    case kChoice:
      return {one_of_words(key.keys.empty() ? key.choices : key.keys.front().choices)};
    case kText:
      return {R"({"type": ["string", "number"]})"};
    case kColour:
      return {text_like("^(#[0-9a-fA-F]{3}|#?[0-9a-fA-F]{6}|black|white)$")};
    case kPalette:
      return {one_of_words(palette_names()), text_like("[./]"),
              list_of(forms_of(key, kColour, depth), R"("minItems": 1, )"),
              list_of({map_of(key, depth)}, R"("minItems": 1, )")};
    case kFileName:
      return {text_like("[./]")};
    case kFormula:
      if (key.choices.empty()) return forms_of(key, kText, depth);
      return {one_of_words(key.choices), forms_of(key, kText, depth).front()};
    case kThreeFormulas:
      return {list_of(forms_of(key, kText, depth), R"("minItems": 3, "maxItems": 3, )")};
    case kFormulas:
      return {fmt::format(R"({{"type": "object", "additionalProperties": {}}})", forms_of(key, kText, depth).front())};
    case kDwells:
      return {list_of(forms_of(key, kWhole, depth), R"("minItems": 3, "maxItems": 3, )")};
    case kNumbers:
      return {number_within("number", key.least, key.most),
              list_of(forms_of(key, kNumber, depth), R"("minItems": 1, )")};
    case kDrive:
      return {R"({"type": "object", "additionalProperties": {"type": ["string", "number", "array", "object"]}})"};
    case kSection:
      return {map_of(key, depth)};
    case kSections:
      if (!key.choices.empty()) return {list_of({one_of_words(key.choices), map_of(key, depth)}, R"("minItems": 1, )")};
      return {list_of({map_of(key, depth)}, key.required ? R"("minItems": 1, )" : "")};
  }
  return {};
}

std::string property(const Key& key, std::string_view name, int depth) {
  std::vector<std::string> forms = forms_of(key, key.type, depth);
  for (const Key::Type type : key.short_form)
    for (std::string& form : forms_of(key, type, depth)) forms.push_back(std::move(form));
  if (key.may_be_auto) forms.push_back(one_of_words({"auto"}));
  const std::string usual = key.usual         ? fmt::format(R"( "default": {},)", *key.usual)
                            : key.may_be_auto ? R"( "default": "auto",)"
                                              : "";
  return fmt::format(R"({0}"{1}": {{"description": {2},{3}{0}  "anyOf": [{4}]}})", "\n" + std::string(4 * depth, ' '),
                     name, json_text(key.help), usual, comma_list(forms));
}

std::string map_of(const Key& section, int depth) {
  std::vector<std::string> properties, required;
  for (const Key& key : section.keys) {
    properties.push_back(property(key, key.name, depth + 1));
    if (key.name == "center") properties.push_back(property(key, "centre", depth + 1));
    if (key.required) required.push_back(json_text(key.name));
  }
  return fmt::format(R"({{"type": "object", "additionalProperties": false, "required": [{}], "properties": {{{}}}}})",
                     comma_list(required), comma_list(properties, ","));
}

}  // namespace

std::string scene_schema() {
  return fmt::format("{{\"$schema\": \"http://json-schema.org/draft-07/schema#\",\n  \"title\": {},\n  {},\n  {}\n",
                     json_text(scene_keys().help), kDefinitions, map_of(scene_keys(), 0).substr(1));
}

}  // namespace plunge
