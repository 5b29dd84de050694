#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace plunge {

// A glyph's coverage, placed from the start of its line's baseline, with y downward.
struct GlyphBitmap {
  int left = 0, top = 0, width = 0, height = 0;
  std::vector<uint8_t> coverage{};
};

// DejaVu, through FreeType. Safe across threads; each call throws if the font is not installed.
struct Font {
  static constexpr double kAscent = 0.95, kLineHeight = 1.2;  // In ems.

  double em = 14;  // Pixels.
  bool monospace = false;

  bool has(char32_t letter) const;
  double width_of(std::u32string_view line) const;
  std::vector<GlyphBitmap> render(std::u32string_view line) const;
};

}  // namespace plunge
