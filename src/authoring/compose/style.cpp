#include "authoring/compose/style.h"

#include <functional>

#include "scene/syntax/spelling.h"

namespace plunge::compose {
namespace {

// The node of least cost is doubled about.
using NodeCost = std::function<double(const ShapeNode&)>;

// The nearest image of the link so many further along the chain.
NodeCost along_chain(const Shape& shape, int links) {
  return [wanted = shape.link + links](const ShapeNode& node) {
    return (node.link >= wanted ? node.link - wanted : 100 + wanted - node.link) * 10 + std::abs(node.at);
  };
}

double extent_of(const Shape& shape) {
  double extent = 0;
  for (const Node& node : shape.nodes) extent = std::max(extent, std::abs(node.at));
  return extent;
}

// A tenth of the nodes have no longer a period.
int64_t prominent_period(const Shape& shape) {
  std::vector<ShapeNode> nodes = shape.nodes;
  const auto tenth = nodes.begin() + std::ssize(nodes) / 10;
  std::ranges::nth_element(nodes, tenth, {}, &Node::period);
  return tenth->period;
}

NodeCost rule_of(Style style, const Shape& shape, int stage) {
  switch (style) {
    // The last centre's image, which has the least period. Its hollow stays in the middle, and gains a ring.
    // That soon gives the same figure each time, so every other one of the later stages takes an outer ring.
    case Style::kRings:
      return [least = stage >= 4 && stage % 2 == 0 ? 0.65 * extent_of(shape) : 0](const ShapeNode& node) {
        return static_cast<double>(node.period) * (std::abs(node.at) < least ? 100 : 1) + std::abs(node.at) / 4;
      };
    // A tip, so that the two copies lie end to end. The very last nodes have tiny minibrots, and lie far down.
    case Style::kLines:
      return [longest = prominent_period(shape)](const ShapeNode& node) {
        return (node.period > longest ? 100 : 0) - std::abs(node.at);
      };
    // The chain winds into a hub, which has twice the arms each time that it is doubled from deep inside.
    case Style::kStars:
      return along_chain(shape, stage == 0 ? 4 : 2);
    // The next node along an arm. All that lies behind it is doubled, and becomes a fork.
    default:
      return along_chain(shape, 1);
  }
}

}  // namespace

std::string_view name_of(Style style) { return std::ranges::find(kStyles, style, &NamedStyle::style)->name; }

std::optional<Style> style_named(std::string_view name) {
  const std::string typed = squeezed(name);
  for (const NamedStyle& named : kStyles)
    if (typed == squeezed(named.name) || typed + 's' == named.name || typed + "es" == named.name) return named.style;
  return std::nullopt;
}

Style pick_style(Random& random) {
  constexpr std::array kUsual = {Style::kTrees, Style::kTrees, Style::kMixed,   Style::kRings,
                                 Style::kLines, Style::kStars, Style::kCrosses, Style::kMixed};
  return kUsual[random.below(kUsual.size())];
}

std::optional<Shape> morph(const Shape& shape, Style style, int stage, Random& random, const Task& task) {
  constexpr size_t kNodesTried = 6;
  constexpr std::array kMixture = {Style::kTrees, Style::kTrees, Style::kRings, Style::kLines};
  if (shape.nodes.empty()) return std::nullopt;
  if (style == Style::kMixed) style = kMixture[random.below(kMixture.size())];
  if (style == Style::kCrosses) style = stage == 0 ? Style::kLines : Style::kTrees;
  std::vector<ShapeNode> nodes(std::min(kNodesTried, shape.nodes.size()));
  const NodeCost cost = rule_of(style, shape, stage);
  // A node and its opposite cost the same, and the order of equals must not be left to the library.
  const auto order = [&](const ShapeNode& node) { return std::pair(cost(node), node.at.real()); };
  std::ranges::partial_sort_copy(shape.nodes, nodes, {}, order, order);
  for (const ShapeNode& node : nodes)
    if (std::optional<Shape> next = doubled(shape, node, task)) return next;
  return std::nullopt;
}

}  // namespace plunge::compose
