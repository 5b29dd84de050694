#include "video/resume/upgrade.h"

#include <fmt/format.h>

#include "core/base/files.h"
#include "core/base/text.h"
#include "scene/edit/scene_editor.h"
#include "scene/model/load.h"
#include "scene/palettes/files.h"
#include "scene/syntax/values.h"
#include "video/film/wording.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kSettingsOf1_0 =
    "plain_colours plain_samples medium_preset side_by_side short_segments drifting_holds any_fonts";

std::string text_of_file(const fs::path& file) {
  return without_paste_marks(decode_text(read_file(file, kLargestTextFile), file.string()));
}

// Of a location's colours, only those of Kalles Fraktaler carry over: its ring, placed only by its standard method.
void drop_imported_look(const Scene& scene, bool is_kalles, SceneEditor& editor) {
  const TextTree tree = parse_key_lines(is_kalles ? text_of_file(scene.name) : "", scene.name);
  const Record file(tree, scene.name);
  const double cycle = file["Colors"] ? kKallesRing * file["IterDiv"].number(1, -1e15, 1e15) : 0;
  const bool is_placed = cycle >= 1e-3 && cycle <= 1e18 && file["ColorMethod"].number(0) == 0;
  editor.set({"keyframes", "1", "palette_size"}, is_placed ? fmt::to_string(cycle) : "auto");
  editor.set({"keyframes", "1", "palette_offset"},
             fmt::to_string(is_placed ? file["ColorOffset"].number(0) / kKallesRing : 0));
  editor.set({"lighting"}, file["Slopes"].flag() ? "true" : "false");
  editor.erase({"layers"});
  if (!file["Colors"]) editor.erase({"palette"});
  if (!is_kalles) editor.erase({"inside"});
}

// An Ultra Fractal gradient has straight blends, even if it asks for smooth ones.
void straighten_gradient(const Scene& scene, SceneEditor& editor) {
  const std::shared_ptr<const TextTree> root = parse_yaml(editor.text(), scene.name);
  const Record palette = Record(*root, scene.name)["palette"];
  const std::string name = palette.is_list() ? "" : palette.text();
  const size_t mark = lower_case(name).rfind(".ugr");
  if (mark == std::string::npos) return;
  const fs::path file = scene.folder / replaced(name.substr(0, mark + 4), "\\", "/");
  if (std::error_code error; !fs::is_regular_file(file, error)) return;
  const std::string straight = replaced(lower_case(text_of_file(file)), "smooth=", "");
  const std::string entry = name.substr(std::min(name.size(), mark + 5));
  std::string stops;
  for (const auto& [position, colour] : parse_palette_file(straight, file.string(), entry).stops)
    stops += fmt::format(R"({}{{at: {}, color: "{}"}})", stops.empty() ? "" : ", ", position, colour_text(colour));
  editor.set({"palette"}, "[" + stops + "]");
}

// Writes the colours that other programs' files once gave into the scene's text, and reads that again.
void use_plain_colours(Scene& scene) {
  const std::string extension = lower_case(fs::path(scene.name).extension().string());
  const bool is_location = extension == ".kfr" || extension == ".ini" || extension == ".loc";
  if (!is_location && lower_case(scene.text).find(".ugr") == std::string::npos) return;
  SceneEditor editor(without_paste_marks(scene.text), scene.name);
  is_location ? drop_imported_look(scene, extension == ".kfr", editor) : straighten_gradient(scene, editor);
  Scene plain = parse_scene(editor.text(), scene.name, scene.folder);
  plain.text = std::move(scene.text);
  plain.inputs = std::move(scene.inputs);
  plain.song = std::move(scene.song);
  scene = std::move(plain);
}

struct KeptSetting {
  std::string_view name;
  void (*apply)(Scene&);
};

// A release that changes a default adds a row that gives the old one. What a scene names itself comes first.
constexpr auto kKeptSettings = std::to_array<KeptSetting>({
    {"plain_colours", use_plain_colours},
    {"plain_samples", [](Scene& scene) { scene.render.prefilter = scene.render.prefilter.value_or(false); }},
    {"medium_preset", [](Scene& scene) { scene.video.preset = scene.video.preset.value_or("medium"); }},
    {"side_by_side",
     [](Scene& scene) {
       if (scene.julia_view == JuliaView::kBeside) scene.julia_view = JuliaView::kSideBySide;
     }},
    {"short_segments", [](Scene& scene) { scene.video.joins_short_segments = false; }},
    {"drifting_holds", [](Scene& scene) { scene.steady_holds = false; }},
    {"any_fonts", [](Scene& scene) { scene.finishing.pins_usual_fonts = false; }},
});

}  // namespace

// Release 1.0.0 wrote no `edition` line, and 1.1.0 wrote "edition 1" when it carried that work on.
std::string upgraded_record(std::string text) {
  if (text.find("\nsettings") != std::string::npos) return text;
  return fmt::format("{}settings {}\n", text, text.find("\nedition 2") == std::string::npos ? kSettingsOf1_0 : "");
}

Scene with_settings(Scene scene, std::string_view settings) {
  for (const std::string_view name : words(settings)) {
    const auto* const setting = std::ranges::find(kKeptSettings, name, &KeptSetting::name);
    if (setting == kKeptSettings.end())
      throw InputError(fmt::format("a newer plunge has worked on this render, with the setting '{}'", excerpt(name)));
    setting->apply(scene);
  }
  return scene;
}

RenderRequest with_kept_settings(RenderRequest request) {
  if (const auto begun = WorkFolder(output_of(request), request.resources).nearest_record(RunRecord::of(request))) {
    request.kept_settings = begun->settings;
    request.scene = with_settings(std::move(request.scene), begun->settings);
  }
  return request;
}

void note_kept_settings(std::string_view settings, const WorkFolder& work, const Watcher& watcher) {
  if (settings.empty()) return;
  watcher.note(
      fmt::format("plunge 1.0.0 began this render, so it finishes with that release's look and encoder settings; "
                  "to start again with today's, remove {}",
                  work.path().string()));
}

void note_unsound(int64_t count, std::string_view noun, const Watcher& watcher) {
  if (count > 0)
    watcher.note(counted(count, noun) + " from plunge 1.1.0 or earlier may be wrong, and must be computed again");
}

std::vector<Scene> earlier_readings(Scene scene) {
  // Their marks left out the inputs, and so say nothing of the palettes that keyframes name.
  const auto names_a_look = [](const Keyframe& keyframe) { return keyframe.look != nullptr; };
  if (std::ranges::any_of(scene.keyframes, names_a_look)) return {};
  scene.inputs = {};
  try {
    return {scene, with_settings(scene, kSettingsOf1_0)};
  } catch (const InputError&) {
    return {scene};  // Release 1.0.0 could not read it, and so finished no film of it.
  }
}

}  // namespace plunge
