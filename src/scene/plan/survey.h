#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/task.h"
#include "iterate/sampler/samplers.h"
#include "scene/model/scene.h"
#include "scene/plan/skew_track.h"

namespace plunge {

// What probing found along a zoom: the source of `dwell: auto`, `palette_size: auto` and `stretch: auto`.
struct Survey {
  struct Probe {
    double time = 0;
    int64_t dwell = 0;       // The least that leaves no noticeable share of the view undecided.
    double usual_count = 0;  // The median of the counts that escaped.
    double cycle = 0;        // The palette size that suits this view alone; 0 if nothing escaped.
  };
  std::vector<Probe> probes;           // Empty unless the dwell or the palette size is automatic.
  std::vector<NaturalSkew> skews{};    // Empty unless the stretch is.
  std::shared_ptr<const Song> song{};  // In place of the scene's, if a work folder holds the one that it began with.

  // A versioned text form, so that a render that is resumed by a later release keeps its values.
  std::string to_text() const;
  static std::optional<Survey> from_text(std::string_view text);
};

// Whether it has an automatic dwell, palette size or stretch. A Buddhabrot has none: its `auto` is a constant.
bool needs_survey(const Scene& scene);

// Identifies all in a scene that its survey depends on.
Digest survey_key(const Scene& scene);

// Probes in parallel. Each probe is kept in the samplers' store, so an interrupted survey carries on. Its
// times are those of the route, with no `speed`.
Survey survey_scene(const Scene& whole, Samplers& samplers, const Task& task);

}  // namespace plunge
