#include "scene/plan/number_tracks.h"

#include <cmath>

namespace plunge {

NumberTracks::NumberTracks(const Scene& scene) {
  std::map<std::string_view, std::vector<Track::Knot>> knots;
  for (const Keyframe& keyframe : scene.keyframes) {
    for (const auto& [track, value] : keyframe.numbers) {
      knots[track].push_back(knot_of(keyframe, scene));
      tracks_[track].values.push_back(value);
    }
  }
  for (auto& [track, numbers] : tracks_) {
    const bool is_linear = numbers.is_linear = find_parameter(track)->scale == Parameter::Scale::kLinear;
    numbers.track = Track::through(knots[track], numbers.values, [is_linear](double from, double to) {
      return is_linear ? to - from : std::log(to / from);
    });
  }
}

double NumberTracks::at(std::string_view track, double time, double own) const {
  const auto found = tracks_.find(track);
  if (found == tracks_.end()) return own;
  const Numbers& numbers = found->second;
  const Track::Place place = numbers.track.at(time);
  const double from = numbers.values[place.from], to = numbers.values[place.to];
  if (numbers.is_linear) return std::lerp(from, to, place.progress);
  return place.progress == 1 ? to : from * std::pow(to / from, place.progress);
}

}  // namespace plunge
