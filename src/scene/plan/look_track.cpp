#include "scene/plan/look_track.h"

#include <algorithm>
#include <functional>

namespace plunge {
namespace {

// A time such as 1:01.1 may be read as a hair later than the frame that it means.
double on_frame(double time, FrameRate fps) {
  const double nearest = std::round(time * fps.per_second()) * fps.denominator / fps.numerator;
  return time - nearest < 1e-9 ? std::min(time, nearest) : time;
}

}  // namespace

template <class Reader>
LookTrack::Number::Number(const Scene& scene, Reader named, double start) {
  std::vector<Track::Knot> knots;
  std::vector<Track::Rates> legs;
  bool is_named = false;
  for (const Keyframe& keyframe : scene.keyframes) {
    const std::optional<double> value = std::invoke(named, keyframe.look);
    is_named = is_named || value;
    if (!value && !knots.empty()) continue;
    if (!knots.empty()) legs.push_back({*value - values_.back(), *value - values_.back()});
    knots.push_back({keyframe.time, keyframe.ease.value_or(scene.ease)});
    values_.push_back(value.value_or(start));
  }
  if (is_named) track_ = Track(std::move(knots), legs);
}

void LookTrack::Number::apply(double time, double& value) const {
  if (track_.empty()) return;
  const Track::Place place = track_.at(time);
  value = std::lerp(values_[place.from], values_[place.to], place.progress);
}

LookTrack::LookTrack(const Scene& scene)
    : slope_(scene, &LookKey::slope, scene.look.lighting.slope),
      light_angle_(scene, &LookKey::light_angle, scene.look.lighting.angle),
      relief_(scene, &LookKey::relief, scene.look.lighting.relief),
      distance_(scene, &LookKey::distance, scene.look.lighting.distance) {
  const double start = scene.keyframes.front().time;
  stages_.push_back({start, start, false, std::make_shared<const Look>(scene.look)});
  for (const Keyframe& keyframe : scene.keyframes) {
    const LookKey& key = keyframe.look;
    if (!key.look || keyframe.time == start) continue;
    const double time = key.crossfade == 0.0 ? on_frame(keyframe.time, scene.video.fps) : keyframe.time;
    const Stage& before = stages_.back();
    stages_.push_back({key.crossfade ? time - *key.crossfade : before.time, time, keyframe.ease.value_or(scene.ease),
                       key.look, before.number + (*key.look != *before.look ? 1 : 0)});
  }
  for (const Keyframe& keyframe : scene.keyframes)
    for (const LookKey::LayerNumbers& numbers : keyframe.look.layers) add_layer_numbers(scene, numbers.name);
  if (std::ranges::all_of(scene.keyframes, &LookKey::empty, &Keyframe::look))
    constant_ = stages_.front().look;
  else
    keyed_ = stages_.size() > 1 ? Look::Keyed::kFaded : Look::Keyed::kMoved;
}

void LookTrack::add_layer_numbers(const Scene& scene, const std::string& name) {
  using Numbers = LookKey::LayerNumbers;
  for (const Stage& stage : stages_) {
    const auto layer = std::ranges::find(stage.look->layers, name, &Layer::name);
    if (layer == stage.look->layers.end() || layer_numbers_.contains(name)) continue;
    const auto number = [&](std::optional<double> Numbers::*member, double start) {
      const auto named = [&](const LookKey& key) {
        const auto numbers = std::ranges::find(key.layers, name, &Numbers::name);
        return numbers == key.layers.end() ? std::nullopt : *numbers.*member;
      };
      return Number(scene, named, start);
    };
    layer_numbers_.emplace(name, LayerNumbers{.scale = number(&Numbers::scale, layer->along.scale),
                                              .cycles = number(&Numbers::cycles, layer->along.cycles),
                                              .offset = number(&Numbers::offset, layer->along.offset),
                                              .opacity = number(&Numbers::opacity, layer->opacity)});
  }
}

Look LookTrack::moved(const Stage& stage, double time) const {
  Look look = *stage.look;
  look.stage = stage.number;
  look.keyed = keyed_;
  for (Layer& layer : look.layers) {
    const auto numbers = layer_numbers_.find(layer.name);
    if (numbers == layer_numbers_.end()) continue;
    numbers->second.scale.apply(time, layer.along.scale);
    numbers->second.cycles.apply(time, layer.along.cycles);
    numbers->second.offset.apply(time, layer.along.offset);
    numbers->second.opacity.apply(time, layer.opacity);
  }
  return look;
}

Look LookTrack::work_out(double time) const {
  const auto next = std::ranges::upper_bound(stages_.begin() + 1, stages_.end(), time, {}, &Stage::time);
  const Stage &from = next[-1], &to = next == stages_.end() || time <= next->fade_start ? from : *next;
  Look look = moved(from, time);
  if (to.number != from.number) {
    const double share = (time - to.fade_start) / (to.time - to.fade_start);
    look.fade = to.eased ? share * share * (3 - 2 * share) : share;
    look.next = std::make_shared<const Look>(moved(to, time));
  }
  const Look &a = *from.look, &b = *to.look;
  const auto mix = [&](double x, double y) { return std::lerp(x, y, look.fade); };
  look.inside = {mix(a.inside.r, b.inside.r), mix(a.inside.g, b.inside.g), mix(a.inside.b, b.inside.b)};
  slope_.apply(time, look.lighting.slope = mix(a.lighting.slope, b.lighting.slope));
  light_angle_.apply(time, look.lighting.angle = mix(a.lighting.angle, b.lighting.angle));
  relief_.apply(time, look.lighting.relief = mix(a.lighting.relief, b.lighting.relief));
  distance_.apply(time, look.lighting.distance = mix(a.lighting.distance, b.lighting.distance));
  return look;
}

std::shared_ptr<const Look> LookTrack::at(double time) const {
  return constant_ ? constant_ : std::make_shared<const Look>(work_out(time));
}

}  // namespace plunge
