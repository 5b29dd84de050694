#include "apps/cli/render_options.h"

#include <fmt/format.h>

#include "authoring/import/import.h"
#include "core/base/text.h"
#include "scene/plan/advice.h"
#include "scene/syntax/values.h"
#include "video/encode/devices.h"
#include "video/encode/png.h"
#include "video/film/outputs.h"
#include "video/music/listen.h"
#include "video/overlay/caption_layout.h"

namespace plunge {
namespace {

std::filesystem::path read_path(const Arguments& arguments, std::string_view name) {
  if (arguments.text(name) == "") arguments.refuse(name, "give a name");
  return arguments[name];
}

}  // namespace

Scene open_and_warn(const std::string& file, const std::vector<std::string>& overrides) {
  std::vector<std::string> warnings;
  Scene scene = open_scene(file, &warnings, overrides);
  for (const std::string& warning : warnings) log_warning(warning);
  return listen(std::move(scene), Progress().task(), log_warning);
}

Scene open_and_warn(const Arguments& arguments) { return open_and_warn(arguments["SCENE"], arguments.all("--set")); }

void warn_of_looks(const Scene& scene) {
  for (const std::string& warning : scene_warnings(scene)) log_warning(warning);
  for (const std::string& warning : caption_warnings(scene)) log_warning(warning);
}

void warn_of_players(const Scene& scene, const VideoFormat& format) {
  if (format.codec == Codec::kH264 && format.encoder == Encoder::kSoftware && format.crf < 1)
    log_warning(
        scene.video.crf_place +
        "a crf below 1 makes H.264 lossless, in the profile High 4:4:4 Predictive, which many players, browsers "
        "and editors refuse; crf 1 plays everywhere, and codec ffv1 is lossless");
}

void warn_of_encoder(const Scene& scene, const VideoFormat& format) {
  warn_of_players(scene, format);
  if (const std::optional<std::string> fault = encoder_fault(format))
    log_warning(fmt::format("{}this machine could not render the film: {}", scene.video.encoder_place, *fault));
}

std::optional<Size> read_size(const Arguments& arguments) {
  if (!arguments.has("--size")) return std::nullopt;
  const std::optional<Size> size = parse_size(arguments["--size"]);
  if (!size)
    arguments.refuse("--size", fmt::format("give one such as 1920x1080, with sides from 1 to {}", kLargestSide));
  return size;
}

std::vector<Option> all_of(std::initializer_list<std::vector<Option>> lists) {
  std::vector<Option> all;
  for (const std::vector<Option>& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

std::vector<Option> film_options() {
  return {
      {"--output", "OUT",
       "The video (default: the scene's name, in this folder). Its extension picks the container; frames/%05d.png "
       "writes a PNG for each frame, and - streams Y4M to stdout",
       'o'},
      {"--work", "DIR", "Holds the render until it is finished (default: OUT.work)"},
      {"--size", "WxH", "In place of the scene's size"},
      {"--frames", "A:B", "Only frames A to B-1, pixel for pixel as in the whole film; A: runs to the end"},
      {"--draft", "", "A small, quick version, under a name of its own"},
      {"--no-reuse", "", "Compute every frame from scratch, to see what reuse saves"},
  };
}

std::vector<Option> resource_options() {
  return {
      {"--cache", "DIR", "Keep samples between runs, so that a new palette or codec iterates nothing"},
      {"--cache-size", "SIZE", "The most that the cache may hold; it is remembered (default: 20G)"},
      {"--memory", "SIZE", "The most memory to hold samples in, such as 2G"},
  };
}

Resources read_resources(const Arguments& arguments) {
  if (arguments.has("--cache-size") && !arguments.has("--cache")) arguments.refuse("--cache-size", "it needs --cache");
  return {.work = read_path(arguments, "--work"),
          .cache = read_path(arguments, "--cache"),
          .cache_size = arguments.bytes("--cache-size"),
          .memory = arguments.bytes("--memory").value_or(0)};
}

RenderRequest read_render_options(const Arguments& arguments) {
  // Not one braced list: g++ 12 frees parts of an empty scene twice if a later initialiser throws.
  RenderRequest request;
  request.output = read_path(arguments, "--output");
  request.variant.size = read_size(arguments);
  request.variant.draft = arguments.has("--draft");
  request.variant.reuse = !arguments.has("--no-reuse");
  request.variant.overrides = arguments.all("--set");
  request.resources = read_resources(arguments);
  request.device = read_device(arguments);
  if (const auto frames = arguments.pair("--frames", ':', "0:120, or 120: for the rest of the film", {{0, kFilmsEnd}}))
    request.variant.frames = {frames->first, frames->second};
  if (const auto shard = arguments.pair("--shard", '/', "0/16")) {
    const auto [index, count] = *shard;
    if (index < 0 || index >= count || count > kMostShards) {
      arguments.refuse("--shard", fmt::format("in I/N, I runs from 0 to N-1, and N from 1 to {}", kMostShards));
    }
    request.shard = {index, count};
  }
  return request;
}

RenderRequest read_request(const Arguments& arguments) {
  RenderRequest request = read_render_options(arguments);
  request.scene = open_and_warn(arguments);
  return request;
}

void write_sheet(const Arguments& arguments, const Scene& scene, const char* ending,
                 const std::function<Picture()>& draw) {
  const std::filesystem::path output =
      arguments.text("--output").value_or(default_output(scene, {}).replace_extension(ending));
  if (lower_case(output.extension().string()) != ".png") arguments.refuse("--output", "name a .png");
  check_writable(output, scene.inputs);
  write_file(output, encode_png(draw()));
  log_info("wrote " + output.string());
}

Watcher watcher_on(const Progress& progress) {
  return {progress.task(), [&progress](const JobProgress& job) { progress.show(job.fraction(), job.text()); }, log_info,
          log_warning};
}

}  // namespace plunge
