#include "video/job/queue.h"

#include <fmt/format.h>

#include <map>

#include "core/base/text.h"
#include "core/storage/folder.h"
#include "video/encode/codecs.h"
#include "video/film/film.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

bool names_a_video(const fs::path& name) {
  const std::string extension = lower_case(name.extension().native());
  return std::ranges::count(all_containers(), extension, &ContainerTraits::extension) > 0;
}

void check_folder(const fs::path& folder) {
  if (folder.empty() || fs::is_directory(folder)) return;
  if (folder == "-" || fs::exists(folder) || names_a_video(folder)) {
    throw InputError(folder.string() + ": with several scenes, -o and --work name folders");
  }
}

}  // namespace

bool names_a_queue_folder(const fs::path& output) {
  std::error_code error;
  return output.native().ends_with('/') || (!output.has_extension() && fs::is_directory(output, error));
}

RenderRequest queued_request(Scene scene, const RenderRequest& common) {
  RenderRequest request = common;
  request.scene = std::move(scene);
  const fs::path name = default_output(request.scene, request.variant);
  request.output = common.output / name;
  if (!common.resources.work.empty()) request.resources.work /= name.native() + ".work";
  try {
    const FilmSpec checked(request);
  } catch (const InputError& error) {
    throw InputError(request.scene.name + ": " + error.what());
  }
  return request;
}

InputFiles inputs_of(const std::vector<RenderRequest>& queue) {
  InputFiles inputs;
  for (const RenderRequest& request : queue) inputs.add(request.scene.inputs);
  return inputs;
}

std::vector<RenderRequest> make_queue(const std::vector<std::string>& scene_files, const RenderRequest& common,
                                      const std::function<Scene(const std::string&)>& open) {
  check_folder(common.output);
  check_folder(common.resources.work);
  std::vector<RenderRequest> queue;
  std::map<fs::path, std::string> makers;
  std::string mistakes;
  for (const std::string& file : scene_files) {
    try {
      const RenderRequest& request = queue.emplace_back(queued_request(open(file), common));
      check_encoder(FilmSpec(request));
      const auto [maker, is_first] = makers.emplace(request.output, file);
      if (is_first) continue;
      throw InputError(
          fmt::format("{}: {} would also write {}; rename one", file, maker->second, request.output.string()));
    } catch (const InputError& error) {
      mistakes += error.what() + std::string("\n");
    }
  }
  const InputFiles inputs = inputs_of(queue);
  for (const RenderRequest& request : queue) {
    try {
      inputs.refuse_as_output(request.output);
    } catch (const InputError& error) {
      mistakes += fmt::format("{}: {}\n", request.scene.name, error.what());
    }
  }
  if (!mistakes.empty()) throw InputError(mistakes + "nothing was rendered");
  if (!common.output.empty()) make_folder(common.output);
  return queue;
}

QueueResult render_queue(const std::vector<RenderRequest>& queue, const Watcher& watcher) {
  QueueResult result;
  int place = 0;
  for (const RenderRequest& request : queue) {
    watcher.note(fmt::format("[{}/{}] {}", ++place, queue.size(), request.scene.name));
    try {
      const RenderStats stats = render_unless_finished(request, watcher);
      watcher.note(outcome_text(request, stats));
      result.stats += stats;
    } catch (const Cancelled&) {
      throw;
    } catch (const std::exception& error) {
      watcher.note("failed: " + result.failures.emplace_back(request.scene.name + ": " + error.what()));
    }
  }
  return result;
}

}  // namespace plunge
