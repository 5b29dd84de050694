#include "scene/model/formula_reader.h"

#include <fmt/format.h>

#include <cctype>

#include "core/base/text.h"
#include "scene/expression/functions.h"
#include "scene/syntax/spelling.h"

namespace plunge {
namespace {

// The conversions are formulas too, so that they are prefiltered with the rest. Hues are in turns.
std::vector<Expression> srgb_of_hsv(const std::vector<Expression>& hsv) {
  std::vector<Expression> parts;
  for (const double primary : {0.0, 1 / 3.0, 2 / 3.0}) {
    // The arc cosine gives the hue's distance from the primary, with no step where the hue wraps round.
    const Expression lack =
        compose_expression("clamp(acos(cos(2*pi*(a - b))) * (3/pi) - 1, 0, 1)", {hsv[0], Expression(primary)});
    parts.push_back(compose_expression("c * (1 - clamp(b, 0, 1) * a)", {lack, hsv[1], hsv[2]}));
  }
  return parts;
}

// Björn Ottosson, "A perceptual color space for image processing", 2020.
std::vector<Expression> linear_rgb_of_oklch(const std::vector<Expression>& lch) {
  const auto each_of = [](std::initializer_list<std::string_view> formulas, const std::vector<Expression>& parts) {
    std::vector<Expression> results;
    for (const std::string_view formula : formulas) results.push_back(compose_expression(formula, parts));
    return results;
  };
  const auto lab = each_of({"a", "b * cos(2*pi*c)", "b * sin(2*pi*c)"}, lch);
  const auto roots = each_of({"a + 0.3963377774*b + 0.2158037573*c", "a - 0.1055613458*b - 0.0638541728*c",
                              "a - 0.0894841775*b - 1.2914855480*c"},
                             lab);
  return each_of(
      {"4.0767416621*a - 3.3077115913*b + 0.2309699292*c", "-1.2684380046*a + 2.6097574011*b - 0.3413193965*c",
       "-0.0041960863*a - 0.7034186147*b + 1.7076147010*c"},
      each_of({"a^2 * a", "b^2 * b", "c^2 * c"}, roots));
}

bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0; }

bool is_a_name(std::string_view text) {
  return !text.empty() && is_letter(text[0]) &&
         text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
}

}  // namespace

FormulaReader::FormulaReader(std::vector<ExpressionName> names, const std::optional<Field>& let)
    : names_(std::move(names)) {
  for (const SourceInfo& source : kSources) names_.push_back({std::string(source.name), Varies::kBySample});
  for (const char* name : {"x", "y"}) names_.push_back({name, Varies::kBySample});
  if (!let) return;
  const auto entries = let->entries();
  if (entries.size() > kMostNamedValues) let->fail(fmt::format("may name {} values at most", kMostNamedValues));
  for (const auto& [written, field] : entries) {
    const std::string name = lower_case(written);
    if (!is_a_name(name)) field.fail("cannot be a name; use letters, digits and '_', with a letter first");
    if (name == "pi" || std::ranges::count(names_, name, &ExpressionName::name) > 0 ||
        std::ranges::count(expression_functions(), name, &ExpressionFunction::name) > 0)
      field.fail("has a meaning already; choose another name");
    names_.push_back({.name = name, .meaning = *read(field)});
  }
}

SharedExpression FormulaReader::read(const Field& field) const {
  return std::make_shared<const Expression>(field.formula(names_));
}

void FormulaReader::read_source(const Field& field, Coordinate& coordinate) const {
  // A source alone may be spelt as loosely as any choice, as in "escape-angle", but "-count" is a formula.
  if (field.is_text() && is_letter(field.text()[0])) {
    for (const SourceInfo& info : kSources) {
      if (squeezed(info.name) != squeezed(field.text())) continue;
      coordinate.source = info.source;
      return;
    }
  }
  coordinate.formula = read(field);
}

std::vector<Expression> FormulaReader::read_three(const Field& field, std::string_view parts) const {
  if (field.is_text() || field.is_map() || field.is_empty() || field.items().size() != 3)
    field.must_be(fmt::format("a list of three formulas, for {}; put one that has a comma in quotes", parts));
  std::vector<Expression> three;
  for (const Field& item : field.items()) three.push_back(item.formula(names_));
  return three;
}

void FormulaReader::read_colour(const Field& field, Layer& layer) const {
  std::vector<Expression> parts;
  if (field.is_text() || field.is_empty()) {
    const Srgb colour = field.colour();
    parts = {Expression(colour.r), Expression(colour.g), Expression(colour.b)};
  } else if (!field.is_map()) {
    parts = read_three(field, "red, green and blue");
  } else {
    const Section section = field.section();
    const std::optional<Field> hsv = section.find("hsv"), oklch = section.find("oklch");
    if (hsv && !oklch)
      parts = srgb_of_hsv(read_three(*hsv, "hue, saturation and value"));
    else if (oklch && !hsv)
      parts = linear_rgb_of_oklch(read_three(*oklch, "lightness, chroma and hue"));
    else
      field.fail("needs either 'hsv' or 'oklch'");
    layer.colour_is_linear = oklch.has_value();
  }
  for (Expression& part : parts) layer.colour.push_back(std::make_shared<const Expression>(std::move(part)));
}

}  // namespace plunge
