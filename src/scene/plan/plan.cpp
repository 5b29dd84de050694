#include "scene/plan/plan.h"

#include "scene/plan/probe.h"
#include "scene/plan/signals.h"
#include "scene/plan/travel.h"

namespace plunge {
namespace {

// For scenes that are not probed, or in which nothing escapes.
constexpr int64_t kUnprobedDwell = 1000;
constexpr PhaseCurve::CycleGoal kUnprobedGoal{0, 32};

Scene with_song_of(const Survey& survey, Scene scene) {
  if (survey.song) scene.song = survey.song;
  if (!scene.song && follows_music(scene)) throw std::logic_error("the scene's music has not been listened to");
  return scene;
}

// Between the times of neighbouring probes. The tolerance is for views that are anchored at different keyframes.
bool rests(const Timeline& timeline, double from, double to) {
  const Frame a = timeline.at(from), b = timeline.at(to);
  const Travel travel = Travel::between(a.view, b.view);
  return a.formula == b.formula && travel.octaves + travel.radii + travel.radians + travel.skew < 1e-9;
}

// Each probe's dwell also holds up to its neighbours, and falls away by at most a half from one probe to the next.
std::vector<double> smooth_log_dwells(const std::vector<Survey::Probe>& probes) {
  std::vector<double> levels(probes.size());
  for (size_t i = 0; i < probes.size(); ++i) {
    const int64_t needed = std::max(
        {probes[i - (i > 0 ? 1 : 0)].dwell, probes[i].dwell, probes[std::min(i + 1, probes.size() - 1)].dwell});
    levels[i] = std::log2(static_cast<double>(round_up_dwell(static_cast<double>(needed))));
  }
  for (size_t i = 1; i < levels.size(); ++i) levels[i] = std::max(levels[i], levels[i - 1] - 1);
  for (size_t i = levels.size(); i-- > 1;) levels[i - 1] = std::max(levels[i - 1], levels[i] - 1);
  return levels;
}

}  // namespace

// A deep view with a narrow range of counts would make noise of the views above it whose range includes its own. So
// its cycle is lengthened toward theirs, as far as leaves it more than half a cycle.
std::vector<PhaseCurve::CycleGoal> cycle_goals_of(const Scene& scene, const std::vector<Survey::Probe>& probes) {
  if (!scene.palette_sizes.empty()) return PhaseCurve::goals_along(scene.palette_sizes);
  constexpr size_t kNeighbours = 32;
  constexpr double kMostStretch = 2.5;
  std::vector<PhaseCurve::CycleGoal> goals;
  for (size_t i = 0; i < probes.size(); ++i) {
    const Survey::Probe& own = probes[i];
    double longest = own.cycle;
    for (size_t j = i - std::min(i, kNeighbours); j < std::min(probes.size(), i + kNeighbours + 1); ++j) {
      const double above = own.usual_count - probes[j].usual_count;
      if (above > -0.3 * probes[j].cycle && above < 1.2 * probes[j].cycle) longest = std::max(longest, probes[j].cycle);
    }
    if (own.cycle > 0) goals.push_back({own.usual_count, std::min(longest, kMostStretch * own.cycle)});
  }
  if (goals.empty()) goals.push_back(kUnprobedGoal);
  return goals;
}

Plan::Plan(Scene scene, const Survey& survey, std::shared_ptr<const PhaseCurve> curve)
    : scene_(with_song_of(survey, std::move(scene))),
      timeline_(scene_, survey.skews),
      route_(
          scene_.drives("speed")
              ? Timeline(without_drives(scene_, [](std::string_view track) { return track == "speed"; }), survey.skews)
              : timeline_),
      lattices_(scene_, route_),
      curve_(std::move(curve)) {
  // The probes of a hold count as one, so that nothing changes while the camera rests.
  std::vector<Survey::Probe> views;
  std::vector<double> held_until;
  for (const Survey::Probe& probe : survey.probes) {
    if (!views.empty() && scene_.steady_holds && rests(route_, views.back().time, probe.time)) {
      views.back().dwell = std::max(views.back().dwell, probe.dwell);
      held_until.back() = probe.time;
    } else {
      views.push_back(probe);
      held_until.push_back(probe.time);
    }
  }
  const std::vector<double> log_dwells = smooth_log_dwells(views);
  for (size_t i = 0; i < views.size(); ++i) {
    const double usual_count = views[i].cycle > 0 || i == 0 ? views[i].usual_count : knots_.back().usual_count;
    knots_.push_back({views[i].time, log_dwells[i], usual_count});
    if (held_until[i] > views[i].time) knots_.push_back({held_until[i], log_dwells[i], usual_count});
  }
  if (knots_.empty()) knots_.push_back({0, std::log2(kUnprobedDwell), 0});
  if (!curve_) curve_ = std::make_shared<const PhaseCurve>(cycle_goals_of(scene_, survey.probes));
}

Plan Plan::resized(Size size) const {
  Plan plan = *this;
  plan.scene_.video.size = size;
  return plan;
}

Frame Plan::at(double time) const {
  const BakedDrive& drive = timeline_.drive();
  const double route_time = drive.route_time(time);
  const auto next = std::ranges::upper_bound(knots_, route_time, {}, &Knot::time);
  const Knot &from = next == knots_.begin() ? *next : next[-1], &to = next == knots_.end() ? from : *next;
  const double share = to.time > from.time ? (route_time - from.time) / (to.time - from.time) : 0;
  Frame frame = timeline_.at(time);
  frame.lattices = lattices_.at(route_time, frame.view.plane_skew());
  if (frame.dwell == kAutomatic)
    frame.dwell = std::llround(drive.applied("dwell", time, std::exp2(std::lerp(from.log_dwell, to.log_dwell, share))));
  if (frame.palette_size == kAutomatic) {
    const double cycle = curve_->cycle(std::lerp(from.usual_count, to.usual_count, share));
    frame.palette_size = drive.applied("palette_size", time, cycle);
    // The factor itself, where the range allows, so that a steady one gives the same curve in every frame.
    const double factor = std::clamp(drive.amount("palette_size", time).value_or(1),
                                     parameter("palette_size").least / cycle, parameter("palette_size").most / cycle);
    frame.curve = frame.palette_size == cycle ? curve_ : std::make_shared<const PhaseCurve>(curve_->lengthened(factor));
  }
  return frame;
}

}  // namespace plunge
