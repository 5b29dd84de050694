#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "apps/cli/signals.h"
#include "scene/plan/advice.h"
#include "video/encode/format.h"
#include "video/encode/music.h"
#include "video/estimate/estimate.h"
#include "video/estimate/flashes.h"

namespace plunge {
namespace {

// A size that suits no video is still good for stills and PNG frames, so it is only a warning.
void warn_of_format(const Scene& scene) {
  if (scene.keyframes.size() == 1) return;
  try {
    warn_of_encoder(scene, video_format("film" + usual_extension(scene.video), scene.video));
  } catch (const InputError& error) {
    log_warning(error.what());
  }
}

void run_check(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  for (const std::string& file : arguments.all("SCENE")) {
    const Scene scene = open_and_warn(file, arguments.all("--set"));
    if (scene.finishing.music) check_music(*scene.finishing.music);
    warn_of_looks(scene);
    warn_of_format(scene);
    if (const std::optional<std::string> flashes = flash_warning(scene, Task{interruption()})) log_warning(*flashes);
    fmt::print("{}", scene_summary(scene));
    if (!arguments.has("--estimate")) continue;
    const Estimate estimate = estimate_render(scene, Progress().task());
    fmt::print("{}", estimate.text());
    if (estimate.warning) log_warning(file + ": " + *estimate.warning);
  }
}

const bool kCheckRegistered = add_command({
    .name = "check",
    .order = 20,
    .summary = "Validate a scene, sum it up, and warn of what will look bad",
    .description = "It renders nothing, and without --estimate it answers at once at any depth.",
    .options = {{.name = "SCENE", .help = "One or more scenes", .required = true, .repeated = true},
                {"--estimate", "", "Probe the zoom, and predict the render's time, memory and disk"},
                threads_option()},
    .examples = {{"check dive.yaml", "Find mistakes"}, {"check dive.yaml --estimate", "See how long it will take"}},
    .run = run_check,
});

}  // namespace
}  // namespace plunge
