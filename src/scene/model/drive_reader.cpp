#include "scene/model/drive_reader.h"

#include <fmt/format.h>

#include "core/base/text.h"
#include "scene/model/look_numbers.h"
#include "scene/syntax/spelling.h"

namespace plunge {
namespace {

constexpr double kHighestBandStart = 20'000;  // Hertz.

// Those of the table of parameters, with each of the scene's layers, and those that are not one number in a keyframe.
std::vector<std::string> drivable_tracks(const Scene& scene) {
  std::vector<std::string> tracks{"speed",    "radius",   "zoom",     "center.re", "center.im",
                                  "center.x", "center.y", "julia.re", "julia.im"};
  for (const Parameter& row : kParameters)
    if (row.group() != "layers") tracks.emplace_back(row.name);
  const auto add = [&](const std::string& track, double /*value*/) {
    if (std::ranges::count(tracks, track) == 0) tracks.push_back(track);
  };
  for (const Look* look : scene.looks())
    for (Layer layer : look->layers) for_each_number(layer, add);
  return tracks;
}

std::string track_named(const Field& field, std::string_view name, const std::vector<std::string>& tracks) {
  auto track = std::ranges::find(tracks, lower_case(name));
  if (track == tracks.end())
    track = std::ranges::find(tracks, squeezed(replaced(lower_case(name), "centre", "center")), squeezed);
  if (track != tracks.end()) return *track;
  // A group, such as `julia`, is answered with its parts, and a part, such as `slope`, with its group.
  std::vector<std::string_view> near;
  for (const std::string& each : tracks)
    if (each.starts_with(lower_case(name) + ".") || each.ends_with("." + lower_case(name))) near.push_back(each);
  field.fail("is not a track; " +
             (near.empty() ? did_you_mean(name, {tracks.begin(), tracks.end()}) : "write " + joined(near, " or ")));
}

void refuse_unfit_track(const Field& field, std::string_view track, const Scene& scene) {
  const Parameter* row = find_parameter(track);
  if (scene.density) {
    const bool has_three_dwells = scene.density->kind == DensitySettings::Kind::kNebulabrot;
    if (track.starts_with("julia") || track == "palette_size" || (track == "dwell" && has_three_dwells) ||
        (row != nullptr && (row->home == Parameter::Home::kSkew || row->home == Parameter::Home::kLook)))
      field.fail("does not apply to a Buddhabrot; remove it");
  }
  if (track.starts_with("julia") && !scene.formula.julia)
    field.fail("is added to a Julia set's constant, but there is none; give one under 'fractal'");
  if (track != "power") return;
  if (scene.formula.is_hybrid()) field.fail("does not apply to a hybrid, whose lines have their own; remove it");
  for (const Keyframe& keyframe : scene.keyframes)
    if (keyframe.radius && *keyframe.radius < kSmallestPlainRadius * (1 - 1e-12))
      field.fail(fmt::format("moves the power, which can then be drawn down to radius {:g}, but line {} goes deeper",
                             kSmallestPlainRadius, keyframe.line));
}

class DriveReader {
 public:
  DriveReader(const Section& top, Scene& scene)
      : scene_(scene), names_(frame_names(top)), tracks_(drivable_tracks(scene)) {}

  // `grade: {hue: t}` is the same as `grade.hue: t`, and `julia: [a, b]` as `julia: {re: a, im: b}`.
  void read(const Field& field, const std::string& name) {
    const std::string prefix = name.empty() ? "" : name + ".";
    if (name.empty() || (field.is_map() && leads_to_track(name))) {
      for (const auto& [key, value] : field.entries()) read(value, prefix + key);
    } else if (field.is_list() && (squeezed(name) == "center" || squeezed(name) == "julia")) {
      const std::vector<Field> parts = field.items();
      if (parts.size() != 2) field.must_be("two formulas in brackets, for the real and the imaginary part");
      add(parts[0], prefix + "re");
      add(parts[1], prefix + "im");
    } else {
      add(field, name);
    }
  }

 private:
  bool leads_to_track(std::string_view name) const {
    const std::string prefix = replaced(lower_case(name), "centre", "center") + ".";
    return std::ranges::any_of(tracks_, [&](const std::string& track) { return track.starts_with(prefix); });
  }

  void add(const Field& field, std::string_view name) {
    const std::string track = track_named(field, name, tracks_);
    if (scene_.drives(track)) field.fail("is given twice; add the two formulas together");
    refuse_unfit_track(field, track, scene_);
    const Parameter* row = find_parameter(track);
    scene_.drive.push_back(
        {.track = track,
         .expression = field.formula(names_),
         .multiplies = row != nullptr ? row->scale != Parameter::Scale::kLinear : track.find('.') == std::string::npos,
         .place = field.place()});
  }

  Scene& scene_;
  std::vector<ExpressionName> names_;
  std::vector<std::string> tracks_;
};

}  // namespace

std::vector<ExpressionName> frame_names(const Section& top) {
  const auto objection = [has_music = top.find("music").has_value()](std::span<const double> band) -> std::string {
    if (!has_music) return "follows the music, but the scene has none; add a line such as 'music: song.mp3'";
    if (band.empty() || (band[0] >= 0 && band[0] < band[1] && band[0] <= kHighestBandStart)) return "";
    return fmt::format("needs a pitch from 0 to {:g} hertz and then a higher one, such as band(40, 90)",
                       kHighestBandStart);
  };
  std::vector<ExpressionName> names{{"t"}, {"zoom"}};
  for (const std::string_view name :
       {"loudness", "bass", "mid", "treble", "band", "beat", "beats", "bars", "section", "energy"})
    names.push_back({.name = std::string(name), .arity = name == "band" ? 2U : 0U, .objection = objection});
  return names;
}

void read_drives(const Section& top, Scene& scene) {
  if (const auto drive = top.find("drive"); drive && !drive->is_empty()) DriveReader(top, scene).read(*drive, "");
}

}  // namespace plunge
