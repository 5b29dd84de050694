#include "scene/plan/look_track.h"

#include <algorithm>

#include "scene/model/look_numbers.h"
#include "scene/plan/signals.h"

namespace plunge {
namespace {

// A time such as 1:01.1 may be read as a hair later than the frame that it means.
double on_frame(double time, FrameRate fps) {
  const double nearest = std::round(time * fps.per_second()) * fps.denominator / fps.numerator;
  return time - nearest < 1e-9 ? std::min(time, nearest) : time;
}

}  // namespace

LookTrack::LookTrack(const Scene& scene) {
  const double start = scene.keyframes.front().time;
  stages_.push_back({start, start, false, std::make_shared<const Look>(scene.look)});
  for (const Keyframe& keyframe : scene.keyframes) {
    if (keyframe.look || keyframe.numbers.any_at_home(Parameter::Home::kLook)) keyed_ = Look::Keyed::kMoved;
    if (!keyframe.look || keyframe.time == start) continue;
    const double time = keyframe.crossfade == 0.0 ? on_frame(keyframe.time, scene.video.fps) : keyframe.time;
    const Stage& before = stages_.back();
    stages_.push_back({keyframe.crossfade ? time - *keyframe.crossfade : before.time, time,
                       keyframe.ease.value_or(scene.ease), keyframe.look,
                       before.number + (*keyframe.look != *before.look ? 1 : 0)});
  }
  for (const Drive& drive : scene.drive)
    if (const Parameter* row = find_parameter(drive.track); row != nullptr && row->home == Parameter::Home::kLook)
      keyed_ = Look::Keyed::kMoved;
  if (!frame_parts_of_looks(scene).empty()) keyed_ = Look::Keyed::kMoved;
  if (stages_.size() > 1) keyed_ = Look::Keyed::kFaded;
}

Look LookTrack::moved(const Stage& stage, const Light& lighting, const Mover& move, const Parts& parts) const {
  Look look = *stage.look;
  look.stage = stage.number;
  look.keyed = keyed_;
  look.lighting = lighting;
  look.aim_lights();
  for (Layer& layer : look.layers) {
    for_each_number(layer, move);
    layer.change_formulas([&](SharedExpression& formula) {
      if (std::ranges::count(formula->steps(), Varies::kByFrame, &Expression::Step::varies) > 0)
        formula = std::make_shared<const Expression>(formula->in_frame(parts));
    });
  }
  return look;
}

std::shared_ptr<const Look> LookTrack::at(double time, const Mover& move, const Parts& parts) const {
  if (keyed_ == Look::Keyed::kNot) return stages_.front().look;
  const auto next = std::ranges::upper_bound(stages_.begin() + 1, stages_.end(), time, {}, &Stage::time);
  const Stage &from = next[-1], &to = next == stages_.end() || time <= next->fade_start ? from : *next;
  const double share = to.number == from.number ? 0 : (time - to.fade_start) / (to.time - to.fade_start);
  const double fade = to.eased ? share * share * (3 - 2 * share) : share;
  const Look &a = *from.look, &b = *to.look;
  const auto mix = [fade](double x, double y) { return std::lerp(x, y, fade); };
  Light lighting{mix(a.lighting.slope, b.lighting.slope), mix(a.lighting.angle, b.lighting.angle),
                 mix(a.lighting.relief, b.lighting.relief), mix(a.lighting.distance, b.lighting.distance)};
  for_each_number(lighting, move);
  Look look = moved(from, lighting, move, parts);
  look.inside = {mix(a.inside.r, b.inside.r), mix(a.inside.g, b.inside.g), mix(a.inside.b, b.inside.b)};
  look.fade = fade;
  if (to.number != from.number) look.next = std::make_shared<const Look>(moved(to, lighting, move, parts));
  return std::make_shared<const Look>(std::move(look));
}

}  // namespace plunge
