#pragma once

#include <string_view>
#include <vector>

#include "scene/model/scene.h"

namespace plunge {

inline constexpr int kSceneVersion = 1;
inline constexpr double kLargestRadius = 1e6;
inline constexpr double kLargestCoordinate = 1e4;
inline constexpr double kSmallestDensityRadius = 1e-6;

// One key that a scene may hold. The loader's checks, its suggestions and the JSON Schema all come from these.
struct Key {
  enum class Type {
    kFlag,
    kWhole,
    kNumber,
    kScale,  // Above zero, with any exponent.
    kPoint,
    kTime,
    kSize,
    kFrameRate,
    kChoice,
    kText,
    kColour,
    kPalette,
    kDwells,
    kFileName,       // Text with a dot or a slash, where a choice may also stand.
    kFormula,        // Any choices are the commonest formulas.
    kThreeFormulas,  // A list.
    kFormulas,       // A map, whose names the scene chooses.
    kDrive,          // The same, but it may hold lists and maps of formulas.
    kNumbers,        // One, or a list.
    kSection,        // A map of `keys`.
    kSections,       // A list of such maps. If it has choices, an item may be just one of those.
  };

  std::string_view name;
  Type type;
  std::string_view help;
  double least = 0, most = 0;               // For numbers.
  bool may_be_auto = false;                 // For numbers.
  bool required = false;                    // Within its section.
  std::vector<std::string_view> choices{};  // See scene/model/choices.h.
  std::vector<Key> keys{};
  std::vector<Type> short_form{};                // What a section may be in place of a map, as in `lighting: true`.
  std::vector<std::string_view> needs_one_of{};  // Of its keys. Its reader says so in its own words.
  std::optional<double> usual{};                 // For numbers, unless the help says it.
};

Key parameter_key(const Parameter& parameter);
// Those of a group, such as "lighting". With no group, those that stand in a keyframe itself.
std::vector<Key> parameter_keys(std::string_view group = "");

// The section that is a whole scene.
const Key& scene_keys();

// What a scene writes as `fractal.type`.
std::string_view fractal_type_name(const Family& family, const std::optional<DensitySettings>& density);

}  // namespace plunge
