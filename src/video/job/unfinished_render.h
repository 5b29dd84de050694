#pragma once

#include "video/pipeline/frame_sink.h"

namespace plunge {

// Takes the options of the latest run toward this output. Those of a run toward another are taken only if the output
// was named, and never a trial's: a look at a film must not be merged over the film.
RenderRequest with_recorded_variant(RenderRequest request);

// A request, and what its work folder holds toward it. One that names no size, frames, draft or reuse takes those that
// the folder was rendered with.
struct UnfinishedRender {
  explicit UnfinishedRender(const RenderRequest& asked);

  // Both fill in `film` and `inventory`. The second is for merging, and makes a survey that was lost again.
  void examine(const Survey& survey, const Task& task);
  void enter_and_examine(const Task& task);
  bool is_done(const Segment& segment) const;

  RenderRequest request;
  FilmSpec spec;
  RunRecord run;
  WorkFolder work;
  std::vector<RunRecord> records;  // Of this film.
  bool is_under_way = false;       // Toward this very output.
  bool has_another_name = false;   // Than its runs were given.
  std::optional<Film> film;
  Inventory inventory;

 private:
  void read_records();
  void adopt_runs_of_another_name();
};

}  // namespace plunge
