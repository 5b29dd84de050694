#include <fmt/format.h>

#include "base/text.h"
#include "import/location.h"
#include "import/step.h"

namespace plunge {
namespace {

Formula plain_formula(const Step& step, const Record& source) {
  const std::optional<Formula> formula = step.formula();
  if (!formula)
    refuse_formula(source, fmt::format("this mix of folds and powers; whole powers run from 2 to {:g}", kLargestPower));
  return *formula;
}

Formula read_entry(const Record& entry) {
  Step step;
  step.fold(entry["abs_x"].flag(), entry["abs_y"].flag(), entry["neg_x"].flag(), entry["neg_y"].flag());
  step.raise(entry["power"].number(2));
  return entry["opcodes"] ? read_opcodes(entry["opcodes"]) : plain_formula(step, entry);
}

}  // namespace

Formula read_opcodes(const Record& opcodes) {
  const std::string text = lower_case(opcodes.text());
  std::vector<std::string_view> codes = words(text);
  if (!codes.empty() && codes.back() == "add") codes.pop_back();
  Step step;
  for (const std::string_view code : codes) {
    if (code == "sqr")
      step.raise(2);
    else if (code == "store")
      step.store();
    else if (code == "mul")
      step.multiply_by_stored();
    else if (code == "absx" || code == "absy" || code == "negx" || code == "negy")
      step.fold(code == "absx", code == "absy", code == "negx", code == "negy");
    else
      refuse_formula(opcodes, code == "add" ? "a hybrid of several" : fmt::format("one with '{}'", excerpt(code)));
  }
  return plain_formula(step, opcodes);
}

Formula read_formula_entries(const Record& entries) {
  std::optional<Formula> all;
  if (entries && !entries.is_list()) refuse_formula(entries, "one that is not a list of [[formula]] tables");
  for (const Record& entry : entries.items()) {
    const Formula formula = read_entry(entry);
    if (all && formula != all) refuse_formula(entry, "a hybrid of several");
    all = formula;
  }
  return all.value_or(Formula());
}

Location read_fraktaler3(const Record& file) {
  Location location{"Fraktaler 3"};
  require_any(file, {"program", "location", "bailout", "transform", "formula", "image"}, location.program);
  const Formula formula = read_formula_entries(file["formula"]);
  const Record place = file["location"], transform = file["transform"];
  if (const Record stretch = transform["stretch_amount"]; stretch.number(0) != 0)
    refuse_formula(stretch, "one drawn with a stretch");
  location.family = formula.family;
  location.view = {.center = {read_coordinate(place["real"]), read_coordinate(place["imag"])},
                   .scale = read_zoom(place["zoom"]),
                   .dwell = read_dwell(file["bailout"]["iterations"], 1024),
                   .power = formula.power};
  location.flip = transform["reflect"].flag();
  location.rotation = transform["rotate"].number(0) * (location.flip ? -1 : 1);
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
                 "bailout.inscape_radius transform.stretch_angle transform.vertical_flip image.* render.* algorithm.* "
                 "newton.* opencl.* colour.* postprocessing.*",
                 location);
  return location;
}

}  // namespace plunge
