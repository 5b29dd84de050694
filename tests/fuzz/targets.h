#pragma once

#include <fstream>
#include <stdexcept>
#include <string>

#include "authoring/import/import.h"
#include "core/base/error.h"
#include "fuzz/small_targets.h"
#include "scene/expression/band_limit.h"
#include "scene/expression/parser.h"
#include "scene/expression/sample_program.h"
#include "scene/model/load.h"
#include "scene/palettes/files.h"
#include "scene/plan/advice.h"
#include "scene/plan/timeline.h"
#include "support/scratch_folder.h"
#include "video/encode/png.h"

// Each folder of seeds/ is a target. Whatever its bytes, a reader must give a sound result or throw InputError.
namespace plunge {

inline void require(bool holds, const char* rule) {
  if (!holds) throw std::logic_error(rule);
}

inline void exercise(const Palette& palette) {
  require(std::ranges::is_sorted(palette.stops, {}, &Palette::Stop::position), "stops are in order");
  const auto in_range = [](double value) { return value >= 0 && value <= 1; };
  for (const Palette::Stop& stop : palette.stops)
    require(in_range(stop.position) && in_range(stop.colour.r) && in_range(stop.colour.g) && in_range(stop.colour.b),
            "stops lie from 0 to 1");
}

inline void exercise(const Scene& scene) {
  exercise(scene.look.palette());
  // Digits cost time in proportion to depth, which would only slow the search.
  for (const Keyframe& keyframe : scene.keyframes)
    if (keyframe.radius.value_or(1).exponent() < -100'000) return;
  // And expressions cost time in proportion to frames.
  if (is_driven(scene) && scene.keyframes.back().time * scene.video.fps.per_second() > 10'000) return;
  const Timeline timeline(scene);
  for (int i = 0; i <= 7; ++i) {
    const Frame frame = timeline.at(timeline.time_of((timeline.frame_count() - 1) * i / 7));
    const View& view = frame.view;
    require(view.deepest > 0 && view.deepest <= view.radius, "deepest is never above the radius");
    require(abs(view.offset) <= view.radius * View::kFarthestAnchor, "the anchor is near");
    require(frame.dwell >= 0 && std::isfinite(view.rotation + frame.palette_size), "values are sound");
  }
  scene_summary(scene);
  scene_warnings(scene);
}

inline void exercise(const Expression& expression) {
  const std::vector<double> times{0, 0.5, 1, 1.25};
  std::map<Digest, double> values;
  for (const Expression& part : expression.frame_parts())
    values[part.digest()] = part.of_frames(times, [&](const ExpressionInput&) { return std::vector(times); }).at(2);
  const Expression settled = expression.in_frame([&](const Digest& part) { return values.at(part); });
  require(settled.frame_parts().empty(), "a frame's formula does not depend on time");
  const std::array<float, 5> samples{-1e30F, -1, 0, 0.3F, NAN};
  ExpressionBuilder builder;
  const PatchSteps smoothed = band_limit(settled, builder, [&](const ExpressionInput& input) {
    return builder.input({input.name, {0}}, Varies::kBySample);
  });
  const SampleProgram program(builder, {smoothed.mean, smoothed.variance});
  std::vector<double> out;
  program.run(std::vector(program.inputs().size(), SampleProgram::Column{samples.data()}), samples.size(), out);
}

// A look file can be read only through a scene that names it.
inline Scene scene_with_look(std::string_view bytes) {
  static const ScratchFolder folder;
  std::ofstream(folder / "look.yaml", std::ios::binary) << bytes;
  return parse_scene("look: look.yaml\nkeyframes: [{}, {time: 1, look: neon}]", "input", folder.path(),
                     FileAccess::kInsideFolder);
}

// Whether the bytes were accepted.
inline bool run_target(const std::string& target, std::string_view bytes) {
  Imported imported;
  try {
    if (kSmallTargets.contains(target)) return kSmallTargets.at(target)(bytes);
    if (target == "scene" || target == "look") {
      exercise(target == "look" ? scene_with_look(bytes) : parse_scene(bytes, "input", {}, FileAccess::kNone));
      return true;
    }
    if (target == "expression") {
      const std::vector<ExpressionName> names{{"t"}, {"x", Varies::kBySample}, {"band", Varies::kByFrame, 2}};
      exercise(parse_expression(bytes, names));
      return true;
    }
    if (target == "map" || target == "ugr" || target == "ggr" || target == "kfp" || target.starts_with("palette")) {
      exercise(parse_palette_file(bytes, "input." + target));
      return true;
    }
    // No mutation of a PNG would pass its checksums, so the scene in it is what varies.
    imported =
        target == "still"
            ? import_bytes(encode_png(Picture({1, 1}), {.texts = still_texts(std::string(bytes), 1)}), "input.png")
            : import_bytes(bytes, "input." + target);
  } catch (const InputError&) {
    return false;
  }
  exercise(parse_scene(imported.yaml, "imported", {}, FileAccess::kNone));
  return true;
}

}  // namespace plunge
