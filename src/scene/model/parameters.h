#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "core/base/digest.h"
#include "iterate/fractal/formula.h"
#include "iterate/fractal/skew.h"

namespace plunge {

// What `dwell` and `palette_size` are while they are automatic, and not yet filled in.
inline constexpr int kAutomatic = 0;

template <class Number>
std::optional<Number> unless_automatic(Number value) {
  return value == kAutomatic ? std::nullopt : std::optional(value);
}

// A number that keyframes can move. The keys of a scene, its schema and the manual, the loader, the tracks, a frame's
// fingerprint, `plan`, `compose` and the explorer all read these rows.
struct Parameter {
  enum class Scale { kLinear, kLogarithmic, kWholeLogarithmic };
  // Where its value is found.
  enum class Home {
    kNumbers,  // Timeline::numbers(), with no further code. The digests of frames cover it, but plates do not.
    kRoute,    // A field of the Frame, which Timeline::at() fills.
    kColours,  // Likewise.
    kSkew,     // The view's skew, whose two numbers move as one.
    kLook,     // The look, as for_each_number() says.
  };

  // "GROUP.KEY" is written in the section GROUP. "layers.NAME.KEY" stands for that number of any layer.
  std::string_view name;
  double least, most, usual;
  Scale scale;
  std::string_view help;
  Home home = Home::kNumbers;

  constexpr bool is_automatic() const { return scale != Scale::kLinear && usual == kAutomatic; }
  // Whether it belongs with the camera's place, so that `speed` paces the two alike. Colours keep to the clock.
  constexpr bool is_on_route() const { return home == Home::kRoute || home == Home::kSkew; }
  constexpr std::string_view key() const { return name.substr(name.rfind('.') + 1); }
  constexpr std::string_view group() const { return name.substr(0, name == key() ? 0 : name.find('.')); }
};

inline constexpr auto kParameters = [] {
  using enum Parameter::Scale;
  using enum Parameter::Home;
  return std::to_array<Parameter>({
      {"rotation", -1e9, 1e9, 0, kLinear, "The camera's angle in degrees, never wrapped: 720 is two turns.", kRoute},
      {"stretch", 1 / kLargestStretch, kLargestStretch, 1, kLogarithmic,
       "Skews the view by this factor; auto undoes the shear of a folded formula.", kSkew},
      {"stretch_angle", -1e9, 1e9, 0, kLinear,
       "The direction in the picture that `stretch` acts along, in degrees anticlockwise from the right.", kSkew},
      {"dwell", 1, kLargestDwell, kAutomatic, kWholeLogarithmic, "The iteration limit.", kRoute},
      {"palette_size", 1e-3, 1e18, kAutomatic, kLogarithmic, "The iterations that one cycle of the palette spans.",
       kRoute},
      {"palette_offset", -1e9, 1e9, 0, kLinear, "Shifts the palette by so many cycles. Move it to make colours flow.",
       kColours},
      {"power", -kLargestPower, kLargestPower, 2, kLinear,
       "The exponent of z: above 1 or below -1, and perhaps fractional.", kRoute},
      {"lighting.slope", 0, 1, 0, kLinear, "The strength of the embossed lighting.", kLook},
      {"lighting.angle", -1e9, 1e9, 135, kLinear, "Where the light comes from: degrees anticlockwise from the right.",
       kLook},
      {"lighting.relief", 0.01, 100, 1, kLinear, "How steep the embossed surface is.", kLook},
      {"lighting.distance", 0, 100, 0, kLinear,
       "Draws thin filaments: points within this many pixels of the set, at 1080p, fade to the inside colour.", kLook},
      {"layers.NAME.scale", 1e-12, 1e12, 1, kLinear, "Multiplies the source before the transfer.", kLook},
      {"layers.NAME.cycles", -1e6, 1e6, 1, kLinear, "Multiplies it after the transfer, to give cycles of the palette.",
       kLook},
      {"layers.NAME.offset", -1e9, 1e9, 0, kLinear, "Shifts the layer by so many cycles.", kLook},
      {"layers.NAME.slope", 0, 1, 0.7, kLinear, "The strength of a layer's light.", kLook},
      {"layers.NAME.angle", -1e9, 1e9, 135, kLinear,
       "Where that light comes from, in degrees. Unless it is given, it follows lighting.angle.", kLook},
      {"layers.NAME.shine", 0, 1, 0, kLinear, "The strength of that light's highlight, which shows even on black.",
       kLook},
      {"layers.NAME.opacity", 0, 1, 1, kLinear, "How much of the layer shows.", kLook},
      {"grade.exposure", -16, 16, 0, kLinear, "Brightens the picture by so many stops. Each stop doubles the light."},
      {"grade.contrast", 0, 4, 1, kLinear, "Above 1 it moves colours away from middle grey, and below 1 toward it."},
      {"grade.saturation", 0, 8, 1, kLinear, "How vivid colours are. 0 makes them grey."},
      {"grade.hue", -1e9, 1e9, 0, kLinear, "Turns every hue by so many degrees: 120 takes red to green."},
      {"grade.glow", 0, 8, 0, kLinear, "Adds a blurred copy of the picture, this many times as bright. Try 0.3."},
      {"grade.vignette", 0, 1, 0, kLinear, "The share of their light that the corners lose."},
  });
}();

// The row of a track such as "dwell" or "layers.ripples.opacity", or null.
constexpr const Parameter* find_parameter(std::string_view track) {
  const auto* row = std::ranges::find_if(kParameters, [&](const Parameter& each) {
    return each.group() == "layers" ? track.starts_with("layers.") && track.substr(track.rfind('.') + 1) == each.key()
                                    : track == each.name;
  });
  return row == kParameters.end() ? nullptr : row;
}

// For a name that is spelt out in the code. One that the table lacks does not compile.
consteval const Parameter& parameter(std::string_view name) { return *find_parameter(name); }

// The NAME of a track "layers.NAME.KEY".
constexpr std::string_view layer_of(std::string_view track) {
  return track.substr(0, track.rfind('.')).substr(track.find('.') + 1);
}

// Values by the names of their tracks.
class TrackNumbers : public std::map<std::string, double, std::less<>> {
 public:
  using map::map;

  std::optional<double> named(std::string_view track) const {
    const auto found = find(track);
    return found == end() ? std::nullopt : std::optional(found->second);
  }
  double or_usual(const Parameter& row) const { return named(row.name).value_or(row.usual); }
  bool any_at_home(Parameter::Home home) const {
    return std::ranges::any_of(*this,
                               [home](const auto& number) { return find_parameter(number.first)->home == home; });
  }
  void erase_at_home(Parameter::Home home) {
    std::erase_if(*this, [home](const auto& number) { return find_parameter(number.first)->home == home; });
  }
  void hash_into(Hasher& hasher) const {
    for (const auto& [track, value] : *this) hasher.add(track, value);
  }
};

}  // namespace plunge
