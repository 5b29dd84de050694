#include "scene/model/look_reader.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "scene/colour/texture.h"
#include "scene/model/drive_reader.h"
#include "scene/model/keyframes.h"
#include "scene/model/layer_reader.h"
#include "scene/model/look_keys.h"
#include "scene/model/look_numbers.h"
#include "scene/palettes/looks.h"
#include "scene/palettes/named.h"
#include "scene/syntax/spelling.h"

namespace plunge {
namespace {

bool uses_light(const Look& look) {
  return look.lighting.slope > 0 || std::ranges::any_of(look.layers, &Layer::is_lit);
}

void read_lighting(const Field& field, Look& look) {
  Light& light = look.lighting;
  if (field.is_text()) {
    light.slope = field.flag() ? kUsualSlope : 0;
    if (!field.flag()) light.distance = 0;
    return;
  }
  const Section section = field.section();
  if ((section.find("angle") && !uses_light(look)) || (section.find("relief") && light.slope == 0))
    light.slope = kUsualSlope;
  TrackNumbers numbers;
  read_numbers(section, "lighting.", numbers);
  for_each_number(light, [&](std::string_view track, double& value) { value = numbers.named(track).value_or(value); });
}

bool names_a_file(const Field& look) {
  return look.is_text() && look.text().find_first_of("./") != std::string::npos &&
         std::ranges::count(look_names(), squeezed(look.text())) == 0;
}

// Reads the looks of a scene, or the one of a look's own text. Each file is read once, and each texture is held once,
// however many keyframes name it.
class LookReader {
 public:
  LookReader(const Section& top, const SceneFiles& files, std::span<const ExpressionName> frame_names)
      : top_(top), files_(files), frame_names_(frame_names) {
    if (const auto layers = top.find("layers"); layers && !layers->is_empty())
      layers_ = read_layers(*layers, named_palettes().front().palette, files, frame_names);
  }

  // `text` holds the keys that a scene's top level has for its look. `name` is what messages call it.
  static Look of_text(const std::string& text, const std::string& name, const SceneFiles& files,
                      std::span<const ExpressionName> frame_names) {
    const std::shared_ptr<const TextTree> root = parse_yaml(text, name);
    const Key keys{.name = "look", .type = Key::Type::kSection, .help = "", .keys = look_keys()};
    const Section top = Field(*root, keys, "", name, root->line).section();
    if (const auto base = top.find("look"); base && names_a_file(*base))
      base->fail("in a look's own file may name only a built-in look");
    return LookReader(top, files, frame_names).first();
  }

  Look first() {
    return after(under_top_level({.layers = {Layer::of_palette(named_palettes().front().palette)}}), top_);
  }

  // What the `look` and the `palette` of a section make of the look before.
  Look after(const Look& before, const Section& section) {
    const std::optional<Field> name = section.find("look"), palette = section.find("palette");
    Look look = name ? named(*name) : before;
    if (palette) look.set_palette(palette->is_text() ? named_palette(*palette) : read_palette(*palette, files_));
    share_textures(look);
    return look;
  }

 private:
  // The top level's own layers, inside and lighting go over every look.
  Look under_top_level(Look look) const {
    look.layers.insert(look.layers.end(), layers_.begin(), layers_.end());
    look.set_palette(Palette(look.palette()));
    top_.read("inside", look.inside, &Field::colour);
    if (const auto lighting = top_.find("lighting")) read_lighting(*lighting, look);
    look.aim_lights();
    return look;
  }

  Look from_file(const Field& field) const {
    Look look = built_in_look(0);
    try {
      look = files_.load(field, field.text(), kLargestTextFile, [&](std::string_view bytes, const std::string& file) {
        const std::filesystem::path folder = std::filesystem::path(file).parent_path();
        return of_text(decode_text(bytes, file), file, {folder, files_.access, files_.inputs, files_.lacking},
                       frame_names_);
      });
    } catch (const InputError& error) {
      if (files_.lacking == nullptr) throw;
      files_.lacking->emplace_back(error.what());
    }
    look.name = field.text();
    return look;
  }

  const Look& named(const Field& name) {
    const bool is_file = names_a_file(name);
    const auto [entry, is_new] = looks_.try_emplace(is_file ? name.text() : std::string(name.choice_name()));
    if (is_new)
      share_textures(entry->second = under_top_level(is_file ? from_file(name) : built_in_look(name.choice())));
    return entry->second;
  }

  const Palette& named_palette(const Field& name) {
    const auto [entry, is_new] = palettes_.try_emplace(name.text());
    if (is_new) entry->second = read_palette(name, files_);
    return entry->second;
  }

  void share_textures(Look& look) {
    for (Layer& layer : look.layers)
      if (layer.texture) layer.texture = textures_.emplace(layer.texture->digest(), layer.texture).first->second;
  }

