#include <fmt/format.h>

#include <set>
#include <utility>

#include "authoring/import/location.h"
#include "core/base/text.h"
#include "scene/model/look_numbers.h"
#include "scene/plan/signals.h"
#include "scene/plan/timeline.h"

namespace plunge {
namespace {

// On one line, with aliases written out.
std::string flow_yaml(const TextTree& tree) {
  if (tree.kind == TextTree::Kind::kText) {
    const bool is_word = !tree.text.empty() &&
                         tree.text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.-") == std::string::npos;
    return is_word && tree.text != "-" && tree.text != "null" ? tree.text : yaml_text(tree.text);
  }
  const bool is_map = tree.kind == TextTree::Kind::kMap;
  std::string text;
  for (size_t i = 0; i < tree.items.size(); ++i) {
    if (i > 0) text += is_map && i % 2 == 1 ? ": " : ", ";
    text += flow_yaml(*tree.items[i]);
  }
  return is_map ? "{" + text + "}" : "[" + text + "]";
}

// The files that the layer names are now seen from the new scene. If one is gone, the layer takes the scene's palette.
std::string moved_layer(const TextTree& layer, const ImportOptions& options) {
  TextTree moved{.kind = TextTree::Kind::kMap};
  for (size_t i = 0; i + 1 < layer.items.size(); i += 2) {
    const std::string key = lower_case(layer.items[i]->text);
    TextTree value = *layer.items[i + 1];
    if ((key == "image" || key == "palette") && value.text.find_first_of("./") != std::string::npos) {
      const size_t mark = lower_case(value.text).find(".ugr#");
      const size_t end = mark == std::string::npos ? value.text.size() : mark + 4;
      const std::string name = replaced(value.text.substr(0, end), "\\", "/");
      std::error_code error;
      if (!options.source_folder || !is_regular_file(*options.source_folder / name, error)) continue;
      value.text = path_for_scene(*options.source_folder / name, options) + value.text.substr(end);
    }
    moved.add(key, std::move(value));
  }
  return flow_yaml(moved);
}

// From the text, since a layer in memory no longer knows its palette's name or its image's file.
std::vector<std::string> own_layers(const Scene& scene, const ImportOptions& options) {
  const std::shared_ptr<const TextTree> root = parse_yaml(without_paste_marks(scene.text), scene.name);
  std::vector<std::string> layers;
  for (size_t i = 0; i + 1 < root->items.size(); i += 2) {
    if (lower_case(root->items[i]->text) != "layers") continue;
    for (const auto& layer : root->items[i + 1]->items) layers.push_back(moved_layer(*layer, options));
  }
  return layers;
}

// A look's file is now seen from the new scene.
void move_look_file(const ImportOptions& options, Location& location) {
  if (location.look.find_first_of("./") == std::string::npos) return;
  const std::string name = replaced(std::exchange(location.look, {}), "\\", "/");
  if (std::error_code error; options.source_folder && is_regular_file(*options.source_folder / name, error))
    location.look = yaml_text(path_for_scene(*options.source_folder / name, options));
}

// What keyframes have made of the look. In a fade, the stronger look stands for both.
void read_moved_look(const Scene& scene, const Look& look, Location& location) {
  const Look& stronger = look.fade > 0.5 ? *look.next : look;
  if (look.fade > 0) location.warnings.emplace_back("it shows a fade between two looks; the stronger one is kept");
  location.look = stronger.name;
  location.palette = stronger.palette();
  location.inside = look.inside;
  location.lighting = look.lighting;
  location.lighting.angle = std::fmod(look.lighting.angle, 360);
  std::set<std::string> moved;
  for (const auto& [track, value] : scene.keyframes.front().numbers)
    if (track.starts_with("layers.")) moved.emplace(layer_of(track));
  for (const Drive& drive : scene.drive)
    if (drive.track.starts_with("layers.")) moved.emplace(layer_of(drive.track));
  for (const std::string& name : moved) {
    const auto layer = std::ranges::find(stronger.layers.rbegin(), stronger.layers.rend(), name, &Layer::name);
    if (layer == stronger.layers.rend()) continue;
    std::string numbers = "{name: " + yaml_text(name);
    Layer copy = *layer;
    for_each_number(copy, [&](std::string_view track, double value) {
      numbers += fmt::format(", {}: {}", find_parameter(track)->key(), value);
    });
    location.layer_numbers.push_back(numbers + "}");
  }
}

}  // namespace

Location read_still(const Scene& scene, double time, const ImportOptions& options) {
  const Timeline timeline(scene);
  const Frame frame = timeline.at(time);
  const View& view = frame.view;
  Location location{.program = "plunge",
                    .view = {.center = view.offset == ComplexExp() ? view.anchor : view.center(),
                             .scale = Decimal::significant(view.radius, 15),
                             .scale_is_zoom = false,
                             .dwell = unless_automatic(frame.dwell),
                             .palette_size = unless_automatic(frame.palette_size),
                             .power = frame.formula.power},
                    .family = frame.formula.family,
                    .hybrid = frame.formula.hybrid,
                    .julia = frame.formula.julia,
                    .density = scene.density,
                    .julia_view = scene.julia_view,
                    .flip = scene.flip,
                    .rotation = view.rotation,
                    .skew = timeline.skew_is_auto(time) ? std::nullopt : std::optional(view.skew),
                    .layers = own_layers(scene, options),
                    .palette_offset = frame.palette_offset,
                    .grade = timeline.numbers(time),
                    .size = scene.video.size,
                    .samples = scene.render.samples};
  read_moved_look(scene, *frame.look, location);
  move_look_file(options, location);
  if (frame.palette_size == kAutomatic && !scene.density)
    location.warnings.emplace_back(
        "its palette size was automatic, which follows the whole zoom, so the colours may be shifted");
  if (follows_music(scene)) location.warnings.emplace_back("what followed its music is left out");
  if (!location.skew)
    location.warnings.emplace_back(
        "its stretch was automatic, which follows the whole zoom, so it may differ a little");
  return location;
}

}  // namespace plunge
