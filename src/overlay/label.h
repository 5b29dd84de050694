#pragma once

#include <optional>
#include <string_view>

#include "colour/image.h"

namespace plunge {

struct Label {
  std::string_view text;  // UTF-8. A newline breaks the line.
  double height = 14;     // Of the font's em, in pixels.
  double x = 0, y = 0;    // Where the anchor goes, in pixels from the top left.
  // The anchor within the text's box: 0 is its left or top, 0.5 its middle and 1 its right or bottom.
  double anchor_x = 0, anchor_y = 0;
  double wrap_width = 0;  // Longer lines are wrapped; 0 never wraps.
  double opacity = 1;
  bool monospace = false;
};

// White with a dark halo, legible on any picture, and clipped to the image. Safe across threads.
// Throws if no font is installed.
void draw_label(Image& image, const Label& label);

std::optional<char32_t> first_letter_not_in_font(std::string_view text);

// How tall a label is once it is wrapped, in pixels.
double label_height(const Label& label);

}  // namespace plunge
