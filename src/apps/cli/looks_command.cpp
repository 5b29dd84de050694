#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "core/base/text.h"
#include "scene/model/load.h"
#include "scene/palettes/looks.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/values.h"
#include "video/encode/png.h"
#include "video/film/outputs.h"
#include "video/job/look_sheet.h"

namespace plunge {
namespace {

// For a sheet with no scene: a minibrot among spirals, so that every look has something to show.
constexpr std::string_view kSampleView =
    "keyframes: [{center: [-0.7436423016578859, 0.1318265198125947], radius: 5e-6}]";

void print_look(const Arguments& arguments) {
  for (const char* other : {"SCENE", "--output"})
    if (arguments.has(other)) arguments.refuse("--show", "it only prints, and takes no scene or output");
  const auto look = std::ranges::find(named_looks(), squeezed(arguments["--show"]),
                                      [](const NamedLook& each) { return squeezed(each.name); });
  if (look == named_looks().end()) arguments.refuse("--show", did_you_mean(arguments["--show"], look_names()));
  fmt::print("# {}: {}{}", look->name, look->description, look->yaml);
}

void write_look_sheet(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  const Scene scene =
      arguments.has("SCENE") ? open_and_warn(arguments["SCENE"]) : parse_scene(kSampleView, "looks", {});
  const std::optional<double> time = parse_time(arguments["--time"]);
  const double end = scene.keyframes.back().time;
  if (arguments.has("--time") && (!time || *time > end))
    arguments.refuse("--time",
                     fmt::format("give seconds, m:ss or h:mm:ss, up to the last keyframe's {}", time_text(end)));
  const std::filesystem::path output =
      arguments.text("--output").value_or(default_output(scene, {}).replace_extension(".looks.png"));
  if (lower_case(output.extension().string()) != ".png") arguments.refuse("--output", "name a .png");
  check_writable(output, scene.inputs);
  write_file(output, encode_png(draw_look_sheet(scene, time.value_or(end), read_size(arguments), Progress().task())));
  log_info("wrote " + output.string());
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
