#include <fmt/format.h>

#include <cmath>

#include "apps/cli/render_options.h"
#include "core/base/text.h"
#include "video/music/analysis.h"
#include "video/music/snap.h"

namespace plunge {
namespace {

Music music_named(const Arguments& arguments) {
  const std::filesystem::path file = arguments["MUSIC"];
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".yaml" || extension == ".yml") return music_of(open_and_warn(file, arguments.all("--set")));
  if (arguments.has("--set")) arguments.refuse("--set", "it changes a scene, so name one");
  return {.file = file};
}

void run_beats(const Arguments& arguments) {
  const Music music = music_named(arguments);
  const Song song = analyse_song(music, {}, Progress().task());
  if (const std::optional<std::string> lack = lack_of_beat(song, music)) log_warning(*lack);
  std::string table = "time,strength,bar,section\n";
  for (const Beat& beat : song.beats)
    table += fmt::format("{:.3f},{:.3f},{},{}\n", beat.time, beat.strength, std::floor(beat.bars),
                         song.section_at(beat.time));
  fmt::print("{}", table);
  if (song.beats.size() < 2) return;
  const Beat &first = song.beats.front(), &last = song.beats.back();
  log_info(fmt::format("{} beats, at a mean tempo of {:.2f} a minute", song.beats.size(),
                       60 * (last.beats - first.beats) / (last.time - first.time)));
}

const bool kBeatsRegistered = add_command({
    .name = "beats",
    .order = 23,
    .summary = "List the beats, bars and sections of a piece of music",
    .description = "It prints a table as CSV, with a row for each beat. Bars and sections are counted from 0.",
    .options = {{.name = "MUSIC", .help = "A sound file, or a scene that has music", .required = true}, set_option()},
    .examples = {{"beats song.mp3", "List a song's beats"},
                 {"beats film.yaml", "List them in the film's time, with the scene's tempo and first beat"}},
    .run = run_beats,
});

}  // namespace
}  // namespace plunge
