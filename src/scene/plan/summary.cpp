#include <fmt/format.h>

#include "core/base/text.h"
#include "scene/model/camera.h"
#include "scene/model/keys.h"
#include "scene/palettes/named.h"
#include "scene/plan/advice.h"
#include "scene/plan/timeline.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

std::string length_of(const Scene& scene) {
  const int64_t frames = Timeline(scene).frame_count();
  const Size size = scene.video.size;
  if (frames == 1) return fmt::format("a still: 1 frame of {}x{}", size.width, size.height);
  const double fps = scene.video.fps.per_second();
  return fmt::format("{}: {} frames of {}x{} at {:.5g} fps, from {} keyframes{}",
                     time_text(scene.keyframes.back().time * (scene.bounce ? 2 : 1)), frames, size.width, size.height,
                     fps, scene.keyframes.size(),
                     scene.bounce ? ", there and back"
                     : scene.loop ? ", as a loop"
                                  : "");
}

std::string depth_of(const Scene& scene) {
  const std::vector<CameraKey> keys = camera_keys(scene.keyframes);
  const FloatExp deepest = std::ranges::min_element(keys, {}, &CameraKey::radius)->radius;
  const FloatExp widest = std::ranges::max_element(keys, {}, &CameraKey::radius)->radius;
  std::string text = fmt::format("radius {} (zoom {})", Decimal::significant(deepest, 3).text(),
                                 Decimal::significant(2 / deepest, 3).text());
  if (deepest < widest) text += fmt::format(", {:.1f} octaves below the widest keyframe", (widest / deepest).log2());
  return text;
}

// Nothing if it is the deepest keyframe's. A film that is not a whole number of frames long may stop short of its last.
std::string ending_of(const Scene& scene) {
  const Timeline timeline(scene);
  const double time = timeline.time_of(timeline.frame_count() - 1);
  const std::vector<CameraKey> keys = camera_keys(scene.keyframes);
  const Decimal last = Decimal::significant(timeline.keyed_at(time).view.radius, 3);
  if (last == Decimal::significant(std::ranges::min_element(keys, {}, &CameraKey::radius)->radius, 3)) return "";
  return fmt::format("the last frame has radius {}{}", last.text(),
                     time < timeline.end_time() && !scene.bounce ? ", as it falls just before the last keyframe" : "");
}

// "auto", one value, or the least and the most.
std::string range_of(const Scene& scene, std::string_view track, std::string unnamed = "auto") {
  std::vector<double> values;
  for (const Keyframe& keyframe : scene.keyframes)
    if (const std::optional<double> value = keyframe.numbers.named(track)) values.push_back(*value);
  if (values.empty()) return unnamed;
  const auto [least, most] = std::ranges::minmax(values);
  return least == most ? fmt::format("{}", least) : fmt::format("{} to {}", least, most);
}

std::string fractal_of(const Scene& scene) {
  std::string dwell = range_of(scene, "dwell");
  if (const auto& density = scene.density; density && density->kind == DensitySettings::Kind::kNebulabrot)
    dwell = fmt::format("{}, {} and {}", density->dwells[0], density->dwells[1], density->dwells[2]);
  const std::string_view julia = scene.formula.julia ? "a Julia set of " : "";
  if (const size_t lines = scene.formula.hybrid.size(); lines > 0)
    return fmt::format("{}a hybrid of {} line{}, dwell {}", julia, lines, lines == 1 ? "" : "s", dwell);
  return fmt::format("{}{}, power {}, dwell {}", julia, fractal_type_name(scene.formula.family, scene.density),
                     range_of(scene, "power", fmt::format("{}", scene.formula.power)), dwell);
}

std::string skew_of(const Scene& scene) {
  double most = 1;
  for (const Keyframe& keyframe : scene.keyframes) most = std::max(most, keyframe.skew.value_or(Skew()).longest());
  if (most == 1) return has_auto_skew(scene) ? "auto" : "";
  return fmt::format("{}up to {:.4g}", has_auto_skew(scene) ? "auto, and named " : "", most);
}

std::string colours_of(const Scene& scene) {
  const auto named = std::ranges::find(named_palettes(), scene.look.palette(), &NamedPalette::palette);
  const std::string name = named != named_palettes().end() ? std::string(named->name)
                                                           : fmt::format("{} stops", scene.look.palette().stops.size());
  return fmt::format("{}, palette size {}{}", name, range_of(scene, "palette_size"),
                     scene.look.lighting.is_on() ? ", lit" : "");
}

std::string finishing_of(const Finishing& finishing) {
  std::vector<std::string_view> parts;
  if (finishing.music) parts.emplace_back("music");
  if (!finishing.captions.empty()) parts.emplace_back("captions");
  if (finishing.depth_counter) parts.emplace_back("a depth counter");
  if (finishing.fade_in > 0 || finishing.fade_out > 0) parts.emplace_back("fades");
  return joined(parts, ", ");
}

}  // namespace

std::string scene_summary(const Scene& scene) {
  std::string text = scene.name + "\n";
  const auto add = [&text](std::string_view label, const std::string& value) {
    if (!value.empty()) text += fmt::format("  {:<9}{}\n", label, value);
  };
  add("length", length_of(scene));
  add("depth", depth_of(scene));
  add("stretch", skew_of(scene));
  add("ending", ending_of(scene));
  add("fractal", fractal_of(scene));
  if (!scene.density) add("colours", colours_of(scene));
  std::vector<std::string_view> driven(scene.drive.size());
  std::ranges::transform(scene.drive, driven.begin(), &Drive::track);
  add("drive", joined(driven, ", "));
  add("with", finishing_of(scene.finishing));
  return text;
}

}  // namespace plunge
