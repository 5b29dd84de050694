#include "scene/model/hybrid_reader.h"

#include <fmt/format.h>

#include "core/base/error.h"

namespace plunge {
namespace {

void refuse_type_and_power(const Section& section, std::string_view problem) {
  for (const char* name : {"type", "power"})
    if (const auto field = section.find(name)) field->fail(problem);
}

FormulaLine read_opcodes(const Field& field) {
  const std::string& text = field.text();
  try {
    return FormulaLine::parse(text);
  } catch (const InputError& error) {
    field.fail(error.what());
  }
}

}  // namespace

WrittenLine read_formula_line(const Field& item) {
  if (item.is_text()) return {item.choice_name(), item.row_in(kFamilies)->line(2)};
  if (!item.is_map()) item.must_be("a type such as burning_ship, or a map such as {opcodes: \"absx sqr\"}");
  const Section section = item.section();
  if (const auto opcodes = section.find("opcodes")) {
    refuse_type_and_power(section, "and opcodes each give a whole line; remove one, or start a new line with '- '");
    return {"", read_opcodes(*opcodes)};
  }
  const auto type = section.find("type"), power = section.find("power");
  const Family& family = type ? *type->row_in(kFamilies) : kFamilies[0];
  return {family.name, family.line(power ? static_cast<int>(power->whole()) : 2)};
}

Formula read_hybrid(const Field& hybrid, const Section& fractal) {
  refuse_type_and_power(fractal, "cannot be given beside hybrid, whose lines each have their own; remove one");
  const std::vector<Field> items = hybrid.items();
  if (items.empty()) hybrid.fail("is empty, but needs at least one line, as in [mandelbrot, burning_ship]");
  if (items.size() > kMostLines) hybrid.must_be(fmt::format("at most {} lines", kMostLines));
  std::vector<FormulaLine> list;
  list.reserve(items.size());
  for (const Field& item : items) list.push_back(read_formula_line(item).line);
  FormulaLines lines(std::move(list));
  if (lines.largest_degree() < 2) hybrid.fail("never raises z to a power; some line needs a power of 2 or more");
  return Formula::of(std::move(lines));
}

}  // namespace plunge
