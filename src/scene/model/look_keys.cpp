#include "scene/model/look_keys.h"

#include "scene/model/choices.h"
#include "scene/palettes/looks.h"

namespace plunge {
namespace {

using enum Key::Type;

Key look_key(std::string_view help) {
  return {.name = "look", .type = kChoice, .help = help, .choices = look_names(), .short_form = {kFileName}};
}

Key palette_key(std::string_view help) {
  return {
      .name = "palette",
      .type = kPalette,
      .help = help,
      .keys = {
          {.name = "at", .type = kNumber, .help = "The stop's place in the cycle.", .most = 1, .required = true},
          {.name = "color", .type = kColour, .help = "A colour in quotes, such as \"#ff8800\".", .required = true}}};
}

// Only keyframes may turn the light round more than once.
std::vector<Key> lighting_keys() {
  std::vector<Key> keys = parameter_keys("lighting");
  Key& angle = *std::ranges::find(keys, "angle", &Key::name);
  angle.least = -360, angle.most = 360;
  return keys;
}

std::vector<Key> coordinate_keys() {
  std::vector<Key> keys = {
      {.name = "source",
       .type = kFormula,
       .help = "The number of each point that is coloured: a source, or a formula of them. By default, count.",
       .choices = names_in(kSources)},
      {.name = "transfer",
       .type = kChoice,
       .help = "A function that is applied to the source. By default, linear.",
       .choices = names_in(kTransferChoices)}};
  for (const Parameter& number :
       {parameter("layers.NAME.scale"), parameter("layers.NAME.cycles"), parameter("layers.NAME.offset")})
    keys.push_back(parameter_key(number));
  return keys;
}

Key waves_key() {
  return {.name = "waves",
          .type = kSection,
          .help = "In place of a palette: sine waves of these periods. A negative number is a constant level.",
          .keys = {{"hue", kNumbers, "The hue is the mean of these waves.", -1, 1e18},
                   {"saturation", kNumbers, "The saturation is the mean of these waves.", -1, 1e18},
                   {"value", kNumbers, "The brightness is the mean of these waves.", -1, 1e18}}};
}

Key colour_key() {
  return {.name = "color",
          .type = kSection,
          .help = "In place of a source and a palette: a colour, or formulas for red, green and blue from 0 to 1.",
          .keys = {{"hsv", kThreeFormulas, "Formulas for the hue in turns, the saturation and the value."},
                   {"oklch", kThreeFormulas, "Formulas for the lightness, the chroma and the hue in turns."}},
          .short_form = {kThreeFormulas, kColour}};
}

Key light_key() {
  return {.name = "light",
          .type = kSection,
          .help = "In place of colours: a light on the layers below.",
          .keys = {parameter_key(parameter("layers.NAME.slope")),
                   parameter_key(parameter("layers.NAME.angle")),
                   parameter_key(parameter("lighting.relief")),
                   {"color", kColour, "The light's colour. By default, white."},
                   parameter_key(parameter("layers.NAME.shine")),
                   {"shadow", kNumber, "How dark the slopes are that face away from it. By default 0.85.", 0, 1}}};
}

Key layers_key() {
  Key layers{.name = "layers",
             .type = kSections,
             .help = "Colourings that are laid over the palette or the look, bottom first.",
             .keys = coordinate_keys()};
  layers.keys.insert(
      layers.keys.end(),
      {{.name = "across",
        .type = kSection,
        .help = "A second source. It runs across an image, and is added to the first for a palette.",
        .keys = coordinate_keys(),
        .short_form = {kFormula}},
       palette_key("The layer's own palette. By default, the scene's."),
       {"repeat", kFlag, "With false, the palette runs once, from its first colour at 0 to its last at 1."},
       {"image", kText, "In place of a palette: a PNG or JPEG file, or the pattern checker or stars."},
       waves_key(),
       colour_key(),
       light_key(),
       {"mask", kFormula, "A formula for how much of the layer shows at each point, from 0 to 1."},
       {"let", kFormulas, "Named values for the layer's formulas. Each may use those before it."},
       {.name = "blend",
        .type = kChoice,
        .help = "How the layer is combined with those below. By default, normal.",
        .choices = names_in(kBlendChoices)},
       parameter_key(parameter("layers.NAME.opacity")),
       {"name", kText, "What keyframes call the layer. By default, its source, or else formula, color or light."}});
  return layers;
}

}  // namespace

std::vector<Key> look_keys() {
  return {look_key("A built-in look, as `plunge looks` lists them, or a file that holds one."),
          palette_key("A palette's name, a palette file, or a list of colours or of stops."),
          layers_key(),
          {"inside", kColour, "The colour of points that never escape. By default, black."},
          {.name = "lighting",
           .type = kSection,
           .help = "Embossing and crisp filaments; true gives a slope of 0.7.",
           .keys = lighting_keys(),
           .short_form = {kFlag}}};
}

std::vector<Key> keyframe_look_keys() {
  Key layers{.name = "layers", .type = kSections, .help = "New numbers for layers.", .keys = parameter_keys("layers")};
  layers.keys.insert(layers.keys.begin(),
                     {.name = "name", .type = kText, .help = "The layer's name.", .required = true});

  return {
      look_key("Fades to this look: a built-in one, or a file."),
      palette_key("Fades to this palette."),
      {"crossfade", kTime, "How long the fade to this look or palette takes. By default, all the time since the last."},
      {.name = "lighting", .type = kSection, .help = "Moves the light.", .keys = parameter_keys("lighting")},
      layers};
}

}  // namespace plunge
