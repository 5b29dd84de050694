#include <fmt/format.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <random>

#include "apps/cli/render_options.h"
#include "apps/cli/signals.h"
#include "apps/live/live.h"
#include "core/base/files.h"
#include "core/base/platform.h"
#include "core/base/process.h"
#include "core/base/text.h"
#include "scene/syntax/values.h"
#include "video/encode/y4m.h"
#include "video/film/outputs.h"

namespace plunge {
namespace {

live::Settings read_live_settings(const Arguments& arguments) {
  constexpr int kLargestLiveSide = 8192, kSmallestLiveSide = 16;
  live::Settings settings;
  const Size size = settings.size = read_size(arguments).value_or(settings.size);
  if (size.width % 2 != 0 || size.height % 2 != 0 || size.shorter() < kSmallestLiveSide ||
      std::max(size.width, size.height) > kLargestLiveSide)
    arguments.refuse("--size", fmt::format("give even sides from {} to {}", kSmallestLiveSide, kLargestLiveSide));
  if (arguments.has("--fps")) {
    settings.fps = parse_frame_rate(arguments["--fps"]).value_or(FrameRate{0, 1});
    if (settings.fps.per_second() < 1 || settings.fps.per_second() > 240)
      arguments.refuse("--fps", "give a frame rate from 1 to 240");
  }
  settings.speed = arguments.number("--speed", 0.05, 4).value_or(settings.speed);
  settings.seed = arguments.integer("--seed", 0, INT64_MAX).value_or(std::random_device()() % 1'000'000);
  if (const NamedLook* look = read_named_look(arguments, "--look")) settings.look = look->name;
  if (arguments.has("--cpu")) {
    const double percent = parse_number(replaced(arguments["--cpu"], "%", "")).value_or(Decimal()).to_double();
    if (percent < 1 || percent > 100) arguments.refuse("--cpu", "give a percentage from 1 to 100");
    settings.processors = percent / 100 * allowed_threads();
  }
  settings.seconds = read_time(arguments, "--duration", 0.001);
  return settings;
}

// Streams Y4M until the reader closes its end, which is the usual way to stop.
live::Stats stream_to(int descriptor, const std::string& name, const live::Settings& settings) {
  std::signal(SIGPIPE, SIG_IGN);
  platform::widen_pipe(descriptor);
  std::optional<Y4mStream> stream;
  const auto show = [&](const PixelBuffer& frame) {
    try {
      if (!stream) stream.emplace(descriptor, name, VideoFormat{.size = settings.size, .fps = settings.fps});
      stream->add(frame);
      return true;
    } catch (const std::system_error& error) {
      if (error.code() != std::errc::broken_pipe) throw;
      return false;
    }
  };
  const auto on_dive = [](std::string_view scene) { log_info(fmt::format("diving to {}", scene)); };
  log_info(fmt::format("the seed is {}", settings.seed));
  return live::play(settings, {show, on_dive, log_warning}, {interruption()});
}

std::unique_ptr<FedProgram> start_mpv(const Words& more_options) {
  // Y4M cannot state its colours. With a cache, mpv would store frames for as long as it is paused. With no
  // graphics card it would choose its SDL output, which ignores --wid, and plays unseen where there is no display.
  Words command{"mpv",
                "--title=plunge",
                "--msg-level=all=error,vo=fatal",
                "--input-terminal=no",
                "--vo=gpu,wlshm,x11",
                "--cache=no",
                "--keep-open=no",
                "--demuxer-lavf-format=yuv4mpegpipe",
                "--vf-add=format=colormatrix=bt.709"};
  command.insert(command.end(), more_options.begin(), more_options.end());
  // Not stdin, which mpv 0.35 loses when it probes for a graphics card and finds none.
  command.push_back(fmt::format("fd://{}", FedProgram::kSpareInput));
  try {
    return std::make_unique<FedProgram>(command);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::no_such_file_or_directory) throw;
    throw std::runtime_error(
        "`plunge live` plays in mpv, which is not installed. Install it, as with `sudo apt install mpv`, or stream to "
        "another player, as with `plunge live -o - | ffplay -`");
  }
}

live::Stats play_in_mpv(const Words& options, const live::Settings& settings) {
  const std::unique_ptr<FedProgram> mpv = start_mpv(options);
  live::Stats stats;
  {
    const std::stop_callback on_stop(interruption(), [&mpv] { mpv->stop(); });  // It may be paused, and not reading.
    stats = stream_to(mpv->input(), "mpv", settings);
  }
  if (!mpv->finish() && !interruption().stop_requested())
    throw std::runtime_error("mpv failed. It needs a display; without one, stream with `-o -`");
  return stats;
}

// XScreenSaver's preview adds "--window-id 0x..." at the very end of the command, and so perhaps after "--".
Words mpv_options(const Arguments& arguments) {
  Words options = arguments.all("MPV_OPTION");
  std::optional<std::string> window = arguments.text("--window-id");
  if (const size_t count = options.size();
      count >= 2 && (options[count - 2] == "--window-id" || options[count - 2] == "-window-id")) {
    window = options.back();
    options.resize(count - 2);
  }
  if (!window) return options;
  char* end = nullptr;
  const uint64_t number = std::strtoull(window->c_str(), &end, 0);
  if (window->empty() || *end != '\0')
    throw InputError(fmt::format("--window-id \"{}\": give a window's number, such as 0x1e00007", excerpt(*window)));
  options.push_back(fmt::format("--wid={}", number));
  // Outside XScreenSaver's own window, the manual's command leaves this one with no value, which mpv refuses.
  std::erase(options, "--wid=");
  return options;
}

void run_live(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  const live::Settings settings = read_live_settings(arguments);
  const bool streams = arguments.has("--output");
  if (streams && arguments["--output"] != "-")
    arguments.refuse("--output", "it can only be -, for stdout; `plunge compose` makes a film to keep");
  if (streams && isatty(STDOUT_FILENO) != 0) arguments.refuse("--output", "stdout is a terminal; pipe it to a player");
  const Words options = mpv_options(arguments);
  for (const std::string& option : options)
    if (streams || !option.starts_with('-'))
      throw InputError(
          fmt::format("plunge live: \"{}\" was not expected; only options for mpv can follow --, and not "
                      "with -o",
                      excerpt(option)));
  if (arguments.has("--stats")) check_writable(arguments["--stats"], {});
  const live::Stats stats = streams ? stream_to(STDOUT_FILENO, "stdout", settings) : play_in_mpv(options, settings);
  if (arguments.has("--stats")) write_file(arguments["--stats"], stats.json());
  Task{interruption()}.check();
}

const bool kLiveRegistered = add_command({
    .name = "live",
    .order = 48,
    .summary = "Zoom for ever, in real time, to places that are found on the way",
    .description = "It plays in mpv, and lowers its sharpness as far as it must to hold the frame rate. When a dive "
                   "grows too costly, it fades to a new one.",
    .options = {{.name = "MPV_OPTION", .help = "After --, options to pass on to mpv", .repeated = true},
                {"--output", "-", "Stream Y4M to stdout, instead of playing", 'o'},
                {"--seed", "N", "Decides the places and looks (default: by chance)"},
                {"--size", "WxH", "Of the frames (default: 1280x720)"},
                {"--fps", "N", "Frames a second (default: 30)"},
                {"--speed", "N", "Octaves a second (default: 0.5)"},
                {"--look", "NAME", "One built-in look for every dive"},
                {"--cpu", "PERCENT", "The most to use of all the processors, or of --threads"},
                {"--duration", "TIME", "Stop after this long"},
                {"--window-id", "ID", "Play in this X11 window, as XScreenSaver's preview asks"},
                {"--stats", "FILE", "At the end, write the frame counts, sharpness and memory as JSON"},
                threads_option()},
    .examples = {{"live -- --fs", "Fill the screen"},
                 {"live --cpu 20 --speed 0.2", "Zoom slowly, on a fifth of the processor"},
                 {"live -o - | ffplay -", "Stream to another player"}},
    .run = run_live,
});

}  // namespace
}  // namespace plunge
