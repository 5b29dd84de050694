#include <fmt/format.h>

#include "authoring/import/location.h"
#include "core/base/text.h"

namespace plunge {
namespace {

// Each `add` ends a line.
void append_opcode_lines(const Record& opcodes, std::vector<std::string>& lines) {
  const std::string text = lower_case(opcodes.text());
  bool is_open = false;
  for (const std::string_view word : words(text)) {
    if (!is_open) lines.emplace_back();
    lines.back().append(word).append(" ");
    is_open = word != "add";
  }
}

std::string entry_folds(const Record& entry) {
  return fold_opcodes({entry["abs_x"].flag(), entry["abs_y"].flag(), entry["neg_x"].flag(), entry["neg_y"].flag()});
}

// Only a named type can have a fractional power. At power 3, each differs from any other set of folds.
std::optional<Formula> fractional_formula(const Record& entry) {
  const double power = entry["power"].number(2);
  if (entry["opcodes"] || power == std::floor(power)) return std::nullopt;
  const Formula named = formula_of_opcodes({entry_folds(entry) + power_opcodes(3)}, entry);
  return named.is_hybrid() ? std::nullopt : std::optional(Formula{named.family, read_formula_power(entry["power"])});
}

}  // namespace

Formula read_opcodes(const Record& opcodes) {
  std::vector<std::string> lines;
  append_opcode_lines(opcodes, lines);
  return formula_of_opcodes(lines, opcodes);
}

Formula read_formula_entries(const Record& entries) {
  if (entries && !entries.is_list()) refuse_formula(entries, "one that is not a list of [[formula]] tables");
  const std::vector<Record> items = entries.items();
  if (const auto formula = items.size() == 1 ? fractional_formula(items[0]) : std::nullopt) return *formula;
  std::vector<std::string> lines;
  for (const Record& entry : items) {
    const std::string folds = entry_folds(entry);
    const double power = entry["power"].number(2);
    if (!entry["opcodes"].text().empty()) {
      const size_t first = lines.size();
      append_opcode_lines(entry["opcodes"], lines);
      for (size_t i = first; i < std::min(lines.size(), kMostLines); ++i) read_line(lines[i], entry["opcodes"]);
    } else if (power >= 1 && power <= kLargestDegree && power == std::floor(power)) {
      lines.push_back(folds + power_opcodes(static_cast<int>(power)));
    } else {
      refuse_formula(entry, fmt::format("power {:g}; a line's power is whole, from 1 to {}", power, kLargestDegree));
    }
  }
  return formula_of_opcodes(lines, entries);
}

Location read_fraktaler3(const Record& file) {
  Location location{"Fraktaler 3"};
  require_any(file, {"program", "location", "bailout", "transform", "formula", "image"}, location.program);
  const Formula formula = read_formula_entries(file["formula"]);
  const Record place = file["location"], transform = file["transform"];
  location.view = {.center = {read_coordinate(place["real"]), read_coordinate(place["imag"])},
                   .scale = read_zoom(place["zoom"]),
                   .dwell = read_dwell(file["bailout"]["iterations"], 1024)};
  location.set_formula(formula);
  location.flip = transform["reflect"].flag();
  location.rotation = transform["rotate"].number(0) * (location.flip ? -1 : 1);
  location.skew = read_stretch(transform["stretch_amount"], 100, transform["stretch_angle"].number(0));
  if (transform["exponential_map"].flag())
    location.warnings.emplace_back("its exponential map does not carry over: the view is drawn flat");
  if (file["colour"]) location.warnings.emplace_back("its colouring is a shader, which does not carry over");
  // The program leaves out what is at its default, but so does a file that was cut short.
  warn_of_missing({{"location.real", "0", bool{place["real"]}},
                   {"location.imag", "0", bool{place["imag"]}},
                   {"location.zoom", "1", bool{place["zoom"]}},
                   {"bailout.iterations", "1024", bool{file["bailout"]["iterations"]}}},
                  location);
  warn_of_unread(file,
                 "program version location.period formula.opcodes reference.* bailout.maximum_* bailout.escape_radius "
                 "bailout.inscape_radius transform.vertical_flip image.* render.* algorithm.* "
                 "newton.* opencl.* colour.* postprocessing.*",
                 location);
  return location;
}

}  // namespace plunge
