#include "video/job/merge.h"

#include <fmt/format.h>

#include "video/encode/join.h"
#include "video/film/outputs.h"
#include "video/job/status.h"
#include "video/resume/deliver.h"
#include "video/resume/upgrade.h"

namespace plunge {

std::filesystem::path merge_shares(const RenderRequest& request, const Watcher& watcher) {
  UnfinishedRender render(request);
  // A merge job that is run again finds its work done.
  if (!render.is_under_way && is_finished(render.request)) return render.spec.output;
  check_writable(render.spec);
  render.enter_and_examine(watcher.task);
  if (!render.inventory.missing.empty()) {
    note_unsound(render.inventory.unsound_frames, "frame", watcher);
    const RenderStatus status = status_of(render);
    const std::string shards = status.missing_shards();
    const Finishing& finishing = render.spec.scene.finishing;
    const bool has_text = finishing.depth_counter || !finishing.captions.empty();
    throw std::runtime_error(fmt::format(
        "cannot merge: {} of {} frames are missing or damaged, from frame {}; {}, or merge with --partial{}",
        status.frames - status.frames_done, status.frames, render.inventory.missing.front().frames.first,
        shards.empty() ? "render them" : "render the missing shards (" + shards + ")",
        has_text ? ". Frames whose text was set in other fonts than this machine's count as missing" : ""));
  }
  render.work.claim(render.run);
  const Film& film = *render.film;
  if (!film.spec.is_png_frames()) join_film(film, film.segments, render.work, film.spec.output, watcher.task);
  clear_work(render.run, stored_fingerprints(film), render.work, watcher);
  return film.spec.output;
}

std::filesystem::path merge_partial(const RenderRequest& request, const Watcher& watcher) {
  UnfinishedRender render(request);
  if (render.spec.is_png_frames()) throw InputError("--partial: numbered PNGs need no merging; they can be read now");
  std::filesystem::path output = render.spec.output;
  render.enter_and_examine(watcher.task);
  const bool names_a_film =
      request.output.empty() || !render.has_another_name || !read_fingerprint(output).value_or("").empty();
  if (names_a_film) output.replace_extension(".partial" + output.extension().string());
  check_writable(output, request.scene.inputs);

  const Segments& done = render.inventory.done;
  if (done.empty()) throw std::runtime_error("nothing to merge: no segment is finished yet");
  join_film(*render.film, done, render.work, output, watcher.task);
  const bool gaps = done.back().frames.end - done.front().frames.first > frame_count(done);
  watcher.note(fmt::format("joined {} of {} frames{}", frame_count(done), render.spec.frames.size(),
                           gaps ? ", skipping the gaps between them" : ""));
  return output;
}

}  // namespace plunge
