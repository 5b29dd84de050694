#include "apps/live/dive.h"

#include <fmt/format.h>

#include "authoring/compose/dive.h"
#include "authoring/compose/look_choice.h"
#include "iterate/orbit/minibrot.h"
#include "scene/model/load.h"
#include "scene/plan/probe.h"

namespace plunge::live {
namespace {

constexpr int kStep = compose::kOctavesInADiveStep;
// In octaves. A dive that ends sooner is not shown, and a minibrot that lies deeper is passed by.
constexpr int kShallowestDive = 16, kDeepestMinibrot = 120;
// Past this, one minibrot in the picture could hold up a key picture for seconds.
constexpr int64_t kLargestLiveDwell = 1'000'000;
// So many periods give a minibrot a sharp edge.
constexpr int64_t kPeriodsInADwell = 250;

View whole_set() { return View::at({.re = Decimal::significant(-0.75, 2)}, 1.5); }

// Goes down from the whole set a step at a time, and probes each view on the way.
class Scout {
 public:
  Scout(compose::Random random, Size shape, const Task& task) : random_(random), shape_(shape), task_(task) {}

  int octaves() const { return kStep * static_cast<int>(survey_.probes.size()); }

  // It goes further, rather than stop short of a minibrot.
  void descend(int wanted_octaves) {
    while (octaves() < wanted_octaves || minibrot_) {
      const std::optional<compose::Place> next = next_place();
      if (!next || next->dwell > kLargestLiveDwell) return;
      // The camera will be centred nearer to the next place than to this one.
      const Frame frame{.view = View::at(next->view.anchor, place_.view.radius), .dwell = next->dwell};
      Survey::Probe probe = probe_view(frame, shape_, samplers_, task_);
      probe.time = time();
      survey_.probes.push_back(probe);
      place_ = *next;
    }
  }

  std::shared_ptr<const Plan> plan(std::string_view look) const {
    Scene scene = parse_scene(fmt::format("look: {}\nkeyframes: [{{}}]", look), "live", {}, FileAccess::kNone);
    scene.video.size = shape_;
    scene.keyframes = {{.center = whole_set().anchor, .radius = whole_set().radius * 2},
                       {.time = time(), .center = place_.view.anchor, .radius = place_.view.radius}};
    return std::make_shared<const Plan>(std::move(scene), survey_);
  }

 private:
  // The camera starts an octave further out, so that the whole set is seen as the dive fades in.
  double time() const { return kKeysPerOctave * (1 + octaves()); }

  std::optional<compose::Place> next_place() {
    if (minibrot_ && place_.view.radius < minibrot_->radius * 2) minibrot_.reset();
    if (!minibrot_ && --steps_until_minibrot_ < 0) look_for_minibrot();
    if (!minibrot_) return compose::next_place({}, place_, random_, samplers_, task_);
    return compose::Place{View::at(minibrot_->center, place_.view.radius.scaled(-kStep)),
                          std::max(place_.dwell, kPeriodsInADwell * minibrot_->period)};
  }

  void look_for_minibrot() {
    const View middle = View::at(place_.view.anchor, place_.view.radius / 2);
    std::optional<Minibrot> found = find_minibrot({}, middle, {1, 1}, kLargestLiveDwell / kPeriodsInADwell, 0, task_);
    if (!found) return;
    const double below = (middle.radius / found->radius).log2();
    if (below < kStep || octaves() + below > kDeepestMinibrot) return;
    minibrot_ = std::move(found);
    steps_until_minibrot_ = some_steps();
  }

  int some_steps() { return 4 + static_cast<int>(random_.below(4)); }

  compose::Random random_;
  Size shape_;
  const Task& task_;
  Samplers samplers_;
  compose::Place place_{whole_set()};
  Survey survey_;                     // A probe for each step.
  std::optional<Minibrot> minibrot_;  // That it is heading for, or has just reached.
  int steps_until_minibrot_ = some_steps();
};

}  // namespace

std::shared_ptr<const Plan> find_dive(compose::Random random, int octaves, Size shape, std::string_view look,
                                      const Task& task) {
  const std::string_view chance_look = compose::pick_look(random);  // Always drawn, so that a look moves no place.
  for (;;) {
    Scout scout(random.fork(), shape, task);
    scout.descend(octaves);
    if (scout.octaves() >= std::min(octaves, kShallowestDive)) return scout.plan(look.empty() ? chance_look : look);
  }
}

}  // namespace plunge::live
