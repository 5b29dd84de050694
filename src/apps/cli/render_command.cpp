#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/storage/folder.h"
#include "video/encode/y4m.h"
#include "video/film/outputs.h"
#include "video/job/queue.h"

namespace plunge {
namespace {

void check_stats(const Arguments& arguments, const InputFiles& inputs) {
  if (!arguments.has("--stats")) return;
  const std::filesystem::path file = arguments["--stats"];
  // If its name is left out, the option takes that of a scene.
  if (lower_case(file.extension().native()) != ".json") arguments.refuse("--stats", "name a .json file");
  check_writable(file, inputs);
}

void save_stats(const Arguments& arguments, const RenderStats& stats) {
  if (arguments.has("--stats")) write_file(arguments["--stats"], stats.json());
}

void warn_of_render(const RenderRequest& request) {
  warn_of_looks(request.scene);
  const VideoFormat format = video_format(output_of(request), varied(request.scene, request.variant).video);
  warn_of_players(request.scene, format);
  if (format.container == Container::kY4m)
    log_info(fmt::format("Y4M cannot state its colour matrix, which is BT.709; give FFmpeg {}", kY4mColourFlags));
}

void render_one(const Arguments& arguments) {
  const RenderRequest request = read_request(arguments);
  check_stats(arguments, request.scene.inputs);
  warn_of_render(request);
  const RenderStats stats = render_video(request, watcher_on(Progress()));
  save_stats(arguments, stats);
  log_info(outcome_text(request, stats));
}

void render_several(const Arguments& arguments) {
  const RenderRequest common = read_render_options(arguments);
  const auto queue = make_queue(arguments.all("SCENE"), common,
                                [&](const std::string& file) { return open_and_warn(file, common.variant.overrides); });
  check_stats(arguments, inputs_of(queue));
  for (const RenderRequest& request : queue) warn_of_render(request);
  const bool had_work_folder = std::filesystem::exists(common.resources.work);
  const QueueResult result = render_queue(queue, watcher_on(Progress()));
  if (!had_work_folder) remove_if_empty(common.resources.work);
  save_stats(arguments, result.stats);
  if (result.failures.empty()) return;
  std::string message = fmt::format("{} of {} scenes failed", result.failures.size(), queue.size());
  for (const std::string& failure : result.failures) message += "\n  " + failure;
  throw std::runtime_error(message);
}

void run_render(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  const bool is_queue = arguments.all("SCENE").size() > 1 || names_a_queue_folder(arguments["--output"]);
  (is_queue ? render_several : render_one)(arguments);
}

const bool kRenderRegistered = add_command({
    .name = "render",
    .order = 40,
    .summary = "Render a scene to a video",
    .description = "Whatever stops it, the same command carries on, and the video is the same as from an unbroken run. "
                   "Several scenes are a queue: all are checked first, finished ones are skipped, a failure does not "
                   "stop the rest, and -o and --work name folders.",
    .options =
        all_of({{{.name = "SCENE",
                  .help = "One or more scenes, or files that `plunge import` reads",
                  .required = true,
                  .repeated = true}},
                film_options(),
                resource_options(),
                device_options(),
                {{"--shard", "I/N", "Render only share I of N, from 0, into the work folder; see `plunge merge`"},
                 threads_option(),
                 {"--stats", "FILE.json", "Write the frames, samples, time and memory that the run took"}}}),
    .examples = {{"render dive.yaml", "Write dive.mp4"},
                 {"render dive.yaml --draft", "Write a quick dive.draft.mp4"},
                 {"render dive.yaml --size 3840x2160 -o dive-4k.mkv --cache samples",
                  "Keep the samples for another palette"},
                 {"render dive.yaml -o - | mpv -", "Watch it as it is made"},
                 {"render *.yaml -o films/", "Work through a queue"}},
    .run = run_render,
});

}  // namespace
}  // namespace plunge
