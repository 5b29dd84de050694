#include "scene/model/key_advice.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/base/text.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

// What people may write, as squeezed() gives it, and the keys that they may want, the likeliest first.
constexpr auto kOtherWords = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"iterations maxiter maxiterations", "dwell"},
    {"duration", "time to"},
    {"resolution width height fontsize", "size"},
    {"framerate", "fps"},
    {"rotate angle", "rotation"},
    {"scale magnification", "zoom size"},
    {"size", "radius"},
    {"offset", "palette_offset start"},
    {"skew", "stretch"},
    {"color colors colours", "palette color"},
    {"typeface font", "font caption_style"},
    {"audio", "music"},
    {"position", "at place center"},
    {"start at time", "from time start"},
    {"end", "to"},
    {"file logo", "image"},
    {"background", "box"},
    {"alpha", "opacity"},
    {"type", "codec"},
    {"preset", "look"},
    {"fade", "crossfade fade_out"},
    {"fadein fadeout", "fade"},
    {"repeat", "loop bounce"},
});

// Elsewhere, these words would mean something else than they do in the sections that have them.
constexpr std::string_view kLocalWords =
    "name source scale cycles offset opacity repeat image at color angle distance exposure text from to place box file "
    "start fadein fadeout in out";
// A stray key in one of these speaks of that one thing, and would do another job anywhere else.
constexpr std::string_view kThings = "layers across waves palette hybrid music captions caption_style box fade";

constexpr double kLeastLikelySide = 160;  // A smaller size is rather that of a view or of letters.

bool is_among(std::string_view list, std::string_view word) { return std::ranges::count(words(list), word) > 0; }

bool may_hold(const Key& key, std::string_view value) {
  if (key.type == Key::Type::kSize)
    return parse_size(value) || parse_number(value).value_or(Decimal()).to_double() >= kLeastLikelySide;
  if (key.type == Key::Type::kScale) return parse_number(value).has_value();
  return key.type != Key::Type::kChoice || std::ranges::count(key.choices, squeezed(value), squeezed) > 0;
}

// Empty unless moving the key would do what was meant.
std::string advice_on_place(const Key& section, std::string_view name, std::string_view value) {
  const bool in_thing = is_among(kThings, section.name);
  // There, a top-level key is a slip of indentation only if it is one that such a thing could not have.
  if (const Key* key = find_key(scene_keys(), name); key != nullptr && may_hold(*key, value))
    if (!in_thing || !is_among("fade ease flip loop bounce look lighting grade drive inside", key->name))
      return fmt::format("'{}' belongs at the top level, with no indentation", key->name);
  if (in_thing || is_among(kLocalWords, squeezed(name))) return "";
  for (const Key& home : scene_keys().keys)
    if (const Key* key = find_key(home, name);
        key != nullptr && may_hold(*key, value) && !is_among("captions caption_style", home.name))
      return fmt::format("'{}' belongs under '{}'", key->name, home.name);
  return "";
}

}  // namespace

const Key* find_key(const Key& section, std::string_view name) {
  if (const auto exact = std::ranges::find(section.keys, name, &Key::name); exact != section.keys.end()) return &*exact;
  const std::string wanted = squeezed(name);
  const auto key = std::ranges::find_if(section.keys, [&](const Key& each) { return squeezed(each.name) == wanted; });
  return key == section.keys.end() ? nullptr : &*key;
}

std::string advice_on_key(const Key& section, std::string_view name, std::string_view value) {
  if (parse_number(name)) return "write numbers with a decimal point and no commas";
  if (name.find_first_of(":=") != std::string_view::npos) return "put a colon and a space after the key";
  if (name == "<<") return "merge keys are not supported, but a single value may be an alias";
  std::vector<std::string_view> meanings{name};
  for (const auto& [written, keys] : kOtherWords)
    if (is_among(written, squeezed(name))) std::ranges::copy(words(keys), std::back_inserter(meanings));
  for (const std::string_view meaning : meanings)
    if (const Key* key = find_key(section, meaning); key != nullptr && may_hold(*key, value))
      return fmt::format("did you mean '{}'?", key->name);
  for (const std::string_view meaning : meanings)
    if (std::string advice = advice_on_place(section, meaning, value); !advice.empty()) return advice;
  std::vector<std::string_view> names;
  names.reserve(section.keys.size());
  for (const Key& key : section.keys) names.push_back(key.name);
  return did_you_mean(name, names);
}

}  // namespace plunge
