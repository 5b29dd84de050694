#include "scene/plan/baked_drive.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "scene/model/keys.h"
#include "scene/plan/signals.h"

namespace plunge {
namespace {

void check_amounts(const Drive& drive, std::span<const double> amounts, std::span<const double> seconds) {
  const bool may_stop = drive.track == "speed";
  for (size_t i = 0; i < amounts.size(); ++i) {
    const double amount = amounts[i];
    if (!std::isfinite(amount))
      throw InputError(fmt::format("{}it {} at {:g} seconds; keep divisors away from 0, and log and sqrt above it",
                                   drive.place, std::isnan(amount) ? "has no value" : "is infinite", seconds[i]));
    if (drive.multiplies && (amount < 0 || (amount == 0 && !may_stop)))
      throw InputError(
          fmt::format("{}it is {:.3g} at {:g} seconds, but it is a factor, and must be {}; 1 changes nothing",
                      drive.place, amount, seconds[i], may_stop ? "at least 0" : "above 0"));
  }
}

// The camera comes first, as the others may follow its depth.
int baking_turn(const Drive& drive) {
  return drive.track == "speed" ? 0 : drive.track == "radius" || drive.track == "zoom" ? 1 : 2;
}

}  // namespace

BakedDrive::BakedDrive(const Scene& scene, std::vector<double> times, const CameraPath& camera) {
  const size_t last_frame = times.size() - 1;
  // A still may show the last keyframe, though it comes after the last frame.
  if (const double end = scene.keyframes.back().time; times.back() < end) times.push_back(end);
  std::vector<double> seconds = times;  // Into the film, which runs on where the keyframes' clock turns back.
  ways_.push_back({times});
  if (scene.bounce && last_frame > 0) {
    Way& back = ways_.emplace_back(Way{times});
    back.times.erase(back.times.begin() + static_cast<ptrdiff_t>(last_frame), back.times.end() - 1);
    for (size_t frame = last_frame + 1; frame <= 2 * last_frame; ++frame) {
      times.push_back(-times[2 * last_frame - frame]);
      seconds.push_back(static_cast<double>(frame) * scene.video.fps.denominator / scene.video.fps.numerator);
    }
  }

  std::vector<double> depths;
  const auto signal = [&](const ExpressionInput& input) {
    if (input.name == "t") return seconds;
    if (input.name != "zoom") return music_signal(input, *scene.song, seconds, 1 / scene.video.fps.per_second());
    for (size_t i = depths.size(); i < times.size(); ++i)
      depths.push_back(1 - (camera.at(route_time(times[i])).radius * radius_factor(times[i])).log2());
    return depths;
  };
  const auto can_bake = [&](const Expression& expression) { return scene.song || !follows_music(expression); };
  for (int turn = 0; turn <= 2; ++turn, depths.clear()) {
    std::vector<std::pair<std::string, std::vector<double>>> baked;
    for (const Drive& drive : scene.drive) {
      if (baking_turn(drive) != turn || !can_bake(drive.expression)) continue;
      check_amounts(drive, baked.emplace_back(drive.track, drive.expression.of_frames(seconds, signal)).second,
                    seconds);
    }
    for (Way& way : ways_) {
      for (const auto& [track, amounts] : baked) way.amounts[track] = share_of(way, amounts);
      if (turn == 0 && !baked.empty()) way.pacing.emplace(scene, way.times, way.amounts["speed"]);
    }
  }
  for (const double time : times)
    while (least_radius_factor_ > radius_factor(time)) least_radius_factor_ = least_radius_factor_ / 2;
  for (const Expression& part : frame_parts_of_looks(scene)) {
    if (ways_.front().parts.contains(part.digest())) continue;
    const std::vector<double> values =
        can_bake(part) ? part.of_frames(seconds, signal) : std::vector<double>(seconds.size());
    for (Way& way : ways_) way.parts[part.digest()] = share_of(way, values);
  }
}

std::vector<double> BakedDrive::share_of(const Way& way, const std::vector<double>& values) const {
  const auto count = static_cast<ptrdiff_t>(way.times.size());
  if (&way == &ways_.front()) return {values.begin(), values.begin() + count};
  return {values.rbegin(), values.rbegin() + count};
}

double BakedDrive::between_frames(const std::vector<double>& values, const Way& way, double time) const {
  const std::vector<double>& times = way.times;
  time = std::clamp(keyframe_time(time), times.front(), times.back());
  const size_t to = std::ranges::lower_bound(times, time) - times.begin();
  if (times[to] == time) return values[to];
  return std::lerp(values[to - 1], values[to], (time - times[to - 1]) / (times[to] - times[to - 1]));
}

double BakedDrive::route_time(double time) const {
  if (ways_.empty()) return time;
  const std::optional<Pacing>& pacing = way_at(time).pacing;
  return pacing ? pacing->route_time(keyframe_time(time)) : keyframe_time(time);
}

std::optional<double> BakedDrive::amount(std::string_view track, double time) const {
  if (ways_.empty()) return std::nullopt;
  const Way& way = way_at(time);
  const auto found = way.amounts.find(track);
  return found == way.amounts.end() ? std::nullopt : std::optional(between_frames(found->second, way, time));
}

double BakedDrive::applied(std::string_view track, double time, double own) const {
  const std::optional<double> by = amount(track, time);
  if (!by) return own;
  const Parameter& row = *find_parameter(track);
  const double value = std::clamp(row.scale == Parameter::Scale::kLinear ? own + *by : own * *by, row.least, row.most);
  if (track != "power") return value;
  // It stays on its side of the gap from -1 to 1.
  constexpr double kLeastPower = 1.01;
  return own > 0 ? std::max(value, std::min(own, kLeastPower)) : std::min(value, std::max(own, -kLeastPower));
}

ComplexExp BakedDrive::shift(std::string_view re, std::string_view im, double time) const {
  const auto part = [&](std::string_view track) {
    return std::clamp(amount(track, time).value_or(0), -kLargestCoordinate, kLargestCoordinate);
  };
  return {part(re), part(im)};
}

FloatExp BakedDrive::radius_factor(double time) const {
  return FloatExp(amount("radius", time).value_or(1)) / amount("zoom", time).value_or(1);
}

double BakedDrive::part(const Digest& digest, double time) const {
  return between_frames(way_at(time).parts.at(digest), way_at(time), time);
}

bool BakedDrive::colours_go_straight(double from, double to) const {
  constexpr double kMostStray = 0.1;
  const Way& way = way_at(to);
  const double start = keyframe_time(from), end = keyframe_time(to);
  const auto goes_straight = [&](const std::vector<double>& values) {
    const double first = between_frames(values, way, start), last = between_frames(values, way, end);
    const auto [low, high] = std::minmax(first, last);
    for (auto time = std::ranges::upper_bound(way.times, start); time != way.times.end() && *time < end; ++time) {
      const double value = values[time - way.times.begin()],
                   even = std::lerp(first, last, (*time - start) / (end - start));
      const bool keeps_straight = value >= low && value <= high && std::abs(value - even) <= kMostStray * (high - low);
      if (!keeps_straight) return false;
    }
    return true;
  };
  for (const auto& [track, amounts] : way.amounts) {
    const Parameter* row = find_parameter(track);
    const bool is_finish = row != nullptr && row->home == Parameter::Home::kNumbers;
    if (track != "speed" && !moves_view(track) && !is_finish && !goes_straight(amounts)) return false;
  }
  return std::ranges::all_of(way.parts, [&](const auto& part) { return goes_straight(part.second); });
}

bool is_driven(const Scene& scene) { return !scene.drive.empty() || !frame_parts_of_looks(scene).empty(); }

bool moves_view(std::string_view track) {
  return track == "radius" || track == "zoom" || track == "rotation" || track.starts_with("center") ||
         track.starts_with("stretch");
}

Scene without_drives(Scene scene, const std::function<bool(std::string_view)>& goes) {
  std::erase_if(scene.drive, [&](const Drive& drive) { return goes(drive.track); });
  return scene;
}

}  // namespace plunge
