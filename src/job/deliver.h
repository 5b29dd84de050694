#pragma once

#include "job/film.h"
#include "job/work_folder.h"

namespace plunge {

// Joins segments of a film into `output`. With all of them, the video is marked as the finished film.
void join_film(const Film& film, const Segments& segments, const WorkFolder& work, const std::filesystem::path& output,
               const Task& task);
// Clears the work folder of a film that has been written.
void clear_work(const Film& film, const RunRecord& run, WorkFolder& work);

// Whether the output is the finished film. The first answers at once, but says no after any change to the scene's
// text; the second needs the survey, and overlooks changes that alter no frame.
bool is_finished(const Target& target);
bool is_finished(const Film& film);

}  // namespace plunge
