#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "scene/model/load.h"
#include "scene/palettes/looks.h"
#include "scene/syntax/values.h"
#include "video/job/look_sheet.h"

namespace plunge {
namespace {

// For a sheet with no scene: a minibrot among spirals, so that every look has something to show.
constexpr std::string_view kSampleView =
    "keyframes: [{center: [-0.7436423016578859, 0.1318265198125947], radius: 5e-6}]";

void print_look(const Arguments& arguments) {
  for (const char* other : {"SCENE", "--output"})
    if (arguments.has(other)) arguments.refuse("--show", "it only prints, and takes no scene or output");
  const NamedLook* look = read_named_look(arguments, "--show");
  fmt::print("# {}: {}{}", look->name, look->description, look->yaml);
}

void write_look_sheet(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  const Scene scene = arguments.has("SCENE") ? open_and_warn(arguments) : parse_scene(kSampleView, "looks", {});
  const double end = scene.keyframes.back().time, time = read_time(arguments, "--time").value_or(end);
  if (time > end) arguments.refuse("--time", "give a time up to the last keyframe's, " + time_text(end));
  write_sheet(arguments, scene, ".looks.png",
              [&] { return draw_look_sheet(scene, time, read_size(arguments), Progress().task()); });
}

void run_looks(const Arguments& arguments) {
  if (arguments.has("--show")) return print_look(arguments);
  if (arguments.has("SCENE") || arguments.has("--output")) return write_look_sheet(arguments);
  for (const char* option : {"--time", "--size"})
    if (arguments.has(option)) arguments.refuse(option, "it applies to a sheet, so give a scene or --output too");
  for (const NamedLook& look : named_looks()) fmt::print("{:<12}{}\n", look.name, look.description);
}

const bool kLooksRegistered = add_command({
    .name = "looks",
    .order = 30,
    .summary = "List the built-in looks, or draw a scene in each of them",
    .options = {{"SCENE", "", "Draw a sheet of the looks at this scene's view"},
                {"--output", "OUT", "The sheet, a .png (default: the scene's name with .looks.png)", 'o'},
                {"--time", "T", "The moment to draw (default: the last keyframe's)"},
                {"--size", "WxH", "Of each picture (default: 180 pixels on its shorter side)"},
                {"--show", "NAME", "Print a look's layers, to copy into a scene and change"},
                threads_option()},
    .examples = {{"looks dive.yaml", "Write dive.looks.png"}, {"looks --show silk", "Print how the look silk is made"}},
    .run = run_looks,
});

}  // namespace
}  // namespace plunge
