#include "video/music/snap.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "scene/edit/scene_editor.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

bool is_on_beat(double time, const std::vector<Beat>& beats) {
  return std::ranges::binary_search(beats, time, {}, &Beat::time);
}

// As time_text(), but to the millisecond, and in seconds alone during the first minute.
std::string beat_time_text(double time) {
  const std::string seconds = fmt::format("{}", time);
  const size_t point = std::min(seconds.find('.'), seconds.size());
  return time < 60 ? seconds : time_text(std::floor(time)) + seconds.substr(point);
}

// Within reach, and strictly between two other times.
std::optional<double> nearest_beat(double time, const std::vector<Beat>& beats, double after, double before) {
  std::optional<double> nearest;
  for (auto beat = std::ranges::lower_bound(beats, time - kSnapReach, {}, &Beat::time);
       beat != beats.end() && beat->time <= time + kSnapReach && beat->time < before; ++beat)
    if (beat->time > after && (!nearest || std::abs(beat->time - time) < std::abs(*nearest - time)))
      nearest = beat->time;
  return nearest;
}

}  // namespace

std::vector<double> snapped_times(const std::vector<double>& times, const std::vector<Beat>& beats) {
  std::vector<std::pair<double, size_t>> by_distance;
  for (size_t i = 0; i < times.size(); ++i)
    if (const auto beat = nearest_beat(times[i], beats, 0, HUGE_VAL); beat && times[i] > 0)
      by_distance.emplace_back(std::abs(*beat - times[i]), i);
  std::ranges::sort(by_distance);
  std::vector<double> snapped = times;
  for (const auto& [distance, i] : by_distance)
    snapped[i] =
        nearest_beat(times[i], beats, i > 0 ? snapped[i - 1] : 0, i + 1 < times.size() ? snapped[i + 1] : HUGE_VAL)
            .value_or(times[i]);
  return snapped;
}

const Music& music_of(const Scene& scene) {
  if (!scene.finishing.music)
    throw InputError(scene.name + ": the scene has no music to snap to; add a line such as 'music: song.mp3'");
  return *scene.finishing.music;
}

SnappedScene snap_scene(const Scene& scene, const std::vector<Beat>& beats) {
  std::vector<double> times(scene.keyframes.size());
  std::ranges::transform(scene.keyframes, times.begin(), &Keyframe::time);
  const std::vector<double> snapped = snapped_times(times, beats);
  SnappedScene result;
  std::vector<SceneEditor::Replacement> replacements;
  for (size_t i = 0; i < times.size(); ++i) {
    const bool moves = std::abs(snapped[i] - times[i]) > 1e-9, on_beat = is_on_beat(snapped[i], beats);
    const std::string index = std::to_string(i),
                      text = on_beat ? beat_time_text(snapped[i]) : fmt::format("{}", times[i]);
    replacements.push_back({{"keyframes", index, "speed"}, "time", text});
    if (moves) replacements.push_back({{"keyframes", index, "time"}, "time", text});
    result.moved += moves ? 1 : 0;
    if (!on_beat && times[i] > 0)
      result.warnings.push_back(fmt::format("{}:{}: this keyframe stays at {}, since no free beat is near it",
                                            scene.name, scene.keyframes[i].line, time_text(times[i])));
  }
  SceneEditor editor(scene.text, scene.name);
  editor.replace_scalars(replacements);
  result.yaml = editor.text();
  return result;
}

}  // namespace plunge
