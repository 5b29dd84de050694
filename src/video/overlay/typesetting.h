#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "core/base/digest.h"
#include "scene/colour/palette.h"
#include "video/overlay/font.h"

// Shaping, wrapping and drawing text, through Pango and cairo. All of it is safe across threads, and throws an
// InputError if the font cannot be found.
namespace plunge {

struct Text {
  std::string_view words;  // UTF-8, and never markup. A newline breaks the line.
  double em = 14;          // Pixels.
  Font font{};
  Srgb colour{1, 1, 1};
  double most_width = 0;   // Longer lines are wrapped; 0 never wraps. A longer word shrinks it.
  double most_height = 0;  // A taller text shrinks to fit; 0 never shrinks.
  double side = 0.5;       // That wrapped lines keep to: 0 is the left, 0.5 the middle and 1 the right.
};

struct TextExtent {
  double em = 0;                 // After shrinking.
  double width = 0, height = 0;  // Of the box that the lines fill. Letters may reach out of it.
  bool is_narrowed = false;      // It shrank to keep a word whole.
};

TextExtent measure(const Text& text);

struct TextBitmap : TextExtent {
  double baseline = 0;    // Of the first line, below the top of the box.
  int left = 0, top = 0;  // The bitmap's corner, from the box's.
  Size size{};
  std::vector<uint32_t> pixels{};  // 0xAARRGGBB in sRGB values, multiplied by the coverage.
};

// `margin` is in ems, and is left empty round the letters.
TextBitmap typeset(const Text& text, double margin);

struct FontUse {
  Digest fonts{};                           // Of the contents of the font files that a text is set in.
  std::optional<char32_t> first_lacking{};  // A letter that no font has.
};
FontUse font_use(std::string_view words, const Font& font);

}  // namespace plunge
