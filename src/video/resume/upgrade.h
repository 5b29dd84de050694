#pragma once

#include "video/film/watcher.h"
#include "video/resume/work_folder.h"

// A render finishes with the defaults that it began with, as none of its work would serve under others. This is the one
// place that knows how those of earlier releases differ. It turns them into named settings, which the run's record
// keeps.
namespace plunge {

// A stored run record of any release, with its `settings` line.
std::string upgraded_record(std::string text);

// `settings` are names, with spaces between them. Throws an InputError for one that a later release has added.
Scene with_settings(Scene scene, std::string_view settings);

// The request with the settings of the unfinished render that it would resume, if there is one.
RenderRequest with_kept_settings(RenderRequest request);

// Tells why such a render does not look as a new one would.
void note_kept_settings(std::string_view settings, const WorkFolder& work, const Watcher& watcher);

// Tells that so many stored frames, rows or tiles are computed again, unless that is none.
void note_unsound(int64_t count, std::string_view noun, const Watcher& watcher);

// The scene as each earlier release read it, by which to know a film that it finished.
std::vector<Scene> earlier_readings(Scene scene);

}  // namespace plunge
