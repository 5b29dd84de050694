#include <fmt/format.h>

#include "apps/cli/console.h"
#include "apps/cli/options.h"
#include "apps/cli/scene_output.h"
#include "authoring/import/import.h"
#include "core/base/text.h"
#include "video/film/wording.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

ImportOptions read_options(const Arguments& arguments) {
  ImportOptions options{.caption = decode_text(arguments["--caption"], "--caption"),
                        .job = arguments.integer("--job", 1, 1'000'000).value_or(1),
                        .scene_folder = fs::path(arguments["--output"]).parent_path()};
  options.duration = read_time(arguments, "--duration", 0.001);
  if (arguments.has("--music")) options.music = music_option_for_scene(arguments);
  return options;
}

void run_import(const Arguments& arguments) {
  const Imported imported = import_file(arguments["FILE"], read_options(arguments));
  for (const std::string& warning : imported.warnings) log_warning(warning);
  log_info(fmt::format("the film is {} long: {}{}", duration_text(imported.seconds), counted(imported.frames, "frame"),
                       arguments.has("--duration") ? "" : "; --duration sets another length"));
  write_scene(arguments.text("--output").value_or("-"), imported.yaml, imported.inputs);
}

const bool kImportRegistered = add_command({
    .name = "import",
    .order = 12,
    .summary = "Turn another program's location into a scene",
    .description = "Reads Kalles Fraktaler .kfr, Fraktaler 3 .f3.toml, rust-fractal .toml, DeepDrill .ini and .loc, "
                   "Fractadyne .fdn, leamare .json, XaoS .xpf and Fractint .par, and PNG and JPEG pictures that carry "
                   "a location or a "
                   "scene. The scene zooms from the whole set to that view.",
    .options = {{.name = "FILE", .help = "The location", .required = true},
                {"--output", "OUT", "The scene to write; by default, stdout", 'o'},
                {"--duration", "TIME", "The zoom's length; by default, a second an octave"},
                {"--music", "FILE", "Add this sound track"},
                {"--caption", "TEXT", "Add this title to the opening seconds"},
                {"--job", "N", "Which job of a leamare file, from 1"}},
    .examples = {{"import spiral.kfr -o spiral.yaml", "Write a scene to edit"},
                 {"import 'fract19.par#Zorro' -o zorro.yaml", "Choose an entry of a Fractint file"},
                 {"import spiral.kfr -o film.yaml --duration 2:30 --music song.mp3", "Fit the zoom to a song"}},
    .run = run_import,
});

}  // namespace
}  // namespace plunge
