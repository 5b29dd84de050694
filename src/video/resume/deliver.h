#pragma once

#include "video/film/film.h"
#include "video/film/watcher.h"
#include "video/resume/work_folder.h"

namespace plunge {

// Joins segments of a film into `output`. With all of them, the video is marked as the finished film.
void join_film(const Film& film, const Segments& segments, const WorkFolder& work, const std::filesystem::path& output,
               const Task& task);
// If the output is this film but for its sound, gives it the right sound and returns true.
bool change_sound(const Film& film, const Task& task);
// Of the segments that a film keeps in its work folder.
std::vector<Digest> stored_fingerprints(const Film& film);
// Clears the work folder of a run whose output has been written, or says why it stays.
void clear_work(const RunRecord& run, const std::vector<Digest>& spent, WorkFolder& work, const Watcher& watcher);

// Whether the output is the finished film. The first answers at once, but says no after any change to the scene's
// text; the second needs the survey, and overlooks changes that alter no frame. A film that an earlier release
// finished counts for the first.
bool is_finished(const RenderRequest& request);
bool is_finished(const Film& film);

}  // namespace plunge
