#include "apps/live/dive.h"

#include <fmt/format.h>

#include "authoring/compose/constants.h"
#include "authoring/compose/dive.h"
#include "authoring/compose/treatment.h"
#include "iterate/orbit/minibrot.h"
#include "scene/model/load.h"
#include "scene/plan/probe.h"
#include "scene/syntax/values.h"

namespace plunge::live {
namespace {

constexpr int kStep = compose::kOctavesInADiveStep;
// In octaves. A dive that ends sooner is not shown, and a minibrot that lies deeper is passed by.
constexpr int kShallowestDive = 16, kDeepestMinibrot = 120;
// Past this, one minibrot in the picture could hold up a key picture for seconds.
constexpr int64_t kLargestLiveDwell = 1'000'000;
// So many periods give a minibrot a sharp edge.
constexpr int64_t kPeriodsInADwell = 250;

// Key pictures are only scaled, so the skew cannot follow a shear. A dive ends before one is this strong.
constexpr double kMostShear = 3;

// The keys of a dive's scene but for its keyframes, on one line.
std::string settings_of(const compose::Treatment& treatment, std::string_view look, compose::Random& random) {
  const compose::Subject& subject = compose::subject_at(treatment.subject_share);
  const std::string constant = point_text(compose::point_of(compose::pick_valley_constant(60, 200, random).c, 1e-6));
  return fmt::format("fractal: {}, flip: {}, look: {}",
                     subject.is_julia() ? "{julia: " + constant + "}" : std::string(subject.fractal), subject.flip,
                     look.empty() ? fmt::format("{}, palette: {}", treatment.look, treatment.colours.palette(0, false))
                                  : std::string(look));
}

// Goes down from the whole set a step at a time, and probes each view on the way.
class Scout {
 public:
  // `whole` is a scene whose one keyframe shows the whole set.
  Scout(Scene whole, compose::Random random, const Task& task)
      : scene_(std::move(whole)), random_(random), task_(task), place_{View::at(*scene_.keyframes[0].center, 1.5)} {}

  int octaves() const { return kStep * static_cast<int>(survey_.probes.size()); }

  // It goes further, rather than stop short of a minibrot.
  void descend(int wanted_octaves) {
    while (octaves() < wanted_octaves || minibrot_) {
      const std::optional<compose::Place> next = next_place();
      if (!next || next->dwell > kLargestLiveDwell || next->view.skew.longest() > kMostShear) return;
      // The camera will be centred nearer to the next place than to this one.
      const Frame frame{
          .view = View::at(next->view.anchor, place_.view.radius), .formula = scene_.formula, .dwell = next->dwell};
      Survey::Probe probe = probe_view(frame, scene_.video.size, samplers_, task_);
      probe.time = time();
      survey_.probes.push_back(probe);
      place_ = *next;
    }
  }

  std::shared_ptr<const Plan> plan() const {
    Scene scene = scene_;
    scene.keyframes[0].radius = 3;
    scene.keyframes.push_back({.time = time(), .center = place_.view.anchor, .radius = place_.view.radius});
    return std::make_shared<const Plan>(std::move(scene), survey_);
  }

 private:
  // The camera starts an octave further out, so that the whole set is seen as the dive fades in.
  double time() const { return kKeysPerOctave * (1 + octaves()); }

  std::optional<compose::Place> next_place() {
    if (minibrot_ && place_.view.radius < minibrot_->radius * 2) minibrot_.reset();
    if (!minibrot_ && --steps_until_minibrot_ < 0) look_for_minibrot();
    if (!minibrot_) return compose::next_place(scene_.formula, place_, random_, samplers_, task_);
    return compose::Place{View::at(minibrot_->center, place_.view.radius.scaled(-kStep)),
                          std::max(place_.dwell, kPeriodsInADwell * minibrot_->period)};
  }

  void look_for_minibrot() {
    if (!compose::has_minibrots(scene_.formula)) return;
    const View middle = View::at(place_.view.anchor, place_.view.radius / 2);
    std::optional<Minibrot> found =
        find_minibrot(scene_.formula, middle, {1, 1}, kLargestLiveDwell / kPeriodsInADwell, 0, task_);
    if (!found || found->skew.longest() > kMostShear) return;
    const double below = (middle.radius / found->radius).log2();
    if (below < kStep || octaves() + below > kDeepestMinibrot) return;
    minibrot_ = std::move(found);
    steps_until_minibrot_ = some_steps();
  }

  int some_steps() { return 4 + static_cast<int>(random_.below(4)); }

  Scene scene_;
  compose::Random random_;
  const Task& task_;
  Samplers samplers_;
  compose::Place place_;
  Survey survey_;                     // A probe for each step.
  std::optional<Minibrot> minibrot_;  // That it is heading for, or has just reached.
  int steps_until_minibrot_ = some_steps();
};

}  // namespace

std::shared_ptr<const Plan> find_dive(compose::Random random, int octaves, Size shape, std::string_view look,
                                      const Task& task) {
  for (;;) {
    const compose::Treatment treatment = compose::Treatment::of(random.below(SIZE_MAX));
    const compose::Subject& subject = compose::subject_at(treatment.subject_share);
    const std::string text = fmt::format("{{{}, keyframes: [{{center: {}}}]}}", settings_of(treatment, look, random),
                                         subject.is_julia() ? "[0, 0]" : subject.center);
    Scene whole = parse_scene(text, "live", {}, FileAccess::kNone);
    whole.video.size = shape;
    Scout scout(std::move(whole), random.fork(), task);
    scout.descend(octaves);
    if (scout.octaves() >= std::min(octaves, kShallowestDive)) return scout.plan();
  }
}

std::string destination_of(const Plan& dive) {
  const Scene& scene = dive.scene();
  const Keyframe& end = scene.keyframes.back();
  return fmt::format("{}keyframes: [{{center: {}, radius: {}}}]}}", scene.text.substr(0, scene.text.rfind("keyframes")),
                     point_text(*end.center), Decimal::significant(*end.radius, 3).text());
}

}  // namespace plunge::live
