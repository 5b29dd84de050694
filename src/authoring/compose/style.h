#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "authoring/compose/random.h"
#include "authoring/compose/shape.h"

namespace plunge::compose {

enum class Style { kTrees, kRings, kLines, kStars, kCrosses, kMixed, kJulia, kJuliaLoop, kZoomLoop };

struct NamedStyle {
  Style style;
  std::string_view name;
};

inline constexpr std::array kStyles = {
    NamedStyle{Style::kTrees, "trees"},        NamedStyle{Style::kRings, "rings"},
    NamedStyle{Style::kLines, "lines"},        NamedStyle{Style::kStars, "stars"},
    NamedStyle{Style::kCrosses, "crosses"},    NamedStyle{Style::kMixed, "mixed"},
    NamedStyle{Style::kJulia, "julia"},        NamedStyle{Style::kJuliaLoop, "julia-loop"},
    NamedStyle{Style::kZoomLoop, "zoom-loop"},
};

std::string_view name_of(Style style);
// In any letter case, and with or without its last s.
std::optional<Style> style_named(std::string_view name);
// One of those that morph the Mandelbrot set.
Style pick_style(Random& random);

// Doubles a shape about the node that the style calls for, or one like it. `stage` counts from 0. Nothing if no such
// node has a minibrot.
std::optional<Shape> morph(const Shape& shape, Style style, int stage, Random& random, const Task& task);

}  // namespace plunge::compose
