// The commands for a render that is long, or shared among machines.
#include <fmt/format.h>

#include <cstdlib>

#include "apps/cli/render_options.h"
#include "core/base/platform.h"
#include "video/cluster/slurm.h"
#include "video/cluster/slurm_array.h"
#include "video/film/film.h"
#include "video/film/outputs.h"
#include "video/film/wording.h"
#include "video/job/merge.h"
#include "video/job/queue.h"
#include "video/job/status.h"
#include "video/job/unfinished_render.h"
#include "video/resume/upgrade.h"
#include "video/resume/work_folder.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

// Of a render that was started with the same -o and --work, alone or in a queue.
RenderRequest read_earlier_request(const Arguments& arguments) {
  const RenderRequest options = read_render_options(arguments);
  const auto request_with = [&](const std::vector<std::string>& overrides) {
    RenderRequest request = options;
    request.scene = open_and_warn(arguments["SCENE"], overrides);
    return names_a_queue_folder(request.output) ? queued_request(request.scene, request) : request;
  };
  const RenderRequest request = request_with(options.variant.overrides);
  const std::vector<std::string> recorded = with_recorded_variant(request).variant.overrides;
  return recorded == options.variant.overrides ? request : request_with(recorded);
}

void status(const Arguments& arguments) {
  const ThreadLimit limit(0);
  const RenderStatus found = render_status(read_earlier_request(arguments), Progress().task());
  fmt::print("{}", found.text());
}

void merge(const Arguments& arguments) {
  const ThreadLimit limit(0);
  const auto join = arguments.has("--partial") ? merge_partial : merge_shares;
  const fs::path output = join(read_earlier_request(arguments), watcher_on(Progress()));
  log_info("wrote " + output.string());
}

// This very program, with the options that were given here. Paths are absolute, as a task may start elsewhere.
Words command_line(const std::string& command, const Arguments& arguments, const std::vector<Option>& options,
                   const fs::path& output) {
  Words words = {platform::program_path(), command, fs::absolute(arguments["SCENE"]), "--output", output};
  for (const Option& option : options) {
    if (!arguments.has(option.name) || option.name == "--output") continue;
    words.push_back(option.name);
    const std::string value = arguments[option.name];
    if (!option.value.empty()) words.push_back(option.value == "DIR" ? fs::absolute(value).string() : value);
  }
  for (const std::string& change : arguments.all("--set")) words.push_back("--set=" + change);
  return words;
}

int64_t shards_that_fit(int64_t wanted) {
  const int64_t most = largest_slurm_array().value_or(wanted);
  if (most == 0) throw std::runtime_error("this cluster takes no array jobs; run `plunge render` in a job instead");
  if (most < wanted) {
    log_warning(fmt::format("this cluster's MaxArraySize allows {}, not {}; more --threads make up for that",
                            counted(most, "shard"), wanted));
  }
  return std::min(wanted, most);
}

// From the options, which win, or from the environment. Neither is left to reach the merge job.
std::optional<std::string> take_user_array(Words& options) {
  std::optional<std::string> value = take_array_option(options);
  if (const char* const inherited = std::getenv(kArrayVariable); inherited != nullptr && !value) value = inherited;
  unsetenv(kArrayVariable);
  return value;
}

void submit(const Arguments& arguments) {
  constexpr int64_t kUsualShards = 16;
  RenderRequest request = with_kept_settings(read_request(arguments));
  request.shard = Shard();
  const FilmSpec spec(request);
  const WorkFolder checked(spec.output, request.resources);
  check_writable(spec);
  warn_of_encoder(spec.scene, spec.format);

  const fs::path output = fs::absolute(spec.output);
  const int64_t asked = arguments.integer("--shards", 1, kMostShards).value_or(kUsualShards);
  const int64_t shards = shards_that_fit(std::min<int64_t>(asked, std::ssize(spec.segment_ranges())));
  Words options = arguments.all("SBATCH_OPTION");
  const std::string array = array_value(take_user_array(options), asked, shards);
  const SlurmJob job{.name = "plunge " + fs::path(request.scene.name).stem().string(),
                     .render = command_line("render", arguments,
                                            all_of({film_options(), resource_options(), device_options()}), output),
                     .merge = command_line("merge", arguments, film_options(), output),
                     .shards = shards,
                     .array = array,
                     .threads = arguments.integer("--threads", 1, 4096).value_or(0),
                     .logs = output.native() + ".logs",
                     .options = options};
  if (arguments.has("--dry-run")) return fmt::print("{}", slurm_script(job));
  const SlurmIds ids = submit_to_slurm(job);
  log_info(fmt::format("queued {} as job {}, and their merge as job {}; logs go to {}", counted(job.shards, "shard"),
                       ids.array, ids.merge, job.logs.string()));
  fmt::print("{} {}\n", ids.array, ids.merge);
}

const bool kStatusRegistered = add_command({
    .name = "status",
    .order = 70,
    .summary = "Show a render's frames done, time spent and left, and missing shards",
    .description = "Give the -o and --work that the render has. Its size and other options are read from the work "
                   "folder unless one is given here.",
    .options = all_of({{scene_option()}, film_options()}),
    .examples = {{"status dive.yaml", "See how far dive.mp4 is"}},
    .run = status,
});

const bool kMergeRegistered = add_command({
    .name = "merge",
    .order = 72,
    .summary = "Join the shards of a render into its video",
    .description = "Give the -o and --work that the shards had. It fails, and names them, if any are missing.",
    .options = all_of({{scene_option()},
                       film_options(),
                       {{"--partial", "", "Join what is finished so far, even while the render goes on"}}}),
    .examples = {{"merge dive.yaml", "Write dive.mp4, and clear its work folder"},
                 {"merge dive.yaml --partial", "Write dive.partial.mp4"}},
    .run = merge,
});

const bool kSubmitRegistered = add_command({
    .name = "submit",
    .order = 74,
    .summary = "Render on a Slurm cluster, as an array job and a merge",
    .description = "The nodes must see this program, the scene and the output's folder under the same names. A task "
                   "that is killed or requeued carries on, and so does the same command. It prints the two jobs' ids.",
    .options = all_of({{scene_option(),
                        {.name = "SBATCH_OPTION", .help = "After --, options for sbatch", .repeated = true},
                        {"--shards", "N", "Tasks in the array (default: 16)"},
                        {"--threads", "N", "Processors for each task (default: Slurm's)"},
                        {"--dry-run", "", "Print the sbatch commands, and submit nothing"}},
                       film_options(),
                       resource_options(),
                       device_options()}),
    .examples = {{"submit eye.yaml --shards 64 --threads 16 -- --partition=long --time=8:00:00 --mem=16G",
                  "Render on 1024 processors"}},
    .run = submit,
});

}  // namespace
}  // namespace plunge
