// DeepDrill's colouring: a palette image over the count, a texture over the count and the angle, and a light.
#include <fmt/format.h>

#include <numbers>

#include "authoring/import/location.h"
#include "core/base/error.h"
#include "core/base/exact_number.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "scene/palettes/image_file.h"
#include "scene/palettes/stops.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

constexpr double kIterationsInACycle = 64;  // At a palette.scale of 1.
constexpr size_t kMostImageStops = 256;

// A value may change along the video, as "TIME/VALUE, TIME/VALUE". The last one belongs to the final view.
double last_number(const Record& file, std::string_view key, double absent, Location& location) {
  constexpr double kLargest = 1e5;
  const std::string text = file[key].text();
  const size_t slash = text.rfind('/');
  if (slash == std::string::npos) return file[key].number(absent, -kLargest, kLargest);
  const std::optional<Decimal> last = parse_number(text.substr(slash + 1));
  if (!last || abs(last->to_floatexp()) > kLargest) file[key].must_be("a number, or a list of TIME/NUMBER");
  location.warnings.push_back(fmt::format("its {} changes over time; here it keeps its last value", key));
  return last->to_double();
}

// DeepDrill also looks for a file in its own folder of that kind, which lies beside those of its locations.
std::optional<std::filesystem::path> find_image(const Record& name, std::string_view kind, const ImportOptions& options,
                                                Location& location) {
  const std::string written = replaced(name.text(), "\\", "/");
  if (const auto& folder = options.source_folder) {
    std::error_code error;
    for (const std::filesystem::path& place : {*folder, *folder / kind, *folder / ".." / kind}) {
      if (!is_regular_file(place / written, error)) continue;
      location.inputs.add(place / written);
      return place / written;
    }
  }
  location.warnings.push_back(
      fmt::format("its image '{}' is left out, as it is not at hand; put it beside the file, and use plunge import",
                  excerpt(written, 200)));
  return std::nullopt;
}

Palette usual_deepdrill_palette() {
  constexpr int kStops = 30;
  std::vector<Srgb> colours;
  for (int i = 0; i < kStops; ++i) {
    const auto wave = [i](double lead) { return (1 + std::cos(2 * std::numbers::pi * i / kStops + lead - 2.7)) / 2; };
    colours.push_back({wave(0), wave(0.6), wave(1)});
  }
  return Palette::evenly_spaced(colours);
}

Palette read_image_palette(const Record& name, const ImportOptions& options, Location& location) {
  const auto file = name ? find_image(name, "palettes", options, location) : std::nullopt;
  if (!file) return usual_deepdrill_palette();
  try {
    const Palette row = parse_palette_image(read_file(*file, kLargestImageFile), file->string(), ImageRow::kTop);
    return simplified(row, 1.0 / 255, kMostImageStops);
  } catch (const InputError& error) {
    name.fail(fmt::format("cannot be loaded: {}", error.what()));
  }
}

// A name, or a number whose lowest byte is red.
Srgb read_deepdrill_colour(const Record& value) {
  const std::string text = lower_case(value.text("black"));
  for (const auto& [name, hex] : {std::pair("black", 0x000000U),
                                  {"white", 0xffffffU},
                                  {"red", 0xff0000U},
                                  {"green", 0x00ff00U},
                                  {"blue", 0x0000ffU},
                                  {"yellow", 0xffff00U},
                                  {"magenta", 0xff00ffU},
                                  {"cyan", 0x00ffffU},
                                  {"transparent", 0xffffffU}})
    if (text == name) return from_hex(hex);
  const bool is_hex = text.starts_with("0x");
  const std::optional<uint32_t> abgr = exact_number<uint32_t>(text.substr(is_hex ? 2 : 0), is_hex ? 16 : 10);
  if (!abgr) value.must_be("a colour's name, such as black, or a number such as 0xFF0080FF");
  const Srgb reversed = from_hex(*abgr & 0xffffff);
  return {reversed.b, reversed.g, reversed.r};
}