  const Section& top_;
  const SceneFiles& files_;
  const std::span<const ExpressionName> frame_names_;
  LayerStack layers_;
  std::map<std::string, Look> looks_;
  std::map<std::string, Palette> palettes_;
  std::map<Digest, std::shared_ptr<const Texture>> textures_;
};

void read_fades(const std::vector<Section>& sections, LookReader& looks, Scene& scene) {
  const Look* before = &scene.look;
  double since = scene.keyframes.front().time;
  for (size_t i = 0; i < sections.size(); ++i) {
    const std::optional<Field> name = sections[i].find("look"), palette = sections[i].find("palette");
    Keyframe& keyframe = scene.keyframes[i];
    if (const auto crossfade = sections[i].find("crossfade")) {
      if (!name && !palette) crossfade->fail("belongs on a keyframe that names a look or a palette to fade to");
      keyframe.crossfade = crossfade->time();
      if (crossfade->time() > keyframe.time - since + 1e-9)
        crossfade->must_be(fmt::format("at most {:g} seconds, the time since the look before", keyframe.time - since));
    }
    if (name || palette) {
      keyframe.look = std::make_shared<const Look>(looks.after(*before, sections[i]));
      before = keyframe.look.get();
      since = keyframe.time;
      if (i == 0) scene.look = *before;
    }
  }
}

// The names of the layers in all of a scene's looks, and of their numbers' tracks.
struct LayerNames {
  explicit LayerNames(const Scene& scene) {
    for (const Look* look : scene.looks()) {
      for (Layer layer : std::span(look->layers).subspan(1)) {
        layers.insert(layer.name);
        for_each_number(layer, [&](const std::string& track, double) { tracks.insert(track); });
      }
    }
  }

  std::set<std::string> layers, tracks;
};

void read_layer_numbers(const Field& list, const LayerNames& known, Keyframe& keyframe) {
  const std::set<std::string>& names = known.layers;
  std::set<std::string> given;
  for (const Field& item : list.items()) {
    const Section section = item.section();
    const Field name = section.required("name");
    const std::string layer = lower_case(name.text());
    if (!names.contains(layer))
      name.fail(fmt::format(
          "is '{}', but no layer has that name; {}", excerpt(name.text()),
          names.empty() ? "the scene has no layers" : did_you_mean(name.text(), {names.begin(), names.end()})));
    if (!given.insert(layer).second) name.fail("is given twice in this keyframe; join the two");
    read_numbers(section, "layers." + layer + ".", keyframe.numbers);
    for (const Key& key : parameter_keys("layers"))
      if (const auto field = section.find(key.name);
          field && !known.tracks.contains(fmt::format("layers.{}.{}", layer, key.name)))
        field->fail(fmt::format("does not apply to the layer '{}'; remove it", excerpt(layer)));
  }
}

// Until the first keyframe that names one of a look's numbers, it moves from the value in the first look that has it.
void start_look_numbers(Scene& scene) {
  TrackNumbers named;
  for (const Keyframe& keyframe : scene.keyframes) named.insert(keyframe.numbers.begin(), keyframe.numbers.end());
  const auto start = [&](const std::string& track, double value) {
    if (named.contains(track)) scene.keyframes.front().numbers.try_emplace(track, value);
  };
  for_each_number(scene.look.lighting, start);
  for (const Look* look : scene.looks())
    for (Layer layer : look->layers) for_each_number(layer, start);
}

void refuse_for_density(const Section& section, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names)
    if (const auto field = section.find(name))
      field->fail("does not apply to a Buddhabrot, which takes one top-level palette; remove it");
}

}  // namespace

void read_look(const Section& top, const SceneFiles& files, Scene& scene) {
  std::vector<Section> sections;
  for (const Field& item : top.required("keyframes").items()) sections.push_back(item.section());
  if (scene.density) {
    refuse_for_density(top, {"look", "layers"});
    for (const Section& section : sections) refuse_for_density(section, {"look", "palette", "lighting", "layers"});
  }
  const std::vector<ExpressionName> in_every_formula = frame_names(top);
  LookReader looks(top, files, in_every_formula);
  scene.look = looks.first();
  read_fades(sections, looks, scene);
  const LayerNames names(scene);
  for (size_t i = 0; i < sections.size(); ++i)
    if (const auto layers = sections[i].find("layers"); layers && !layers->is_empty())
      read_layer_numbers(*layers, names, scene.keyframes[i]);
  start_look_numbers(scene);
}

void turn_on_moving_light(Scene& scene) {
  const auto moves = [&](std::string_view track) { return scene.names(track) || scene.drives(track); };
  if ((moves("lighting.angle") || moves("lighting.relief")) && !moves("lighting.slope") &&
      std::ranges::none_of(scene.looks(), [](const Look* look) { return uses_light(*look); }))
    scene.keyframes.front().numbers["lighting.slope"] = scene.look.lighting.slope = kUsualSlope;
}

Look built_in_look(size_t index) {
  const NamedLook& named = named_looks().at(index);
  const std::filesystem::path folder;
  InputFiles inputs;
  Look look = LookReader::of_text(std::string(named.yaml), std::string(named.name),
                                  {folder, FileAccess::kNone, inputs, nullptr}, {});
  look.name = named.name;
  return look;
}

}  // namespace plunge
