#include "authoring/compose/start.h"

#include <fmt/format.h>

#include "authoring/compose/julia.h"
#include "authoring/import/location.h"
#include "core/base/text.h"
#include "scene/model/camera.h"
#include "scene/model/load.h"
#include "scene/syntax/spelling.h"

namespace plunge::compose {
namespace {

std::optional<SourceNode> value_of(const std::string& text, std::string_view key) {
  const SourceNode root = map_source(text);
  for (size_t i = 0; i < root.items.size(); i += 2)
    if (squeezed(root.items[i].value) == squeezed(key)) return root.items[i + 1];
  return std::nullopt;
}

}  // namespace

Start::Start(const Scene& scene, std::optional<Size> size)
    : scene_(scene), last_(Timeline(scene_).keyed_at(time())), editor_(scene_.text, name()) {
  if (size && *size != scene_.video.size) set("video", "size", fmt::format("{}x{}", size->width, size->height));
  scene_.video.size = size.value_or(scene_.video.size);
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

void Start::move_to(const View& view) {
  last_.view = view;
  has_auto_skew_ = true;
}

// In a block of keys, a new one goes above the keyframes, where a reader looks for it.
void Start::set(const std::string& key, const std::string& value) {
  const SourceNode root = map_source(text());
  if (root.flow || value_of(text(), key)) return editor_.set({key}, replaced(value, "\n", ""));
  const auto keyframes =
      std::ranges::find_if(root.items, [](const SourceNode& item) { return squeezed(item.value) == "keyframes"; });
  const size_t begin = line_begin(text(), keyframes->begin);
  const std::string indent(keyframes->begin - begin, ' ');
  const std::string lines = fmt::format("{}{}: {}\n", indent, key, replaced(value, "\n", '\n' + indent + "  "));
  editor_ = SceneEditor(std::string(text()).insert(begin, lines), name());
}

void Start::set(const std::string& section, const std::string& key, const std::string& value) {
  if (!value_of(text(), section)) return set(section, fmt::format("{{{}: {}}}", key, value));
  editor_.set_unless_map({section}, "{}");
  editor_.set({section, key}, value);
}

void Start::set_music_start(double start) {
  editor_.set_unless_map({"music"}, fmt::format("{{file: {}}}", yaml_text(value_of(text(), "music").value().value)));
  editor_.set({"music", "start"}, fmt::format("{:.3f}", start));
  editor_.set({"music", "fade_out"}, "0");
}

bool Start::has_colours() const { return scene_.look != parse_scene("keyframes: [{}]", "", {}).look || moves_look(); }

bool Start::has_drive() const { return value_of(text(), "drive").has_value(); }

Survey::Probe Start::probe(const View& view, const Task& task) {
  return probe_view({.view = view, .formula = formula()}, video().size, samplers_, task);
}

Place Start::place(const Task& task) {
  const View view = has_auto_skew_ ? unsheared_view(formula(), last_.view.anchor, last_.view.radius, task) : last_.view;
  return {view, std::max(Place().dwell, 2 * probe(view, task).dwell)};
}

void Start::fade_filaments(std::vector<Cue>& cues) const {
  std::vector<std::string> lacking;
  const double distance = parse_scene(text(), name(), {}, FileAccess::kNone, &lacking).look.lighting.distance;
  const auto last_shape =
      std::find_if(cues.rbegin(), cues.rend() - 1, [&](const Cue& cue) { return cue.is_stop && &cue != &cues.back(); });
  if (distance == 0 || last_shape == cues.rbegin() + 1) return;
  last_shape->numbers["lighting.distance"] = distance;
  cues.end()[-2].numbers["lighting.distance"] = 0;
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
    for (Cue& cue : cues)
      if (!scene_.ease) cue.ease = cue.ease.value_or(true);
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
             .numbers = {{"rotation", route.start.rotation}},
             .julia = route.formula.julia}};
  cues.insert(cues.begin(), first);
  set("ease", "true");
  return with_cues(text(), cues, OldKeyframes::kReplace);
}

}  // namespace plunge::compose
