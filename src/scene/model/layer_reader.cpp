#include "scene/model/layer_reader.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "core/base/text.h"
#include "scene/colour/texture.h"
#include "scene/model/formula_reader.h"
#include "scene/model/look_keys.h"
#include "scene/palettes/files.h"
#include "scene/palettes/image_file.h"
#include "scene/palettes/named.h"
#include "scene/palettes/patterns.h"

namespace plunge {
namespace {

Palette read_colour_list(const Field& field) {
  const std::vector<Field> items = field.items();
  if (items.empty() || items.size() > kMostStops) field.must_be(fmt::format("a list of 1 to {} colours", kMostStops));
  for (const Field& item : items)
    if (item.is_map() != items.front().is_map()) item.fail("must give a position for every colour, or for none");
  if (!items.front().is_map()) {
    std::vector<Srgb> colours(items.size());
    std::ranges::transform(items, colours.begin(), &Field::colour);
    return Palette::evenly_spaced(colours);
  }
  Palette palette;
  for (const Field& item : items) {
    const Section stop = item.section();
    const Field at = stop.required("at");
    if (!palette.stops.empty() && at.number() < palette.stops.back().position)
      at.must_be(fmt::format("at least {:g}: stops go in order", palette.stops.back().position));
    palette.stops.push_back({at.number(), stop.required("color").colour()});
  }
  return palette;
}

Palette read_palette_file(const Field& field, const SceneFiles& files) {
  // One gradient of an Ultra Fractal collection is FILE.ugr#NAME.
  const std::string& text = field.text();
  const size_t mark = lower_case(text).find(".ugr#");
  const bool picks = mark != std::string::npos;
  const std::string name = picks ? text.substr(0, mark + 4) : text, entry = picks ? text.substr(mark + 5) : "";
  const bool is_image = is_image_name(name);
  return files.load(field, name, is_image ? kLargestImageFile : kLargestTextFile,
                    [&](std::string_view bytes, const std::string& path) {
                      return is_image ? parse_palette_image(bytes, path) : parse_palette_file(bytes, path, entry);
                    });
}

std::shared_ptr<const Texture> read_image(const Field& field, const SceneFiles& files) {
  const std::string& text = field.text();
  if (auto pattern = named_pattern(text)) return pattern;
  if (text.find_first_of("./") == std::string::npos)
    field.fail(fmt::format("'{}' is neither a file's name nor a pattern; {}", excerpt(text),
                           did_you_mean(text, pattern_names())));
  try {
    return std::make_shared<const Texture>(files.load(field, text, kLargestImageFile, parse_texture_image));
  } catch (const InputError& error) {
    if (files.lacking == nullptr) throw;
    files.lacking->emplace_back(error.what());
    return named_pattern(pattern_names().front());
  }
}

Waves read_waves(const Section& section) {
  constexpr double kShortestPeriod = 1e-6;
  Waves waves;
  if (section.find("hue")) waves.saturation = {-1};
  for (const auto& [name, periods] :
       {std::pair("hue", &waves.hue), {"saturation", &waves.saturation}, {"value", &waves.value}}) {
    const std::optional<Field> field = section.find(name);
    if (!field) continue;
    const std::vector<Field> items = field->is_text() ? std::vector{*field} : field->items();
    if (items.empty() || items.size() > kMostWaves)
      field->must_be(fmt::format("a list of 1 to {} periods", kMostWaves));
    periods->clear();
    for (const Field& item : items) {
      periods->push_back(item.number());
      if (item.number() > 0 && item.number() < kShortestPeriod)
        item.must_be(fmt::format("at least {:g}", kShortestPeriod));
    }
  }
  return waves;
}

Coordinate read_coordinate(const Section& section, const FormulaReader& formulas) {
  Coordinate coordinate;
  if (const auto source = section.find("source")) formulas.read_source(*source, coordinate);
  if (const auto transfer = section.find("transfer")) coordinate.transfer = transfer->choice(kTransferChoices);
  section.read("scale", coordinate.scale, &Field::number);
  section.read("cycles", coordinate.cycles, &Field::number);
  section.read("offset", coordinate.offset, &Field::number);
  return coordinate;
}

void read_texture(const Section& section, const Palette& scene_palette, const SceneFiles& files, Layer& layer) {
  const std::optional<Field> palette = section.find("palette"), image = section.find("image"),
                             waves = section.find("waves"), repeat = section.find("repeat");
  if (palette && image) image->fail("and palette both give the layer's colours; remove one");
  if (waves && (palette || image))
    waves->fail(fmt::format("and {} both give the layer's colours; remove one", palette ? "palette" : "image"));
  if (repeat && !repeat->flag() && (image || waves)) repeat->fail("applies only to a palette; remove it");
  if (image) {
    layer.texture = read_image(*image, files);
    if (!layer.across)
      layer.across = {.source = layer.is_interior() ? LayerSource::kMultiplierAngle : LayerSource::kAngle};
  } else if (waves) {
    layer.texture = std::make_shared<const Texture>(read_waves(waves->section()));
  } else {
    layer.follows_palette = !palette;
    layer.texture = std::make_shared<const Texture>(palette ? read_palette(*palette, files) : scene_palette,
                                                    !repeat || repeat->flag());
  }
}

void read_light(const Section& section, Layer& layer) {
  Light& light = layer.light.emplace(Light{.slope = kUsualSlope, .shine = 0});
  for (const auto& [key, number] : {std::pair("slope", &light.slope),
                                    {"angle", &light.angle},
                                    {"relief", &light.relief},
                                    {"shine", &light.shine},
                                    {"shadow", &light.shadow}})
    section.read(key, *number, &Field::number);
  section.read("color", light.colour, &Field::colour);
  layer.follows_lighting = !section.find("angle");
}

void refuse_beside(const Section& section, std::string_view chosen, std::string_view keys) {
  for (const std::string_view key : words(keys))
    if (const auto field = section.find(key))
      field->fail(
          fmt::format("does not apply to a layer with '{}'; remove it, or start a new layer with '- '", chosen));
}

Layer read_layer(const Field& item, const Palette& palette, const SceneFiles& files,
                 std::span<const ExpressionName> frame_names) {
  constexpr std::string_view kTextureKeys = "source transfer scale cycles offset across palette repeat image waves";
  const Section section = item.section();
  const FormulaReader formulas({frame_names.begin(), frame_names.end()}, section.find("let"));
  Layer layer;
  if (const auto mask = section.find("mask")) layer.mask = formulas.read(*mask);
  if (const auto light = section.find("light")) {
    refuse_beside(section, "light", std::string(kTextureKeys) + " color blend");
    read_light(light->section(), layer);
    layer.name = "light";
  } else if (const auto colour = section.find("color")) {
    refuse_beside(section, "color", kTextureKeys);
    formulas.read_colour(*colour, layer);
    layer.name = "color";
  } else {
    layer.along = read_coordinate(section, formulas);
    if (const auto across = section.find("across")) {
      if (across->is_text())
        formulas.read_source(*across, layer.across.emplace());
      else
        layer.across = read_coordinate(across->section(), formulas);
    }
    read_texture(section, palette, files, layer);
    layer.name = layer.along.formula ? "formula" : info_of(layer.along.source).name;
  }
  if (const auto name = section.find("name")) layer.name = lower_case(name->text());
  if (layer.is_interior() && layer.reads_any([](LayerSource source) { return !is_interior(source); }))
    item.fail(
        "must read only sources of the inside (multiplier, multiplier_angle, period), or none of them; an unnamed "
        "source is count");
  if (const auto blend = section.find("blend")) {
    layer.blend = blend->choice(kBlendChoices);
    if (layer.blend == Blend::kEmboss && (section.find("image") || section.find("waves") || !layer.texture))
      blend->fail("cannot be emboss for an image, waves or a color; emboss takes its heights from a palette");
  }
  section.read("opacity", layer.opacity, &Field::number);
  return layer;
}

}  // namespace

Palette read_palette(const Field& field, const SceneFiles& files) {
  if (field.is_empty())
    field.must_be("a name, a file or a list of colours in quotes, such as [\"#000000\", \"#ff8800\"]");
  if (!field.is_text()) return read_colour_list(field);
  const std::string& text = field.text();
  if (std::optional<Palette> palette = named_palette(text)) return *palette;
  if (text.find_first_of("./") == std::string::npos)
    field.fail(fmt::format("'{}' is unknown; {}", excerpt(text), did_you_mean(text, palette_names())));
  try {
    return read_palette_file(field, files);
  } catch (const InputError& error) {
    if (files.lacking == nullptr) throw;
    files.lacking->emplace_back(error.what());
    return named_palettes().front().palette;
  }
}

LayerStack read_layers(const Field& field, const Palette& palette, const SceneFiles& files,
                       std::span<const ExpressionName> frame_names) {
  const std::vector<Field> items = field.items();
  if (items.size() > kMostLayers) field.must_be(fmt::format("a list of at most {} layers", kMostLayers));
  LayerStack layers;
  for (const Field& item : items) layers.push_back(read_layer(item, palette, files, frame_names));
  return layers;
}

}  // namespace plunge
