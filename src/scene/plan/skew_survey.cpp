#include "scene/plan/skew_survey.h"

#include <map>

#include "iterate/orbit/natural_skew.h"
#include "scene/plan/timeline.h"

namespace plunge {
namespace {

constexpr double kSkewsPerSecond = 8, kFewestSkewsInALeg = 64, kMostSkewsInALeg = 16384;
// They blur a change over about five skews each way, which is 0.6 seconds in all but the shortest legs.
constexpr int kLegPasses = 48;
// Where the camera pans or the formula moves, only one skew in so many has an orbit of its own.
constexpr int kSkewsPerOrbit = 4;

class SkewSurveyor {
 public:
  SkewSurveyor(const Scene& scene, const Task& task) : timeline_(scene), task_(task) {}

  // A keyframe's skew depends on its own view alone, so a hold is still and no leg depends on another.
  Skew at_keyframe(double time) {
    const Frame frame = timeline_.at(time);
    return profile_of(frame, frame.view.offset == ComplexExp()).at(frame.view.radius);
  }

  // Adds the skews after the last one, which is at a keyframe, up to that of the next keyframe that moves the
  // camera or the formula.
  void add_leg(double end, std::vector<NaturalSkew>& all) {
    const NaturalSkew start = all.back();
    const auto count = static_cast<int>(
        std::clamp(std::ceil((end - start.time) * kSkewsPerSecond), kFewestSkewsInALeg, kMostSkewsInALeg));
    const auto time_of = [&](int index) { return std::lerp(start.time, end, static_cast<double>(index) / count); };
    std::vector<Skew> skews{start.skew};
    const SkewProfile* profile = nullptr;
    for (int index = 1; index < count; ++index) {
      const Frame frame = timeline_.at(time_of(index));
      // A zoom is judged by its target, once that is in sight.
      const bool sees_anchor = abs(frame.view.offset) <= frame.view.radius;
      if (index % kSkewsPerOrbit == 1) profile = &profile_of(frame, sees_anchor);
      skews.push_back(profile->at(frame.view.radius));
    }
    skews.push_back(at_keyframe(end));
    smooth_skews(skews, kLegPasses);
    for (int index = 1; index <= count; ++index) all.push_back({time_of(index), skews[index]});
    if (profiles_.size() > kProfilesKept) profiles_.clear();
  }

 private:
  static constexpr size_t kProfilesKept = 16;

  const SkewProfile& profile_of(const Frame& frame, bool of_anchor) {
    const View& view = frame.view;
    const Point center = of_anchor ? view.anchor : view.center();
    const FloatExp deepest = of_anchor ? view.deepest : view.radius;
    return profiles_.try_emplace(digest_of(frame.formula, center, deepest), frame.formula, center, deepest, task_)
        .first->second;
  }

  Timeline timeline_;
  const Task& task_;
  std::map<Digest, SkewProfile> profiles_;
};

}  // namespace

std::vector<NaturalSkew> survey_skews(const Scene& scene, const Task& task) {
  if (!has_auto_skew(scene)) return {};
  SkewSurveyor surveyor(without_skew(scene), task);
  const std::vector<Keyframe>& keyframes = scene.keyframes;
  std::vector<NaturalSkew> skews{{keyframes[0].time, surveyor.at_keyframe(keyframes[0].time)}};
  for (size_t i = 1; i < keyframes.size(); ++i) {
    const Keyframe& key = keyframes[i];
    if (key.center || key.radius || key.numbers.contains("power") || key.julia || i + 1 == keyframes.size())
      surveyor.add_leg(key.time, skews);
  }
  return skews;
}

}  // namespace plunge
