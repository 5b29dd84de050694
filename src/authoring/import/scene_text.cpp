#include <fmt/format.h>

#include "authoring/import/location.h"
#include "core/base/text.h"
#include "scene/model/choices.h"
#include "scene/model/keys.h"
#include "scene/palettes/named.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

constexpr double kOctavesASecond = 1;
constexpr double kShortestZoom = 6;  // Seconds.

std::string entry(std::string_view key_and_value, std::string_view comment = "") {
  return comment.empty() ? fmt::format("{}\n", key_and_value) : fmt::format("{:<30}  # {}\n", key_and_value, comment);
}

// The view that frames the whole set, or a wider one if the location is nearly that already.
StatedView opening_shot(const Location& location) {
  StatedView view{.scale_is_zoom = false, .power = location.view.power};
  double radius = 1.5;
  if (!location.hybrid.empty() && !location.julia) {
    view.center.re = Decimal::significant(location.hybrid.largest_degree() == 2 ? -0.5 : 0, 2);
    radius = 2;
  } else if (location.view.power == 2 && !location.julia) {
    const bool ship = location.family.abs_im_before || location.family.abs_im_after;
    view.center = {Decimal::significant(location.family.holomorphic() ? -0.75 : -0.5, 2),
                   Decimal::significant(ship ? -0.5 : 0, 2)};
    radius = location.family.holomorphic() ? 1.5 : 2;
  }
  view.scale =
      Decimal::significant(std::clamp(location.view.radius() * 3, FloatExp(radius), FloatExp(kLargestRadius)), 2);
  return view;
}

std::string line_text(const FormulaLine& line) {
  for (const Family& family : kFamilies) {
    if (line.degree() < 2 || family.line(line.degree()) != line) continue;
    return line.degree() == 2 ? std::string(family.name)
                              : fmt::format("{{type: {}, power: {}}}", family.name, line.degree());
  }
  return fmt::format("{{opcodes: {}}}", yaml_text(line.text()));
}

std::string fractal_text(const Location& location) {
  const std::optional<DensitySettings>& density = location.density;
  const std::string_view name = fractal_type_name(location.family, density);
  std::string text = location.hybrid.empty() ? fmt::format("fractal:\n  type: {}\n  power: {}\n", name,
                                                           location.start.value_or(location.view).power)
                                             : "fractal:\n  hybrid:\n";
  for (const FormulaLine& line : location.hybrid) text += fmt::format("    - {}\n", line_text(line));
  if (location.julia) text += fmt::format("  julia: {}\n", point_text(*location.julia));
  if (density)
    text += fmt::format("  family: {}\n  exposure: {}\n  seed: {}\n", location.family.name, density->exposure,
                        density->seed);
  if (density && density->kind == DensitySettings::Kind::kNebulabrot)
    text += fmt::format("  dwells: [{}, {}, {}]\n", density->dwells[0], density->dwells[1], density->dwells[2]);
  if (location.julia_view != JuliaView::kNone)
    text += fmt::format("julia_view: {}\n", name_in(kJuliaViewChoices, location.julia_view));
  if (location.flip) text += entry("flip: true", "The imaginary axis points down, as it did there.");
  return text;
}

std::string finishing_text(const ImportOptions& options) {
  std::string text = entry("ease: true", "Start and stop gently.");
  text += options.music.empty() ? "# music: song.mp3\n" : fmt::format("music: {}\n", yaml_text(options.music));
  text += fmt::format("{}captions: [{{text: {}, from: 1, to: 5}}]\n", options.caption.empty() ? "# " : "",
                      yaml_text(options.caption.empty() ? "A title" : options.caption));
  return text + "# depth_counter: true\n# fade: {in: 1, out: 2}\n";
}

std::string camera_text(const StatedView& view) {
  const std::string re = view.center.re.text(), im = view.center.im.text();
  const std::string center =
      re.size() + im.size() < 80 ? " " + point_text(view.center) : fmt::format("\n      - {}\n      - {}", re, im);
  return fmt::format("    center:{}\n    {}: {}\n", center, view.scale_is_zoom ? "zoom" : "radius", view.scale.text());
}

template <class Number>
std::string or_auto(const std::optional<Number>& value) {
  return value ? fmt::format("{}", *value) : "auto";
}

