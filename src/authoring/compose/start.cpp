#include "authoring/compose/start.h"

#include <fmt/format.h>

#include "authoring/compose/julia.h"
#include "scene/model/camera.h"
#include "scene/model/load.h"
#include "scene/syntax/spelling.h"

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
  if (names_julia()) last_.formula.julia.reset();
  last_.view = formula().julia ? whole_julia_view(aspect()) : View::at(camera_keys({Keyframe()})[0].center, 1.5);
}

bool Start::has_colours() const { return scene_.look != whole_set_scene().look || moves_look(); }

bool Start::has_own_layers() const {
  const SourceNode root = map_source(text());
  for (size_t key = 0; key < root.items.size(); key += 2) {
    if (squeezed(root.items[key].value) != "layers") continue;
    const SourceNode& layers = root.items[key + 1];
    if (layers.items.size() != 1 || !std::string_view(text()).substr(layers.begin).starts_with("[{name: finale,"))
      return true;
  }
  return false;
}

Survey::Probe Start::probe(const View& view, const Task& task) {
  return probe_view({.view = view, .formula = formula()}, video().size, samplers_, task);
}

Place Start::place(const Task& task) {
  const View view = has_auto_skew_ ? unsheared_view(formula(), last_.view.anchor, last_.view.radius, task) : last_.view;
  return {view, std::max(Place().dwell, 2 * probe(view, task).dwell)};
}

void Start::fade_filaments(std::vector<Cue>& cues, bool throughout) const {
  std::vector<std::string> lacking;
  const double distance = parse_scene(text(), name(), {}, FileAccess::kNone, &lacking).look.lighting.distance;
  if (distance == 0 && std::ranges::all_of(cues, &std::string_view::empty, &Cue::look_name)) return;
  if (!throughout) cues[cues.size() - 3].numbers["lighting.distance"] = distance;
  cues[cues.size() - 2].numbers["lighting.distance"] = 0;
}

// A dwell that has numbers may not go on as auto. A palette size just holds, as changing it at high counts would
// strobe.
void Start::fill_in_dwells(std::vector<Cue>& cues, const Task& task) {
  for (size_t i = 0; i < cues.size(); ++i) {
    task.report("probing the zoom", static_cast<double>(i) / static_cast<double>(cues.size()));
    const View view = unsheared_view(formula(), cues[i].center.value(), cues[i].radius.value(), task);
    cues[i].numbers["dwell"] = static_cast<double>(round_up_dwell(2 * static_cast<double>(probe(view, task).dwell)));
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
  if (!last.numbers.contains("rotation")) set_last("rotation", fmt::format("{}", last_.view.rotation));
  if (is_skewed && !last.skew && !has_auto_skew_) {
    set_last("stretch", fmt::format("{}", last_.view.skew.stretch));
    set_last("stretch_angle", fmt::format("{}", last_.view.skew.angle));
  }
  if (!last.numbers.contains("dwell") && last_.dwell != kAutomatic) set_last("dwell", std::to_string(last_.dwell));
}

std::string Start::continued(std::vector<Cue> cues, OldKeyframes old, const Task& task) {
  if (old == OldKeyframes::kKeep && last_.dwell != kAutomatic) fill_in_dwells(cues, task);
  // Folds shear a picture ever more as it goes down.
  const bool is_skewed = !formula().holomorphic() || !last_.view.skew.is_none();
  cues.front().auto_skew = is_skewed;
  if (old == OldKeyframes::kKeep) {
    fix_old_keyframes(is_skewed);
    for (Cue& cue : cues) cue.ease = !scene_.ease;
    return with_cues(text(), cues, old);
  }
  Cue first{{.center = last_.view.anchor, .radius = last_.view.radius, .numbers = {{"rotation", last_.view.rotation}}}};
  if (last_.palette_size != kAutomatic) first.numbers["palette_size"] = last_.palette_size;
  if (is_skewed && !has_auto_skew_) first.skew = last_.view.skew;
  if (last_.palette_offset != 0) first.numbers["palette_offset"] = last_.palette_offset;
  if (names_julia()) first.julia = formula().julia;
  if (scene_.names("power")) first.numbers["power"] = formula().power;
  first.auto_skew = is_skewed && has_auto_skew_;
  cues.insert(cues.begin(), first);
  set("ease", "true");
  return with_cues(text(), cues, old);
}

std::string Start::anew(const Route& route, std::vector<Cue> cues) {
  Cue first{{.center = route.start.anchor,
             .radius = route.start.radius,
             .numbers = {{"rotation", 0}},
             .julia = route.formula.julia}};
  if (cues[1].numbers.contains("palette_size") && last_.palette_size != kAutomatic)
    first.numbers["palette_size"] = last_.palette_size;
  cues.insert(cues.begin(), first);
  set("ease", "true");
  return with_cues(text(), cues, OldKeyframes::kReplace);
}

}  // namespace plunge::compose
