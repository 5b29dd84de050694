#include "job/deliver.h"

#include "encode/join.h"

namespace plunge {
namespace {

// A video's fingerprint is these two, one after the other.
std::string source_mark(const Target& target) { return "1:" + target.source_digest().hex(); }
std::string film_mark(const Film& film) { return ":" + film.digest().hex(); }

std::vector<std::filesystem::path> files_of(const Segments& segments, const WorkFolder& work) {
  std::vector<std::filesystem::path> files;
  files.reserve(segments.size());
  for (const Segment& segment : segments) files.push_back(work.segment(segment.fingerprint));
  return files;
}

}  // namespace

void join_film(const Film& film, const Segments& segments, const WorkFolder& work, const std::filesystem::path& output,
               const Task& task) {
  const Target& target = film.target;
  const bool whole = segments.size() == film.segments.size();
  const VideoExtras extras{.scene = target.scene.text,
                           .fingerprint = whole ? source_mark(target) + film_mark(film) : "",
                           .music = target.scene.finishing.music,
                           .film_frames = target.film_frames};
  join_segments(files_of(segments, work), output, target.format, extras, task);
}

void clear_work(const Film& film, const RunRecord& run, WorkFolder& work) {
  work.clear(run, files_of(film.target.is_png_frames() ? Segments() : film.segments, work));
}

bool is_finished(const Target& target) {
  return target.format.holds_metadata() &&
         read_fingerprint(target.output).value_or("").starts_with(source_mark(target));
}

bool is_finished(const Film& film) {
  return film.target.format.holds_metadata() &&
         read_fingerprint(film.target.output).value_or("").ends_with(film_mark(film));
}

}  // namespace plunge
