#include "video/resume/deliver.h"

#include <fmt/format.h>

#include "video/encode/join.h"
#include "video/resume/upgrade.h"

namespace plunge {
namespace {

// A video's fingerprint is these three, one after the other.
std::string source_mark(const FilmSpec& spec) { return "1:" + spec.source_digest().hex(); }
std::string pictures_mark(const Film& film) { return ":" + film.digest({}).hex(); }
std::string film_mark(const Film& film) { return ":" + film.digest(film.spec.music).hex(); }

VideoExtras extras_of(const Film& film, bool whole) {
  const FilmSpec& spec = film.spec;
  return {.scene = spec.scene.text,
          .fingerprint = whole ? source_mark(spec) + pictures_mark(film) + film_mark(film) : "",
          .music = spec.scene.finishing.music,
          .film_frames = spec.film_frames};
}

std::vector<std::filesystem::path> files_of(const Segments& segments, const WorkFolder& work) {
  std::vector<std::filesystem::path> files;
  files.reserve(segments.size());
  for (const Segment& segment : segments) files.push_back(work.segment(segment.fingerprint));
  return files;
}

}  // namespace

void join_film(const Film& film, const Segments& segments, const WorkFolder& work, const std::filesystem::path& output,
               const Task& task) {
  join_segments(files_of(segments, work), output, film.spec.format,
                extras_of(film, segments.size() == film.segments.size()), task);
}

bool change_sound(const Film& film, const Task& task) {
  const FilmSpec& spec = film.spec;
  if (!spec.format.holds_sound()) return false;
  const std::string fingerprint = read_fingerprint(spec.output).value_or("");
  return fingerprint.find(pictures_mark(film)) != std::string::npos && !fingerprint.ends_with(film_mark(film)) &&
         replace_extras(spec.output, spec.format, spec.frames, extras_of(film, true), task);
}

std::vector<Digest> stored_fingerprints(const Film& film) {
  if (film.spec.is_png_frames()) return {};
  std::vector<Digest> fingerprints(film.segments.size());
  std::ranges::transform(film.segments, fingerprints.begin(), &Segment::fingerprint);
  return fingerprints;
}

void clear_work(const RunRecord& run, const std::vector<Digest>& spent, WorkFolder& work, const Watcher& watcher) {
  const std::optional<RunRecord> other = work.clear(run, spent);
  if (!other) return;
  if (work.may_work_elsewhere(*other)) {
    watcher.note(fmt::format("left {}, where a run on another host may be at work; remove it once that has ended",
                             work.path().string()));
  } else {
    watcher.note(
        fmt::format("left {}, which holds another unfinished render, at {}x{}; remove it if that is not wanted",
                    work.path().string(), other->picture.width, other->picture.height));
  }
}

bool is_finished(const RenderRequest& request) {
  const FilmSpec spec(request);
  if (!spec.format.holds_metadata()) return false;
  const std::string fingerprint = read_fingerprint(spec.output).value_or("");
  if (fingerprint.starts_with(source_mark(spec))) return true;
  if (fingerprint.empty()) return false;
  return std::ranges::any_of(earlier_readings(request.scene), [&, earlier = request](const Scene& scene) mutable {
    earlier.scene = scene;
    return fingerprint.starts_with(source_mark(FilmSpec(earlier)));
  });
}

bool is_finished(const Film& film) {
  return film.spec.format.holds_metadata() &&
         read_fingerprint(film.spec.output).value_or("").ends_with(film_mark(film));
}

}  // namespace plunge
