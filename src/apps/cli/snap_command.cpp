#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "apps/cli/scene_output.h"
#include "scene/model/load.h"
#include "video/film/wording.h"
#include "video/music/analysis.h"
#include "video/music/snap.h"

namespace plunge {
namespace {

std::string snapped_yaml(const Scene& scene) {
  const Music& music = music_of(scene);
  const Song song = analyse_song(music, {}, Progress().task());
  if (const std::optional<std::string> lack = lack_of_beat(song, music)) {
    log_warning(*lack + ", so the keyframes keep their times");
    return scene.text;
  }
  SnappedScene snapped = snap_scene(scene, song.beats);
  for (const std::string& warning : snapped.warnings) log_warning(warning);
  log_info(fmt::format("found {}, and moved {}", counted(std::ssize(song.beats), "beat"),
                       counted(snapped.moved, "keyframe")));
  return std::move(snapped.yaml);
}

void run_snap(const Arguments& arguments) {
  const Scene scene = open_and_warn(arguments);
  const std::string yaml = snapped_yaml(scene);
  const std::filesystem::path output = arguments.text("--output").value_or("-");
  write_scene(output, yaml, scene.inputs);
  try {
    if (output != "-") parse_scene(yaml, output.string(), output.parent_path());
  } catch (const InputError& error) {
    log_warning(error.what());  // In another folder, it may not find the files that it names.
  }
}

const bool kSnapRegistered = add_command({
    .name = "snap",
    .order = 24,
    .summary = "Move a scene's keyframes to the nearest beats of its music",
    .description = "It writes plain times into the scene, and leaves its comments and all other values as they are.",
    .options = {scene_option(), {"--output", "OUT", "The scene to write, which may be SCENE; by default, stdout", 'o'}},
    .examples = {{"snap film.yaml -o film.yaml", "Snap in place, and keep the earlier scene as film.yaml.bak"}},
    .run = run_snap,
});

}  // namespace
}  // namespace plunge
