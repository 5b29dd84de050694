#include "scene/plan/survey.h"

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include <sstream>

#include "scene/plan/probe.h"
#include "scene/plan/signals.h"
#include "scene/plan/skew_survey.h"
#include "scene/plan/travel.h"

namespace plunge {
namespace {

constexpr std::string_view kHeader = "plunge survey 1";
// Short legs are probed at every octave. Long ones start with every eighth, and fill in where two probes differ: a
// minibrot cannot pass between them without raising the counts.
constexpr int kShortLeg = 64, kSparseStride = 8, kMostProbesInALeg = 32768;

// In octaves of zoom, or what changes the picture about as much.
double change_between(const Frame& a, const Frame& b) {
  const Travel travel = Travel::between(a.view, b.view);
  double change = travel.octaves + std::min(travel.radii, 16.0) + travel.radians / 2 + std::min(travel.skew, 16.0);
  change += 10 * std::abs(a.formula.power - b.formula.power);
  if (a.formula.julia && b.formula.julia) change += 100 * abs(a.formula.julia->minus(*b.formula.julia, 1)).to_double();
  return change;
}

// Adds times in (from, to] that are about an octave apart.
void add_probe_times(const Timeline& timeline, double from, double to, std::vector<double>& times) {
  constexpr int kParts = 64;
  const auto time_of = [&](double part) { return std::lerp(from, to, part / kParts); };
  std::vector<double> way{0};
  for (int part = 0; part < kParts; ++part)
    way.push_back(way.back() + change_between(timeline.at(time_of(part)), timeline.at(time_of(part + 1))));
  const int count = static_cast<int>(std::min<double>(std::ceil(way.back()), kMostProbesInALeg));
  for (int index = 1, part = 0; index < count; ++index) {
    const double wanted = way.back() * index / count;
    while (way[part + 1] < wanted) ++part;
    times.push_back(time_of(part + (wanted - way[part]) / (way[part + 1] - way[part])));
  }
  times.push_back(to);
}

bool differ(const Survey::Probe& a, const Survey::Probe& b) {
  const auto beyond = [](double x, double y, double ratio) { return x > y * ratio || y > x * ratio; };
  return beyond(static_cast<double>(a.dwell), static_cast<double>(b.dwell), 1.2) || beyond(a.cycle, b.cycle, 2);
}

// The indices midway between neighbouring probes that differ.
std::vector<size_t> gaps_to_fill(const std::vector<std::optional<Survey::Probe>>& probes) {
  std::vector<size_t> wanted;
  size_t last = 0;
  for (size_t i = 1; i < probes.size(); ++i) {
    if (!probes[i]) continue;
    if (i > last + 1 && differ(probes[last].value(), probes[i].value())) wanted.push_back((last + i) / 2);
    last = i;
  }
  return wanted;
}

// Of the drives, only these can take the film to other counts than its keyframes do.
bool leaves_route(std::string_view track) {
  return track == "radius" || track == "zoom" || track == "power" || track.starts_with("center") ||
         track.starts_with("julia");
}

bool needs_probes(const Scene& scene) {
  return !scene.density && !(scene.names("dwell") && scene.names("palette_size"));
}

}  // namespace

std::string Survey::to_text() const {
  std::string text = fmt::format("{}\n{}\n", kHeader, probes.size());
  for (const Probe& probe : probes)
    text += fmt::format("{} {} {} {}\n", probe.time, probe.dwell, probe.usual_count, probe.cycle);
  if (!skews.empty()) text += fmt::format("skews {}\n", skews.size());
  for (const auto& [time, skew] : skews) text += fmt::format("{} {} {}\n", time, skew.stretch, skew.angle);
  return text;
}

std::optional<Survey> Survey::from_text(std::string_view text) {
  if (!text.starts_with(kHeader) || !text.ends_with('\n')) return std::nullopt;
  std::istringstream lines{std::string(text.substr(kHeader.size()))};
  size_t count = 0;
  if (lines.get() != '\n' || !(lines >> count)) return std::nullopt;
  Survey survey;
  for (Probe probe; lines >> probe.time >> probe.dwell >> probe.usual_count >> probe.cycle;)
    survey.probes.push_back(probe);
  if (survey.probes.size() != count) return std::nullopt;
  if (lines.eof()) return survey;
  lines.clear();
  if (std::string word; !(lines >> word >> count) || word != "skews") return std::nullopt;
  for (NaturalSkew at; lines >> at.time >> at.skew.stretch >> at.skew.angle;) survey.skews.push_back(at);
  if (survey.skews.size() != count) return std::nullopt;
  return survey;
}

bool needs_survey(const Scene& scene) { return needs_probes(scene) || has_auto_skew(scene); }

Digest survey_key(const Scene& scene) {
  Hasher hasher;
  hasher.add("survey", needs_probes(scene), scene.formula, scene.ease, scene.video.size.width, scene.video.size.height);
  const auto add_optional = [&hasher](const auto&... values) {
    ((values ? hasher.add(true, *values) : hasher.add(false)), ...);
  };
  for (const Keyframe& key : scene.keyframes) {
    hasher.add(key.time, key.fly);
    const std::optional<double> dwell = key.numbers.named("dwell");
    add_optional(key.center, key.radius, dwell ? std::optional(std::llround(*dwell)) : std::nullopt,
                 key.numbers.named("rotation"), key.numbers.named("power"), key.julia, key.ease);
    if (key.skew || key.auto_skew) hasher.add("stretch", key.auto_skew, key.skew.value_or(Skew()));
  }
  for (const Drive& drive : scene.drive) {
    if (!leaves_route(drive.track)) continue;
    hasher.add(drive.track, drive.expression, scene.video.fps.per_second(), scene.bounce, scene.flip);
    if (scene.song && follows_music(drive.expression)) hasher.add(Digest::of(scene.song->to_bytes()));
  }
  return hasher.digest();
}

Survey survey_scene(const Scene& whole, Samplers& samplers, const Task& task) {
  const Scene scene = without_drives(whole, std::not_fn(leaves_route));
  Survey survey{.probes = {}, .skews = survey_skews(scene, task)};
  if (!needs_probes(scene)) return survey;
  const Timeline timeline(scene, survey.skews);
  std::vector<double> times{scene.keyframes[0].time};
  std::vector<size_t> wanted{0};
  for (size_t leg = 1; leg < scene.keyframes.size(); ++leg) {
    const size_t first = times.size() - 1;
    add_probe_times(timeline, scene.keyframes[leg - 1].time, scene.keyframes[leg].time, times);
    for (size_t i = first + 1; i < times.size(); ++i) {
      const bool near_an_end = i - first <= kShortLeg / 2 || times.size() - i <= kShortLeg / 2;
      if (near_an_end || (i - first) % kSparseStride == 0) wanted.push_back(i);
    }
  }
  std::vector<std::optional<Survey::Probe>> probes(times.size());
  std::atomic<size_t> done = 0;
  for (; !wanted.empty(); wanted = gaps_to_fill(probes)) {
    const auto total = static_cast<double>(done + wanted.size());
    // Handed out in order, so that threads work on the same leg and share its orbit.
    std::atomic<size_t> next = 0;
    tbb::parallel_for(size_t{0}, wanted.size(), [&](size_t /*turn*/) {
      const size_t index = wanted[next++];
      Survey::Probe probe = probe_view(timeline.at(times[index]), scene.video.size, samplers, task);
      probe.time = times[index];
      probes[index] = probe;
      task.report("probing the zoom", static_cast<double>(++done) / total);
    });
  }
  for (const auto& probe : probes)
    if (probe) survey.probes.push_back(*probe);
  return survey;
}

}  // namespace plunge
