#include "scene/model/look_reader.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "core/base/text.h"
#include "scene/colour/texture.h"
#include "scene/model/keyframes.h"
#include "scene/model/layer_reader.h"
#include "scene/model/look_keys.h"
#include "scene/model/look_numbers.h"
#include "scene/palettes/looks.h"
#include "scene/palettes/named.h"

namespace plunge {
namespace {

constexpr double kUsualSlope = 0.7;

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

// What a scene's top level lays over every look that the scene shows.
class Additions {
 public:
  Additions(const Section& top, const SceneFiles& files) : top_(top) {
    if (const auto layers = top.find("layers"); layers && !layers->is_empty())
      layers_ = read_layers(*layers, named_palettes().front().palette, files);
  }

  Look over(Look look) const {
    look.layers.insert(look.layers.end(), layers_.begin(), layers_.end());
    look.set_palette(Palette(look.palette()));
    top_.read("inside", look.inside, &Field::colour);
    if (const auto lighting = top_.find("lighting")) read_lighting(*lighting, look);
    return look;
  }

 private:
  const Section& top_;
  LayerStack layers_;
};

Look read_still_look(const Section& top, const Additions& additions, const SceneFiles& files) {
  const std::optional<Field> name = top.find("look");
  Look look =
      name ? built_in_look(name->choice()) : Look{.layers = {Layer::of_palette(named_palettes().front().palette)}};
  if (const auto palette = top.find("palette")) look.set_palette(read_palette(*palette, files));
  return additions.over(std::move(look));
}

// Makes the looks that keyframes name. Each file is read once, and each texture is held once, however often it is
// named.
class KeyframeLooks {
 public:
  KeyframeLooks(const Additions& additions, const SceneFiles& files) : additions_(additions), neighbours_(files) {}

  std::shared_ptr<const Look> after(const Look& before, const std::optional<Field>& name,
                                    const std::optional<Field>& palette) {
    Look look = name ? named(*name) : before;
    if (palette) look.set_palette(palette->is_text() ? named_palette(*palette) : read_palette(*palette, neighbours_));
    share_textures(look);
    return std::make_shared<const Look>(std::move(look));
  }

 private:
  const Look& named(const Field& name) {
    const auto [entry, is_new] = looks_.try_emplace(name.choice());
    if (is_new) share_textures(entry->second = additions_.over(built_in_look(name.choice())));
    return entry->second;
  }
  const Palette& named_palette(const Field& name) {
    const auto [entry, is_new] = palettes_.try_emplace(name.text());
    if (is_new) entry->second = read_palette(name, neighbours_);
    return entry->second;
  }
  void share_textures(Look& look) {
    for (Layer& layer : look.layers)
      layer.texture = textures_.emplace(layer.texture->digest(), layer.texture).first->second;
  }

  const Additions& additions_;
  const SceneFiles& neighbours_;
  std::map<size_t, Look> looks_;
  std::map<std::string, Palette> palettes_;
  std::map<Digest, std::shared_ptr<const Texture>> textures_;
};

// Sets each keyframe's look, and returns the names of all their layers.
std::set<std::string> read_fades(const std::vector<Section>& sections, const Additions& additions,
                                 const SceneFiles& files, Scene& scene) {
  std::set<std::string> names;
  KeyframeLooks looks(additions, files);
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
      keyframe.look = looks.after(*before, name, palette);
      before = keyframe.look.get();
      since = keyframe.time;
      if (i == 0) scene.look = *before;
    }
    for (const Layer& layer : std::span(before->layers).subspan(1)) names.insert(layer.name);
  }
  return names;
}

void read_layer_numbers(const Field& list, const std::set<std::string>& names, Keyframe& keyframe) {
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
  const Additions additions(top, files);
  scene.look = read_still_look(top, additions, files);
  std::set<std::string> names = read_fades(sections, additions, files, scene);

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
  const std::shared_ptr<const TextTree> root = parse_yaml(std::string(named.yaml), std::string(named.name));
  const Key keys{.name = "", .type = Key::Type::kSection, .help = "", .keys = look_keys()};
  const Section top = Field(*root, keys, "", named.name, root->line).section();
  const std::filesystem::path folder;
  InputFiles inputs;
  const SceneFiles none{folder, FileAccess::kNone, inputs, nullptr};
  Look look = read_still_look(top, Additions(top, none), none);
  look.name = named.name;
  return look;
}

}  // namespace plunge
