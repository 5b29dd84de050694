#include "scene/model/schema.h"

#include <nlohmann/json.hpp>

#include "scene/model/keys.h"
#include "scene/palettes/named.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

using enum Key::Type;
using Schema = nlohmann::ordered_json;
using Forms = std::vector<Schema>;

// Editors that follow YAML 1.1 take 1e-9 for text, and one past a double's range may be quoted.
constexpr std::string_view kDecimalPattern = "^[-+]?([0-9_]+[.]?[0-9_]*|[.][0-9_]+)([eE][-+]?[0-9]+)?$";
Schema decimal_text() { return {{"$ref", "#/definitions/decimal"}}; }

Schema one_of_words(const std::vector<std::string_view>& names) { return {{"enum", names}}; }
Schema text_like(std::string_view pattern) { return {{"type", "string"}, {"pattern", pattern}}; }
Schema any_text() { return {{"type", Schema::array({"string", "number"})}}; }

Schema number_within(std::string_view type, double least, double most) {
  return {{"type", type}, {"minimum", least}, {"maximum", most}};
}

Schema list_of(const Forms& forms, int fewest, std::optional<int> most = {}) {
  Schema list{{"type", "array"}, {"minItems", fewest}, {"items", {{"anyOf", forms}}}};
  if (most) list["maxItems"] = *most;
  return list;
}

Schema map_of(const Key& section);

// The ways in which a value of this type may be written.
Forms forms_of(const Key& key, Key::Type type) {
  const auto only = [](const Schema& form) { return Forms(1, form); };
  switch (type) {
    case kFlag:
      return only({{"type", "boolean"}});
    case kWhole:
    case kNumber:
      return {number_within(type == kWhole ? "integer" : "number", key.least, key.most), decimal_text()};
    case kScale:  // 1e-1000 is 0 to an editor.
      return {Schema{{"type", "number"}, {"minimum", 0}}, decimal_text()};
    case kPoint:
      return only(list_of({number_within("number", -kLargestCoordinate, kLargestCoordinate), decimal_text()}, 2, 2));
    case kTime:
      return {number_within("number", 0, kLongestTime), text_like("^([0-9]+:){0,2}[0-9.e]+ ?s?$")};
    case kSize:
      return only(text_like("^([0-9]+ ?[xX] ?[0-9]+|720p|1080p|1440p|2160p|[48][kK])$"));
    case kFrameRate:
      return {number_within("number", kSlowestFrameRate, kFastestFrameRate), text_like("^[0-9.]+(/[0-9]+)?$")};
    case kChoice:
      return only(one_of_words(key.keys.empty() ? key.choices : key.keys.front().choices));
    case kText:
      return only(any_text());
    case kColour:
      return only(text_like("^(#[0-9a-fA-F]{3}|#?[0-9a-fA-F]{6}|black|white)$"));
    case kPalette:
      return {one_of_words(palette_names()), text_like("[./]"), list_of(forms_of(key, kColour), 1),
              list_of(only(map_of(key)), 1)};
    case kFileName:
      return only(text_like("[./]"));
    case kFormula:
      return key.choices.empty() ? only(any_text()) : Forms{one_of_words(key.choices), any_text()};
    case kThreeFormulas:
      return only(list_of(only(any_text()), 3, 3));
    case kFormulas:
      return only({{"type", "object"}, {"additionalProperties", any_text()}});
    case kDwells:
      return only(list_of(forms_of(key, kWhole), 3, 3));
    case kNumbers:
      return {number_within("number", key.least, key.most), list_of(forms_of(key, kNumber), 1)};
    case kDrive:
      return only({{"type", "object"},
                   {"additionalProperties", {{"type", Schema::array({"string", "number", "array", "object"})}}}});
    case kSection:
      return only(map_of(key));
    case kSections:
      if (!key.choices.empty()) return only(list_of({one_of_words(key.choices), map_of(key)}, 1));
      return only(list_of(only(map_of(key)), key.required ? 1 : 0));
  }
  return {};
}

Schema property_of(const Key& key) {
  Forms forms = forms_of(key, key.type);
  for (const Key::Type type : key.short_form) std::ranges::move(forms_of(key, type), std::back_inserter(forms));
  if (key.may_be_auto) forms.push_back(one_of_words({"auto"}));
  Schema property{{"description", key.help}};
  if (key.usual || key.may_be_auto) property["default"] = key.usual ? Schema(*key.usual) : Schema("auto");
  property["anyOf"] = forms;
  return property;
}

Schema map_of(const Key& section) {
  Schema map{{"type", "object"}, {"additionalProperties", false}, {"required", Schema::array()}};
  for (const std::string_view name : section.needs_one_of)
    map["anyOf"].push_back({{"required", Schema::array({name})}});
  for (const Key& key : section.keys) {
    map["properties"][std::string(key.name)] = property_of(key);
    if (key.name == "center") map["properties"]["centre"] = property_of(key);
    if (key.required) map["required"].push_back(key.name);
  }
  return map;
}

}  // namespace

std::string scene_schema() {
  Schema schema{{"$schema", "http://json-schema.org/draft-07/schema#"},
                {"title", scene_keys().help},
                {"definitions", {{"decimal", text_like(kDecimalPattern)}}}};
  schema.update(map_of(scene_keys()));
  return schema.dump(1) + '\n';
}

}  // namespace plunge
