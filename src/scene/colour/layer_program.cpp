#include "scene/colour/layer_program.h"

#include <algorithm>
#include <cmath>

#include "scene/colour/texture.h"
#include "scene/expression/band_limit.h"
#include "scene/expression/functions.h"
#include "scene/expression/parser.h"

namespace plunge {
namespace {

// As transferred(), by the order of Transfer.
constexpr std::array<std::string_view, 7> kTransferFormulas{"a",
                                                            "sign(a) * sqrt(abs(a))",
                                                            "sign(a) * abs(a)^(1/3)",
                                                            "sign(a) * sqrt(sqrt(abs(a)))",
                                                            "sign(a) * log(1 + abs(a))",
                                                            "sign(a) * log(1 + log(1 + abs(a)))",
                                                            "atan(a) * (2/pi)"};

// Leaves out each frac() that only takes whole numbers off the result. Its step would be filtered as an edge.
Expression without_wrapping(const Expression& formula) {
  const std::vector<Expression::Step>& steps = formula.steps();
  const auto is_whole = [&](size_t i) {
    return steps[i].varies == Varies::kNever && std::fmod(steps[i].number, 1) == 0;
  };
  ExpressionBuilder builder;
  std::vector<size_t> exact, unwrapped;  // Of each step.
  for (const Expression::Step& step : steps) {
    if (!step.function) {
      exact.push_back(step.input ? builder.input(*step.input, step.varies) : builder.number(step.number));
      unwrapped.push_back(exact.back());
      continue;
    }
    const std::string_view name = expression_functions()[*step.function].name;
    const auto call_on = [&](const std::vector<size_t>& copies) {
      std::vector<size_t> arguments = step.arguments;
      for (size_t& argument : arguments) argument = copies[argument];
      return builder.call(name, std::move(arguments));
    };
    exact.push_back(call_on(exact));
    const bool keeps_wholes =
        name == "+" || name == "-" || (name == "*" && std::ranges::any_of(step.arguments, is_whole));
    const size_t result = name == "frac" ? unwrapped[step.arguments[0]]
                          : keeps_wholes ? call_on(unwrapped)
                                         : exact.back();
    unwrapped.push_back(result);
  }
  return builder.finish(unwrapped.back());
}

Expression place_of(const Coordinate& coordinate, const Texture& texture) {
  Expression place = compose_expression("a * b", {*coordinate.formula, Expression(coordinate.scale)});
  place = compose_expression(kTransferFormulas.at(static_cast<size_t>(coordinate.transfer)), {place});
  place = compose_expression("a * b + c", {place, Expression(coordinate.cycles), Expression(coordinate.offset)});
  return texture.repeats() && texture.waves() == nullptr ? without_wrapping(place) : place;
}

}  // namespace

LayerProgram LayerProgram::of(const Layer& layer, bool prefilter) {
  ExpressionBuilder builder;
  std::vector<size_t> results;
  // An input's variance is that input with an argument.
  const auto variance_of = [&](const ExpressionInput& input) {
    return prefilter ? builder.input({input.name, {0}}, Varies::kBySample) : builder.number(0);
  };
  const auto add = [&](const Expression& formula) {
    const PatchSteps steps = band_limit(formula, builder, variance_of);
    results.insert(results.end(), {steps.mean, steps.variance});
    return results.size() - 2;
  };
  // A value that is not finite must stay so through the clamp, since it leaves the layer out.
  const auto add_clamped = [&](const Expression& formula) {
    const size_t whole = band_limit(formula, builder, variance_of).mean;
    const size_t first = add(compose_expression("clamp(a, 0, 1)", {formula}));
    results[first] = builder.call("+", {results[first], builder.call("-", {whole, whole})});
    return first;
  };
  std::optional<size_t> along, across, mask, colour;
  if (layer.along.formula) along = add(place_of(layer.along, *layer.texture));
  if (layer.across && layer.across->formula) across = add(place_of(*layer.across, *layer.texture));
  if (layer.mask) mask = add_clamped(*layer.mask);
  if (!layer.colour.empty()) colour = results.size();
  for (const auto& part : layer.colour) layer.colour_is_linear ? add(*part) : add_clamped(*part);

  LayerProgram made{{along, across, mask, colour}, SampleProgram(builder, std::move(results))};
  for (const ExpressionInput& input : made.program.inputs())
    made.inputs.push_back({source_named(input.name), input.name == "y", !input.arguments.empty()});
  return made;
}

}  // namespace plunge
