#include "scene/plan/pacing.h"

#include <cmath>

#include "scene/expression/over_time.h"

namespace plunge {
namespace {

// As a share of the highest speed. A leg in which the speed is 0 throughout must still be covered.
constexpr double kLeastSpeed = 1e-7;

bool names_route(const Keyframe& key) {
  return key.center || key.radius || key.julia || key.skew || key.auto_skew ||
         std::ranges::any_of(key.numbers,
                             [](const auto& number) { return find_parameter(number.first)->is_on_route(); });
}

}  // namespace

Pacing::Pacing(const Scene& scene, std::vector<double> times, std::vector<double> speeds)
    : times_(std::move(times)), speeds_(std::move(speeds)), distances_(times_.size()) {
  const double highest = std::ranges::max(speeds_);
  if (highest == std::ranges::min(speeds_)) return;
  for (double& speed : speeds_) speed = std::max(speed / highest, kLeastSpeed);
  const double* const arguments[] = {speeds_.data(), times_.data()};
  total_over_time(arguments, distances_.data(), times_.size());
  for (const Keyframe& key : scene.keyframes)
    if (names_route(key)) stops_.push_back({key.time, distance_at(key.time)});

  // Each leg scales the speed by a factor of its own. Where two meet they blend their factors, or the pace would jump.
  const auto duration = [this](size_t stop) { return stops_[stop].time - stops_[stop - 1].time; };
  const auto factor = [&](size_t stop) {
    return duration(stop) / std::max(stops_[stop].distance - stops_[stop - 1].distance, kLeastSpeed * duration(stop));
  };
  for (size_t i = 1; i < stops_.size(); ++i) {
    stops_[i].leg = {.duration = duration(i),
                     .start = i > 1 ? passing_share(factor(i), factor(i - 1)) : 1,
                     .end = i + 1 < stops_.size() ? passing_share(factor(i), factor(i + 1)) : 1};
  }
}

double Pacing::distance_at(double time) const {
  const size_t i = std::upper_bound(times_.begin() + 1, times_.end() - 1, time) - times_.begin() - 1;
  const double since = time - times_[i];
  return distances_[i] + since * std::lerp(speeds_[i], speeds_[i + 1], since / (times_[i + 1] - times_[i]) / 2);
}

double Pacing::route_time(double time) const {
  const auto to = std::ranges::lower_bound(stops_, time, {}, &Stop::time);
  if (to == stops_.begin() || to == stops_.end() || to->time == time || to->distance <= to[-1].distance) return time;
  const Stop& from = to[-1];
  const double share = std::clamp((distance_at(time) - from.distance) / (to->distance - from.distance), 0.0, 1.0);
  // The leg's first instant belongs to the leg before.
  return std::clamp(std::lerp(from.time, to->time, to->leg.progress(share)), std::nextafter(from.time, to->time),
                    to->time);
}

}  // namespace plunge
