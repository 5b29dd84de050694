#pragma once

#include "authoring/compose/nuclei.h"

namespace plunge::compose {

// A node of a shape. A few of the first shape's nodes form a chain, which runs outward along one arm; `link` numbers
// them from 1, and their images keep the number.
struct ShapeNode : Node {
  int link = 0;
};

// What Julia morphing works on: a figure about a nucleus, known by the lesser nuclei that are strewn along it.
//
// Near a nucleus b of period p and size s, the picture at b + d repeats the picture at b + d^2 / s, with p more
// iterations. So a node at m, of period q, has two images at b +- sqrt((m - b) s), of period q + p. The nodes of each
// new shape are thus known without iterating, well enough to frame it and to start Newton's method from.
struct Shape {
  Nucleus nucleus{};
  FloatExp unit = 1;               // Of the nodes' positions, which are from the nucleus.
  std::vector<ShapeNode> nodes{};  // Without the nucleus itself.
  int link = 0;                    // The nucleus's own.
};

// The shape that the nodes of a search make about a nucleus among them.
Shape survey_shape(const Nucleus& nucleus, const NodeSearch& search, const Task& task);

// The shape that is met on the way down to one of its nodes. Nothing if no minibrot is there.
std::optional<Shape> doubled(const Shape& shape, const ShapeNode& node, const Task& task);
// The shape that is met next on the way down to its own nucleus.
Shape redoubled(const Shape& shape);

struct Framing {
  FloatExp radius;
  double rotation;  // Degrees. Half a turn more does as well.
};

// The smallest view about the nucleus that shows the whole shape, in a picture `aspect` times as wide as high.
Framing frame(const Shape& shape, double aspect);

}  // namespace plunge::compose
