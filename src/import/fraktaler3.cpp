#include "base/text.h"
#include "import/location.h"
#include "import/step.h"

namespace plunge {
namespace {

std::optional<Formula> from_opcodes(std::string_view text) {
  std::vector<std::string_view> opcodes = words(text);
  if (!opcodes.empty() && opcodes.back() == "add") opcodes.pop_back();
  Step step;
  for (const std::string_view code : opcodes) {
    if (code == "sqr")
      step.raise(2);
    else if (code == "store")
      step.store();
    else if (code == "mul")
      step.multiply_by_stored();
    else if (code == "absx" || code == "absy" || code == "negx" || code == "negy")
      step.fold(code == "absx", code == "absy", code == "negx", code == "negy");
    else
      return std::nullopt;
  }
  return step.formula();
}

std::optional<Formula> read_entry(const Record& entry) {
  if (const Record opcodes = entry["opcodes"]) return from_opcodes(lower_case(opcodes.text()));
  Step step;
  step.fold(entry["abs_x"].flag(), entry["abs_y"].flag(), entry["neg_x"].flag(), entry["neg_y"].flag());
  step.raise(entry["power"].number(2));
  return step.formula();
}

Formula read_formula_entries(const Record& entries) {
  std::optional<Formula> all;
  for (const Record& entry : entries.items()) {
    const std::optional<Formula> formula = read_entry(entry);
    if (all && formula != all) refuse_formula(entry, "a hybrid of several");
    if (!formula) refuse_formula(entry, "this mix of folds and powers");
    all = formula;
  }
  return all.value_or(Formula());
}

}  // namespace

Location read_fraktaler3(const Record& file) {
  Location location{"Fraktaler 3"};
  require_any(file, {"program", "location", "bailout", "transform", "formula", "image"}, location.program);
  const Formula formula = read_formula_entries(file["formula"]);
  const Record place = file["location"], transform = file["transform"];
  if (const Record stretch = transform["stretch_amount"]; stretch.number(0) != 0)
    refuse_formula(stretch, "one drawn with a stretch");
  location.family = formula.family;
  location.shot = {.center = {read_coordinate(place["real"]), read_coordinate(place["imag"])},
                   .scale = read_zoom(place["zoom"]),
                   .dwell = read_dwell(file["bailout"]["iterations"], 1024),
                   .power = formula.power};
  location.flip = transform["reflect"].flag();
  location.rotation = transform["rotate"].number(0) * (location.flip ? -1 : 1);
  if (transform["exponential_map"].flag())
    location.warnings.emplace_back("its exponential map does not carry over: the view is drawn flat");
  if (file["colour"]) location.warnings.emplace_back("its colouring is a shader, which does not carry over");
  return location;
}

}  // namespace plunge