// Only the last keyframe names the dwell, so it holds all the way down. That is safe where a rising track might leave
// a frame black, and costs little, as most points inside the set stop early.
std::string keyframes_text(const Location& location, const ImportOptions& options) {
  const StatedView &last = location.view, first = location.start.value_or(opening_shot(location));
  const double octaves = std::abs((first.radius() / last.radius()).log2());
  const double paced = std::clamp(std::round(octaves / kOctavesASecond), kShortestZoom, kLongestTime);
  const double duration = options.duration.value_or(location.duration.value_or(paced));
  std::string text = "keyframes:\n  - time: 0\n" + camera_text(first);
  if (location.skew != Skew()) text += entry("    stretch: auto", "Open undistorted, and unskew on the way down.");
  if (location.start && first.dwell && last.dwell) text += fmt::format("    dwell: {}\n", *first.dwell);
  if (location.start && first.palette_size && last.palette_size)
    text += fmt::format("    palette_size: {}\n", *first.palette_size);
  text += entry("  - time: " + (duration == std::floor(duration) ? time_text(duration) : fmt::format("{}", duration)),
                fmt::format("{:.0f} octaves. 'speed: 2' in place of a time is two a second.", octaves));
  text += camera_text(last);
  if (location.rotation != 0) text += fmt::format("    rotation: {:.15g}\n", location.rotation);
  if (const std::optional<Skew>& skew = location.skew; skew && !skew->is_none())
    text += fmt::format("    stretch: {}\n    stretch_angle: {}\n", skew->stretch, skew->angle);
  if (last.power != first.power) text += fmt::format("    power: {}\n", last.power);
  text += entry("    dwell: " + or_auto(last.dwell), "The iteration limit, or auto.");
  text += entry("    palette_size: " + or_auto(last.palette_size),
                "Iterations to a cycle of colours; auto suits every depth.");
  if (location.palette_offset != 0) text += fmt::format("    palette_offset: {}\n", location.palette_offset);
  if (!location.layer_numbers.empty()) text += "    layers:\n";
  for (const std::string& numbers : location.layer_numbers) text += fmt::format("      - {}\n", numbers);
  return text;
}

std::string palette_text(const Palette& palette) {
  for (const NamedPalette& named : named_palettes())
    if (palette.stops.empty() || palette == named.palette)
      return entry(fmt::format("palette: {}", named.name), "'plunge palettes' lists the others.");
  std::vector<Srgb> colours;
  colours.reserve(palette.stops.size());
  for (const Palette::Stop& stop : palette.stops) colours.push_back(stop.colour);
  const bool even = palette == Palette::evenly_spaced(colours);
  std::string text = "palette: [";
  for (size_t i = 0; i < colours.size(); ++i) {
    const std::string colour = yaml_text(colour_text(colours[i]));
    text += i % (even ? 10 : 3) == 0 ? "\n  " : " ";
    text += even ? colour : fmt::format("{{at: {:.6g}, color: {}}}", palette.stops[i].position, colour);
    text += i + 1 < colours.size() ? "," : "]\n";
  }
  return text;
}

std::string look_text(const Location& location) {
  const Light& light = location.lighting;
  // Over a built-in look, even the defaults must be stated.
  const bool is_named = !location.look.empty();
  std::string text = is_named ? entry("look: " + location.look, "'plunge looks' lists the others.") : "";
  text += is_named || light.is_on() || light.angle != Light().angle
              ? fmt::format("lighting: {{slope: {}, angle: {}, relief: {}, distance: {}}}\n", light.slope, light.angle,
                            light.relief, light.distance)
              : "# lighting: true\n";
  if (is_named || location.inside != Srgb())
    text += fmt::format("inside: {}\n", yaml_text(colour_text(location.inside)));
  if (!location.grade.empty()) text += "grade:\n";
  for (const Parameter& row : kParameters)
    if (const auto value = location.grade.named(row.name); value && row.group() == "grade")
      text += fmt::format("  {}: {}\n", row.key(), *value);
  if (!location.layers.empty()) text += entry("layers:", "How the colours are placed and shaded, bottom first.");
  for (const std::string& layer : location.layers) text += fmt::format("  - {}\n", layer);
  return text + palette_text(location.palette);
}

}  // namespace

std::string path_for_scene(const std::filesystem::path& file, const ImportOptions& options) {
  const std::filesystem::path here = std::filesystem::current_path();
  const std::string path = proximate(here / file, here / options.scene_folder).string();
  return path.find_first_of("./") == std::string::npos ? "./" + path : path;  // Or it would be taken for a name.
}

std::string scene_text(const Location& location, std::string_view file_name, const ImportOptions& options) {
  std::string text = fmt::format("# Imported from {}, a file of {}.\n", excerpt(file_name, 200), location.program);
  for (const std::string& warning : location.warnings) text += fmt::format("# Note: {}.\n", excerpt(warning, 400));
  const Size size = location.size.value_or(VideoSettings().size);
  text += fmt::format("version: {}\nvideo: {{size: {}x{}, fps: {}}}\n", kSceneVersion, size.width, size.height,
                      FrameRate().per_second());
  if (location.samples) text += fmt::format("render: {{samples: {}}}\n", *location.samples);
  return fmt::format("{}{}\n{}\n{}\n{}", text, fractal_text(location), finishing_text(options),
                     keyframes_text(location, options), look_text(location));
}

}  // namespace plunge