// `count_lead` is how far its count is ahead of plunge's.
void read_deepdrill_texture(const Record& file, double count_lead, const ImportOptions& options, Location& location) {
  const auto image = find_image(file["texture.image"], "textures", options, location);
  if (!image) return;
  const double scale = last_number(file, "texture.scale", 1, location);
  const double offset = last_number(file, "texture.offset", 0, location);
  const double opacity = std::clamp(last_number(file, "texture.opacity", 0.5, location), 0.0, 1.0);
  location.layers.push_back(
      fmt::format("{{name: texture, image: {}, opacity: {}, source: iterations, cycles: {}, offset: {:.4g}, "
                  "across: {{source: angle, cycles: {}, offset: {}}}}}",
                  yaml_text(path_for_scene(*image, options)), opacity, scale / 2, std::fmod(count_lead * scale / 2, 1),
                  -5 * scale, offset - 2.5 * scale));
}

// Lambert's law on a surface that slopes at 45 degrees everywhere, so that brightness follows the angle alone.
void read_deepdrill_light(const Record& file, Location& location) {
  using std::numbers::pi;
  constexpr int kStops = 16;
  const double bearing = last_number(file, "lighting.alpha", 45, location);
  const double height = last_number(file, "lighting.beta", 45, location) * pi / 180;
  // No blend multiplies by more than 1 exactly. So one layer darkens, and an overlay brightens nearly as it should.
  const auto add_layer = [&](std::string_view blend, double least, double most) {
    std::vector<std::string> greys;
    for (int i = 0; i < kStops; ++i) {
      const double facing = (std::cos(height) * std::cos(2 * pi * i / kStops) + std::sin(height)) / std::numbers::sqrt2;
      const double grey = std::clamp(0.625 + 0.75 * std::max(facing, 0.0), least, most) / 2;
      greys.push_back(yaml_text(colour_text({grey, grey, grey})));
    }
    location.layers.push_back(fmt::format("{{name: light, source: angle, offset: {:.6g}, blend: {}, palette: [{}]}}",
                                          -bearing / 360, blend, joined({greys.begin(), greys.end()}, ", ")));
  };
  add_layer("hard_light", 0, 1);
  add_layer("overlay", 1, 2);
}

void read_deepdrill_look(const Record& file, const ImportOptions& options, Location& location) {
  location.palette = read_image_palette(file["palette.image"], options, location);
  location.inside = read_deepdrill_colour(file["palette.bgcolor"]);
  if (lower_case(file["palette.mode"].text()) == "classic")
    location.warnings.emplace_back("its classic mode does not carry over, so the bands are smoothed");
  // It numbers the first iteration 0, and smooths the count about its own escape radius.
  const double count_lead = std::log2(std::log2(file["location.escape"].number(1e32, 2, 1e300))) - 2;
  const double cycles = last_number(file, "palette.scale", 1, location) / kIterationsInACycle;
  location.palette_offset = std::fmod(last_number(file, "palette.offset", -0.15, location) + count_lead * cycles, 1);
  location.view.palette_size = 1 / std::clamp(std::abs(cycles), 1e-15, 1e3);
  if (cycles < 0) location.layers.emplace_back("{source: count, cycles: -1}");
  if (file["texture.image"]) read_deepdrill_texture(file, count_lead, options, location);
  if (file["lighting.enable"].flag()) read_deepdrill_light(file, location);
  // Only some releases have the switch. Its estimate of the distance is twice plunge's.
  const Record enabled = file["distance.enable"];
  const double threshold = last_number(file, "distance.threshold", enabled ? 0.1 : 0, location);
  if (!enabled || enabled.flag()) location.lighting.distance = std::clamp(threshold / 2, 0.0, 100.0);
}

}  // namespace

void read_deepdrill_colours(const Record& file, const ImportOptions& options, Location& location) {
  const std::vector<std::string_view> keys = file.keys();
  const auto sets_colours = [](std::string_view key) {
    return std::ranges::any_of(
        words("palette. texture. lighting. distance."),
        [name = lower_case(key)](std::string_view section) { return name.starts_with(section); });
  };
  if (std::ranges::none_of(keys, sets_colours)) return;
  // A look that cannot be read is no reason to refuse the view.
  try {
    Location coloured = location;
    read_deepdrill_look(file, options, coloured);
    location = std::move(coloured);
  } catch (const InputError& error) {
    location.warnings.push_back(fmt::format("its colours do not carry over, as {}", error.what()));
  }
}

}  // namespace plunge
