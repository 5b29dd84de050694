#include <fmt/format.h>

#include <filesystem>

#include "authoring/import/location.h"
#include "core/base/text.h"
#include "scene/palettes/files.h"

namespace plunge {
namespace {

// A list of families that take turns.
Formula read_phases(const Record& phases, double power) {
  std::string names;
  for (const Record& item : phases.is_list() ? phases.items() : std::vector{phases}) names += item.text() + ",";
  std::vector<Family> families;
  for (const std::string_view name : words(names, ",")) families.push_back(family_called(trimmed(name), phases));
  Formula first{families.empty() ? kFamilies[0] : families[0], power};
  if (std::ranges::count(families, first.family) == std::ssize(families)) return first;
  if (!first.perturbable()) refuse_formula(phases, "a hybrid whose power is not a whole number above 1");
  std::vector<std::string> lines;
  lines.reserve(families.size());
  for (const Family& family : families) lines.push_back(family.line(static_cast<int>(power)).text());
  return formula_of_opcodes(lines, phases);
}

// Other programs write this layout too, and add `opcodes`, `formula` and `phases`, which win in that order.
Formula read_flat_formula(const Record& file) {
  const Record type = file["fractal_type"], power = file["fractal_power"], phases = file["phases"];
  if (const Record opcodes = file["opcodes"]) return read_opcodes(opcodes);
  if (const Record entries = file["formula"]) return read_formula_entries(entries);
  if (phases) return read_phases(phases, read_formula_power(power));
  return {family_called(type.text("mandelbrot"), type), read_formula_power(power)};
}

// The program's published locations never state their formula.
void warn_of_file_name(const Record& file, Location& location) {
  const std::string name = lower_case(std::filesystem::path(file.file()).filename().string());
  const auto warn = [&](std::string_view word, std::string_view advice) {
    if (name.find(word) != std::string::npos)
      location.warnings.push_back(fmt::format("it names no formula; if it is {}", advice));
  };
  warn("ship", "a Burning Ship, set the type to burning_ship");
  warn("cubic", "cubic, set the power to 3");
}

}  // namespace

Location read_rust_fractal(const Record& file) {
  Location location{"rust-fractal"};
  require_any(file, {"real", "imag", "zoom", "iterations", "fractal_type"}, location.program);
  const Formula formula = read_flat_formula(file);
  if (formula == Formula() && !file["fractal_type"]) warn_of_file_name(file, location);
  location.view = {.center = {read_coordinate(file["real"], "-0.75"), read_coordinate(file["imag"])},
                   .scale = read_zoom(file["zoom"]),
                   .dwell = read_dwell(file["iterations"], 1000)};
  location.set_formula(formula);
  warn_of_missing({{"real", "-0.75", bool{file["real"]}},
                   {"imag", "0", bool{file["imag"]}},
                   {"zoom", "1", bool{file["zoom"]}},
                   {"iterations", "1000", bool{file["iterations"]}}},
                  location);
  location.flip = true;
  location.rotation = file["rotate"].number(0);
  const Record palette = file["palette"], span = file["palette_iteration_span"];
  if (palette) location.palette = rust_fractal_palette(palette);
  if (palette || span) location.view.palette_size = span.number(100, 1e-3, 1e18);
  location.palette_offset = file["palette_offset"].number(0);
  warn_of_unread(file,
                 "image_* approximation_* series_* glitch_* display_glitches probe_sampling valid_iteration_* "
                 "data_storage_interval auto_adjust_iterations jitter* frames frame_offset zoom_scale remove_centre "
                 "export show_output experimental window_* escape_radius",
                 location);
  return location;
}

}  // namespace plunge
