#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "apps/cli/scene_output.h"
#include "authoring/compose/compose.h"
#include "authoring/compose/subjects.h"
#include "authoring/import/import.h"
#include "core/base/text.h"
#include "scene/model/choices.h"
#include "scene/model/load.h"
#include "scene/palettes/looks.h"
#include "scene/syntax/spelling.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

// The files that a scene names lie relative to it, so they must also be found from the folder that it is written to.
Scene scene_to_carry_on(const Arguments& arguments, const std::filesystem::path& folder) {
  const std::string file = arguments["SCENE"];
  Scene scene = open_and_warn(arguments);
  if (arguments.text("--output").value_or("-") == "-") return scene;
  try {
    Scene moved = parse_scene(scene.text, file, folder);
    moved.inputs = scene.inputs;
    moved.song = scene.song;
    return moved;
  } catch (const InputError& error) {
    arguments.refuse("--output", fmt::format("the scene's files would not be found from there; write it beside {} ({})",
                                             file, error.what()));
  }
}

compose::Request read_compose_request(const Arguments& arguments) {
  const std::filesystem::path output = arguments["--output"];
  if (is_importable(output)) arguments.refuse("--output", "a scene is YAML; give a name that ends in .yaml");
  constexpr int64_t kFreshSeeds = 1'000'000;
  compose::Request request;
  request.seed = arguments.integer("--seed", 0, std::numeric_limits<int64_t>::max())
                     .value_or(std::random_device()() % kFreshSeeds);
  if (const auto name = arguments.text("--style")) {
    request.style = compose::style_named(*name);
    if (!request.style) arguments.refuse("--style", did_you_mean(*name, names_in(compose::kStyles)));
  }
  if (const NamedLook* look = read_named_look(arguments, "--look")) request.look = look->name;
  if (const auto name = arguments.text("--formula")) {
    if (arguments.has("SCENE")) arguments.refuse("--formula", "a scene that is carried on has a formula of its own");
    const std::vector<std::string_view> names = compose::subject_names();
    const auto found = std::ranges::find(names, squeezed(*name), squeezed);
    if (found == names.end()) arguments.refuse("--formula", did_you_mean(*name, names));
    request.formula = *found;
  }
  request.size = read_size(arguments);
  request.liveliness = arguments.number("--lively", 0, 3).value_or(1);
  request.duration = read_time(arguments, "--duration");
  if (arguments.has("--music")) {
    request.music_name = music_option_for_scene(arguments);
    request.music = Music{.file = arguments["--music"]};
  }
  if (arguments.has("SCENE")) {
    request.scene = scene_to_carry_on(arguments, output.parent_path());
    // The zoom that leads to a location is only what importing adds.
    if (is_importable(arguments["SCENE"])) request.beginning = compose::Beginning::kLastView;
  }
  return request;
}

void run_compose(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  const compose::Request request = read_compose_request(arguments);
  const compose::Composition composition = compose::compose(request, Progress().task());
  for (const std::string& warning : composition.warnings) log_warning(warning);
  log_info(fmt::format("seed {}: {}", request.seed, composition.summary));
  write_scene(arguments.text("--output").value_or("-"), composition.yaml,
              request.scene ? request.scene->inputs : InputFiles());
}

const bool kComposeRegistered = add_command({
    .name = "compose",
    .order = 11,
    .summary = "Find a film worth watching, and write its scene",
    .description = "The seed picks a fractal, colours, and a way through shapes that double and double again. Given a "
                   "scene, the film goes on from its last view. With music, the camera drifts in the quiet parts and "
                   "rushes in the loud ones, and shapes arrive on the first beats of bars.",
    .options = {{.name = "SCENE", .help = "A scene or a location to carry on from"},
                {"--output", "OUT", "The scene to write; by default, stdout", 'o'},
                {"--seed", "N", "The same seed gives the same scene; by default, a new one each time"},
                {"--duration", "TIME", "The film's length; by default, the music's or two minutes"},
                {"--music", "FILE", "Add this sound track, and keep time with it"},
                {"--style", "NAME", joined(names_in(compose::kStyles), ", ") + "; by default, the seed chooses"},
                {"--formula", "NAME", joined(compose::subject_names(), ", ") + "; by default, the seed chooses"},
                {"--look", "NAME", "A built-in look; by default, the seed chooses one and makes its palettes"},
                {"--lively", "N", "How strongly the colours follow the music, from 0 to 3; by default, 1"},
                {"--size", "WxH", "The picture's size, which the shapes are framed and turned for"},
                threads_option()},
    .examples = {{"compose --music song.mp3 -o film.yaml", "Compose a film for a song"},
                 {"compose --style trees --seed 7 --duration 5:00 -o trees.yaml",
                  "Grow a tree, the same one each time"},
                 {"compose place.kfr -o onward.yaml", "Carry on from another program's location"}},
    .run = run_compose,
});

}  // namespace
}  // namespace plunge
