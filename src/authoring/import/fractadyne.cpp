#include <fmt/format.h>

#include "authoring/import/location.h"
#include "core/base/text.h"
#include "scene/model/keys.h"
#include "scene/syntax/spelling.h"

namespace plunge {
namespace {

constexpr double kUsualWindowHeight = 1080, kLeastWindowHeight = 16, kMostWindowHeight = 65536;
constexpr double kIterationsAnOctave = 220;  // What the program's automatic limit adds to the stated one.

Formula read_fractadyne_formula(const Record& file) {
  const Record type = file["fractal"];
  const std::string name = squeezed(type.text("mandelbrot"));
  Formula formula;
  if (name == "multibrot3" || name == "multibrot4" || name == "multibrot5")
    formula.power = name.back() - '0';
  else
    formula.family = family_called(type.text("mandelbrot"), type);
  if (file["julia"].flag()) formula.julia = {read_coordinate(file["julia_c_re"]), read_coordinate(file["julia_c_im"])};
  return formula;
}

// Older releases write "inf" for a zoom that no double holds, and 0 for so small a pixel.
std::optional<FloatExp> read_pixel_size(const Record& file) {
  if (const Record octaves = file["upp_log2"]) return FloatExp::exp2(octaves.number(0, -1e8, 1e3));
  const FloatExp size = file["upp"].decimal("0").to_floatexp();
  return size > 0 ? std::optional(size) : std::nullopt;
}

// The program goes by the size of a pixel, and only notes the zoom. But the zoom alone tells how much its window
// showed.
void read_fractadyne_scale(const Record& file, Location& location) {
  const Record zoom = file["zoom"];
  const std::optional<FloatExp> pixel = read_pixel_size(file);
  if (!pixel || (zoom && lower_case(zoom.text()) != "inf")) {
    location.view.scale = read_zoom(zoom);
    const FloatExp height = pixel ? 2 * location.view.radius() / *pixel : FloatExp(kUsualWindowHeight);
    if (height >= kLeastWindowHeight && height <= kMostWindowHeight) return;
  }
  location.view.scale = Decimal::significant(*pixel * (kUsualWindowHeight / 2), 12);
  location.view.scale_is_zoom = false;
  location.warnings.push_back(fmt::format(
      "its zoom is missing or does not agree with its size of a pixel, so the view is taken to be {} pixels high",
      kUsualWindowHeight));
}

}  // namespace

Location read_fractadyne(const Record& file) {
  Location location{"Fractadyne"};
  require_any(file, {"center_re", "center_im", "center_x", "upp_log2", "upp"}, location.program);
  if (file["format_version"].number(1) > 1)
    location.warnings.emplace_back("it is in a later format than the one that plunge knows, so the view may differ");
  // Its first releases called them x and y.
  const Record re = file["center_x"].otherwise(file["center_re"]), im = file["center_y"].otherwise(file["center_im"]);
  location.view.center = {read_coordinate(re, "-0.5"), read_coordinate(im)};
  read_fractadyne_scale(file, location);
  location.set_formula(read_fractadyne_formula(file));
  const Record dwell = file["max_iter"];
  const double added = file["auto_iter"].flag() ? kIterationsAnOctave * (2 / location.view.radius()).log2() : 0;
  if (const int64_t stated = read_dwell(dwell, 1); dwell && static_cast<double>(stated) >= added)
    location.view.dwell = stated;
  warn_of_missing({{"center_re", "-0.5", bool{re}},
                   {"center_im", "0", bool{im}},
                   {"zoom", "1", file["zoom"] || !location.view.scale_is_zoom},
                   {"max_iter", "auto", bool{dwell}}},
                  location);
  warn_of_unread(file, "app version saved* notes julia_c_* upp palette cycle offset aa", location);
  return location;
}

}  // namespace plunge
