// The commands that draw one picture.
#include "apps/cli/render_options.h"
#include "video/job/still.h"
#include "video/job/storyboard.h"

namespace plunge {
namespace {

void still(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  StillRequest request{.scene = open_and_warn(arguments),
                       .output = arguments["--output"],
                       .time = read_time(arguments, "--time"),
                       .size = read_size(arguments),
                       .bits = arguments["--bits"] == "16" ? 16 : 8,
                       .resources = read_resources(arguments),
                       .device = read_device(arguments)};
  if (arguments.has("--bits") && arguments["--bits"] != std::to_string(request.bits)) {
    arguments.refuse("--bits", "give 8 or 16");
  }
  const std::filesystem::path output = render_still(request, watcher_on(Progress()));
  log_info("wrote " + output.string());
}

void storyboard(const Arguments& arguments) {
  constexpr int kMostPanels = 1000;
  const ThreadLimit limit = limit_threads(arguments);
  StoryboardLayout layout{.columns = static_cast<int>(arguments.integer("--columns", 1, kMostPanels).value_or(0)),
                          .panel = read_size(arguments)};
  layout.panels = static_cast<int>(arguments.integer("--panels", 1, kMostPanels).value_or(layout.panels));
  const Scene scene = open_and_warn(arguments);
  write_sheet(arguments, scene, ".storyboard.png",
              [&] { return draw_storyboard(scene, layout, watcher_on(Progress())); });
}

const bool kStillRegistered = add_command({
    .name = "still",
    .order = 45,
    .summary = "Draw one moment of a scene as a PNG, or as raw counts",
    .description = "A picture of any size is drawn in bands, in under 1 GiB, and the same command carries on after an "
                   "interruption. A PNG carries its scene. A .npy is a float64 array of smooth counts at pixel "
                   "centres, infinite inside the set.",
    .options = all_of({{scene_option(),
                        {"--output", "OUT", "A .png or a .npy (default: the scene's name with .png)", 'o'},
                        {"--time", "T", "In seconds or m:ss (default: the last keyframe's)"},
                        {"--size", "WxH", "In place of the scene's size"},
                        {"--bits", "8|16", "For each colour of a PNG (default: 8)"},
                        {"--work", "DIR", "Holds a slow picture until it is finished (default: OUT.work)"}},
                       resource_options(),
                       device_options(),
                       {threads_option()}}),
    .examples = {{"still dive.yaml -o end.png", "Draw the last keyframe"},
                 {"still dive.yaml --time 0:42 --size 30000x20000 --bits 16 -o poster.png", "Make a poster"},
                 {"still dive.yaml -o counts.npy", "Get the counts for NumPy"}},
    .run = still,
});

const bool kStoryboardRegistered = add_command({
    .name = "storyboard",
    .order = 30,
    .summary = "Draw a labelled contact sheet of the whole zoom",
    .options = {scene_option(),
                {"--output", "OUT", "A .png (default: the scene's name with .storyboard.png)", 'o'},
                {"--panels", "N", "Pictures, at even times (default: 24)"},
                {"--columns", "N", "Pictures in a row"},
                {"--size", "WxH", "Of each picture (default: 180 pixels on its shorter side)"},
                threads_option()},
    .examples = {{"storyboard dive.yaml", "Write dive.storyboard.png"}},
    .run = storyboard,
});

}  // namespace
}  // namespace plunge
