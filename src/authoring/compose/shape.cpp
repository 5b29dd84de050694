#include "authoring/compose/shape.h"

#include "authoring/compose/dive.h"

namespace plunge::compose {
namespace {

constexpr int kLinks = 18;
// Doubling stops adding both images of each node past this many.
constexpr size_t kMostNodes = 1 << 16;

// Each link is the node of least period beside the one before; of equals, the nearest.
void add_chain(Shape& shape, NodeSearch search, const Task& task) {
  Node last{0, shape.nucleus.period};
  double reach = 1;
  search.starts = std::max(8, search.starts / 12);
  for (int link = 1; link <= kLinks; ++link) {
    search.center = shape.nucleus.center.moved(scaled_by(last.at, shape.unit), shape.unit * reach * 1e-12);
    search.radius = shape.unit * reach;
    search.least_period = last.period + search.period_step;
    const std::vector<Node> near = find_nodes(search, task);
    if (near.empty()) return;
    const Node next =
        std::ranges::min(near, {}, [](const Node& node) { return std::pair(node.period, std::abs(node.at)); });
    last = {last.at + next.at * reach, next.period};
    reach = std::min(1.0, 1.5 * reach * std::abs(next.at));
    std::erase_if(shape.nodes, [&](const Node& node) { return std::abs(node.at - last.at) < reach * 1e-3; });
    shape.nodes.push_back({last, link});
  }
}

// The images of a shape's nucleus and nodes about `nucleus`, which lies at `origin` among them.
Shape images_about(const Shape& shape, const Nucleus& nucleus, std::complex<double> origin) {
  const ComplexExp size = nucleus.size();
  const std::complex<double> direction = size.over(abs(size));
  Shape result{.nucleus = nucleus, .unit = sqrt(shape.unit * abs(size))};
  const auto add_images = [&](const ShapeNode& node) {
    if (node.at == origin) return;
    const std::complex<double> root = std::sqrt((node.at - origin) * direction);
    result.nodes.push_back({{root, node.period + nucleus.period}, node.link});
    result.nodes.push_back({{-root, node.period + nucleus.period}, node.link});
  };
  add_images({{0, shape.nucleus.period}});
  for (size_t i = 0; i < shape.nodes.size(); ++i) {
    // Thinning keeps pairs of images together, and what is near the middle, where the next node is sought.
    const bool is_spare = shape.nodes.size() > kMostNodes && i / 2 % 2 == 1 && std::abs(shape.nodes[i].at) > 0.5;
    if (!is_spare) add_images(shape.nodes[i]);
  }
  return result;
}

}  // namespace

Shape survey_shape(const Nucleus& nucleus, const NodeSearch& search, const Task& task) {
  Shape shape{.nucleus = nucleus, .unit = search.radius};
  const std::complex<double> middle = search.center.minus(nucleus.center, shape.unit).over(shape.unit);
  for (const Node& node : find_nodes(search, task))
    if (std::abs(node.at + middle) > 1e-4) shape.nodes.push_back({{node.at + middle, node.period}});
  add_chain(shape, search, task);
  return shape;
}

std::optional<Shape> doubled(const Shape& shape, const ShapeNode& node, const Task& task) {
  const FloatExp range = shape.unit * std::abs(node.at) / 8;
  const std::optional<Nucleus> nucleus =
      locate(shape.nucleus.center, scaled_by(node.at, shape.unit), node.period, range, task);
  if (!nucleus || abs(nucleus->size()) > shape.unit.scaled(-kLeastOctavesToMinibrot)) return std::nullopt;
  // The node's estimated place is used, as the others' estimates err with it.
  Shape result = images_about(shape, *nucleus, node.at);
  result.link = node.link;
  return result;
}

Shape redoubled(const Shape& shape) {
  Shape result = images_about(shape, shape.nucleus, 0);
  result.link = shape.link;
  return result;
}

Framing frame(const Shape& shape, double aspect) {
  constexpr double kMargin = 1.12;  // The tips lie beyond the last nodes.
  double least = std::numeric_limits<double>::infinity(), best = 0;
  for (int degrees = 0; degrees < 180; degrees += 5) {
    const std::complex<double> unturn = std::polar(1.0, -degrees * std::numbers::pi / 180);
    double radius = 0;
    for (const Node& node : shape.nodes) {
      const std::complex<double> seen = node.at * unturn;
      radius = std::max(
          {radius, std::abs(seen.real()) / std::max(aspect, 1.0), std::abs(seen.imag()) * std::min(aspect, 1.0)});
    }
    if (radius < least) least = radius, best = degrees;
  }
  return {shape.unit * (least > 0 ? least * kMargin : 1), best};
}

}  // namespace plunge::compose
