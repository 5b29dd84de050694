#pragma once

#include "video/film/watcher.h"
#include "video/resume/work_folder.h"

// A render finishes in the edition that it began in: with another's defaults, none of its work would be kept.
namespace plunge {

// The request in the edition of the unfinished render that it would resume, if there is one.
RenderRequest as_begun(RenderRequest request);

// A still's work serves one run alone.
Edition edition_of_still(const RunRecord& run, const WorkFolder& work);

// Tells why an earlier edition's render does not look as a new one would.
void note_edition(Edition edition, const WorkFolder& work, const Watcher& watcher);

}  // namespace plunge
