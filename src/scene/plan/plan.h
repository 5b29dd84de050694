#pragma once

#include <memory>
#include <string>

#include "core/base/task.h"
#include "iterate/sampler/samplers.h"
#include "scene/plan/survey.h"
#include "scene/plan/timeline.h"

namespace plunge {

// What the curve of an automatic palette aims for. There is always at least one goal.
std::vector<PhaseCurve::CycleGoal> cycle_goals_of(const Scene& scene, const std::vector<Survey::Probe>& probes);

// A scene's frames. Safe across threads.
class Plan {
 public:
  // `survey` is survey_scene() of this scene, before any change to its size or frame rate. A `curve` replaces
  // the one that the survey would give an automatic palette.
  Plan(Scene scene, const Survey& survey, std::shared_ptr<const PhaseCurve> curve = {});

  // The same frames, for a picture of another size and about the same shape.
  Plan resized(Size size) const;

  const Scene& scene() const { return scene_; }
  const Timeline& timeline() const { return timeline_; }
  int64_t frame_count() const { return timeline_.frame_count(); }
  Frame frame(int64_t index) const { return at(timeline_.time_of(index)); }
  Frame at(double time) const;

 private:
  struct Knot {
    double time, log_dwell, usual_count;
  };

  Scene scene_;
  Timeline timeline_;
  Timeline route_;  // With no `speed`. The survey and the lattices keep its time.
  LatticeTrack lattices_;
  std::vector<Knot> knots_;
  std::shared_ptr<const PhaseCurve> curve_;
};

}  // namespace plunge
