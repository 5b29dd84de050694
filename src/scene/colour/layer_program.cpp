#include "scene/colour/layer_program.h"

#include "scene/expression/band_limit.h"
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

Expression place_of(const Coordinate& coordinate) {
  const Expression scaled = compose_expression("a * b", {*coordinate.formula, Expression(coordinate.scale)});
  const Expression bent = compose_expression(kTransferFormulas.at(static_cast<size_t>(coordinate.transfer)), {scaled});
  return compose_expression("a * b + c", {bent, Expression(coordinate.cycles), Expression(coordinate.offset)});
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
  if (layer.along.formula) along = add(place_of(layer.along));
  if (layer.across && layer.across->formula) across = add(place_of(*layer.across));
  if (layer.mask) mask = add_clamped(*layer.mask);
  if (!layer.colour.empty()) colour = results.size();
  for (const auto& part : layer.colour) layer.colour_is_linear ? add(*part) : add_clamped(*part);

  LayerProgram made{{along, across, mask, colour}, SampleProgram(builder, std::move(results))};
  for (const ExpressionInput& input : made.program.inputs())
    made.inputs.push_back({source_named(input.name), input.name == "y", !input.arguments.empty()});
  return made;
}

}  // namespace plunge
