#pragma once

#include <span>

#include "video/film/film.h"
#include "video/resume/workspace.h"

namespace plunge {

// What a segment is expected to take, and what it adds for a run that begins there. Whole microseconds, so that all
// machines cut alike.
struct SegmentCost {
  int64_t work = 0, start = 0;
};

// `count` ranges of neighbouring segments, of which the dearest is as cheap as can be. None is empty while there are
// segments enough.
std::vector<Range> cut_into_shares(std::span<const SegmentCost> costs, int64_t count);

// What the work folder holds, or else a new measure, which is then saved there.
std::vector<SegmentCost> segment_costs(const Film& film, WorkFolder& work, Workspace& workspace, const Task& task);
std::optional<std::vector<SegmentCost>> saved_segment_costs(const Film& film, const WorkFolder& work);

}  // namespace plunge
