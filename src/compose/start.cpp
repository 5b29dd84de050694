#include "compose/start.h"

#include <fmt/format.h>

#include "compose/julia.h"
#include "scene/camera.h"
#include "scene/load.h"

namespace plunge::compose {
namespace {

Scene whole_set_scene() {
  return parse_scene(
      R"(# `plunge storyboard` shows it at a glance, and `plunge render` makes the film. Any of it may be edited.
version: 1
video: {size: 1920x1080, fps: 60}
ease: true
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.5}
)",
      "the whole set", {});
}

}  // namespace

Start::Start(const std::optional<Scene>& scene)
    : scene_(scene ? *scene : whole_set_scene()), last_(Timeline(scene_).at(time())), editor_(scene_.text, name()) {
  if (scene_.density)
    throw InputError(name() + ": a Buddhabrot cannot be composed; give a formula that is drawn by its counts");
  last_.view =
      View::at(camera_keys(scene_.keyframes).back().center, last_.view.radius, last_.view.rotation, last_.view.skew);
  has_auto_skew_ = Timeline(scene_).skew_is_auto(time());
}

void Start::pull_back() {
  last_ = {.formula = last_.formula};
  has_auto_skew_ = true;
  if (is_named(&Keyframe::julia)) last_.formula.julia.reset();
  last_.view = formula().julia ? whole_julia_view(aspect()) : View::at(camera_keys({Keyframe()})[0].center, 1.5);
}

bool Start::has_colours() const { return scene_.look != whole_set_scene().look || last_.appearance != nullptr; }

Survey::Probe Start::probe(const View& view, const Task& task) {
  return probe_view({.view = view, .formula = formula()}, video().size, samplers_, task);
}

Place Start::place(const Task& task) {
  const View view = has_auto_skew_ ? unsheared_view(formula(), last_.view.anchor, last_.view.radius, task) : last_.view;
  return {view, std::max(Place().dwell, 2 * probe(view, task).dwell)};
}

void Start::fade_filaments(std::vector<Cue>& cues, OldKeyframes old, bool throughout) const {
  std::vector<std::string> lacking;
  const double distance = parse_scene(text(), name(), {}, FileAccess::kNone, &lacking).look.distance;
  if (distance == 0 || (last_.appearance && old == OldKeyframes::kKeep)) return;
  if (!throughout) cues[cues.size() - 3].filaments = distance;
  cues[cues.size() - 2].filaments = 0;
}

// A track that has numbers may not go on as auto. The palette keeps the share of a cycle that it had in the last view.
void Start::fill_in_numbers(std::vector<Cue>& cues, bool dwell, const Task& task) {
  if (!dwell && !last_.palette_size) return;
  const double first_cycle = probe(last_.view, task).cycle;
  for (size_t i = 0; i < cues.size(); ++i) {
    task.report("probing the zoom", static_cast<double>(i) / static_cast<double>(cues.size()));
    Cue& cue = cues[i];
    if (!dwell && !cue.rotation) continue;
    const Survey::Probe found = probe(unsheared_view(formula(), cue.center.value(), cue.radius.value(), task), task);
    if (dwell) cue.dwell = round_up_dwell(2 * static_cast<double>(found.dwell));
    if (last_.palette_size && first_cycle > 0 && found.cycle > 0 && cue.rotation)
      cue.palette_size = std::clamp(*last_.palette_size * found.cycle / first_cycle, 0.001, 1e18);
  }
}

// Each gets a time. The last names every track that the cues go on with, which would otherwise start to move before it.
void Start::fix_old_keyframes(bool is_skewed) {
  const size_t count = scene_.keyframes.size();
  for (size_t i = 0; i < count; ++i)
    editor_.replace({"keyframes", std::to_string(i), "speed"}, "time", fmt::format("{}", scene_.keyframes[i].time));
  const Keyframe& last = scene_.keyframes.back();
  const auto set_last = [&](const std::string& key, const std::string& value) {
    editor_.set({"keyframes", std::to_string(count - 1), key}, value);
  };
  if (scene_.keyframes[0].time == 0) editor_.set({"keyframes", "0", "time"}, "0");
  if (!last.center && !last.radius) set_last("radius", Decimal::significant(last_.view.radius, 15).text());
  if (!last.rotation) set_last("rotation", fmt::format("{}", last_.view.rotation));
  if (is_skewed && !last.skew && !has_auto_skew_) {
    set_last("stretch", fmt::format("{}", last_.view.skew.stretch));
    set_last("stretch_angle", fmt::format("{}", last_.view.skew.angle));
  }
  if (!last.dwell && last_.dwell) set_last("dwell", std::to_string(*last_.dwell));
  if (!last.palette_size && last_.palette_size) set_last("palette_size", fmt::format("{}", *last_.palette_size));
}

std::string Start::continued(std::vector<Cue> cues, OldKeyframes old, const Task& task) {
  fill_in_numbers(cues, old == OldKeyframes::kKeep && last_.dwell, task);
  // Folds shear a picture ever more as it goes down.
  const bool is_skewed = !formula().holomorphic() || !last_.view.skew.is_none();
  cues.front().auto_skew = is_skewed;
  if (old == OldKeyframes::kKeep) {
    fix_old_keyframes(is_skewed);
    for (Cue& cue : cues) cue.ease = !scene_.ease;
    return with_cues(text(), cues, old);
  }
  Cue first{.center = last_.view.anchor,
            .radius = last_.view.radius,
            .rotation = last_.view.rotation,
            .palette_size = last_.palette_size};
  if (is_skewed && !has_auto_skew_) first.skew = last_.view.skew;
  if (last_.palette_offset != 0) first.palette_offset = last_.palette_offset;
  if (is_named(&Keyframe::julia)) first.julia = formula().julia;
  if (is_named(&Keyframe::power)) first.power = formula().power;
  first.auto_skew = is_skewed && has_auto_skew_;
  cues.insert(cues.begin(), first);
  set("ease", "true");
  return with_cues(text(), cues, old);
}

std::string Start::anew(const Route& route, std::vector<Cue> cues) {
  cues.insert(
      cues.begin(),
      {.center = route.start.anchor, .julia = route.formula.julia, .radius = route.start.radius, .rotation = 0});
  set("ease", "true");
  return with_cues(text(), cues, OldKeyframes::kReplace);
}

}  // namespace plunge::compose
