#include "base/text.h"
#include "import/location.h"
#include "palettes/files.h"

namespace plunge {

Location read_rust_fractal(const Record& file) {
  Location location{"rust-fractal"};
  require_any(file, {"real", "imag", "zoom", "iterations", "fractal_type"}, location.program);
  const Record type = file["fractal_type"];
  const std::string name = replaced(lower_case(type.text("mandelbrot")), "_", "");
  if (name != "mandelbrot" && name != "burningship") refuse_formula(type, excerpt(type.text()));
  if (name == "burningship") location.family = family_named("burning_ship");
  if (!type && lower_case(std::filesystem::path(file.file()).filename().string()).find("ship") != std::string::npos)
    location.warnings.emplace_back("it names no formula; if it is a Burning Ship, set the type to burning_ship");
  location.shot = {.center = {read_coordinate(file["real"], "-0.75"), read_coordinate(file["imag"])},
                   .scale = read_zoom(file["zoom"]),
                   .dwell = read_dwell(file["iterations"], 1000),
                   .power = read_formula_power(file["fractal_power"])};
  location.flip = true;
  location.rotation = file["rotate"].number(0);
  const Record palette = file["palette"], span = file["palette_iteration_span"];
  if (palette) location.look.palette = rust_fractal_palette(palette);
  if (palette || span) location.shot.palette_size = span.number(100, 1e-3, 1e18);
  location.palette_offset = file["palette_offset"].number(0);
  return location;
}

}  // namespace plunge
