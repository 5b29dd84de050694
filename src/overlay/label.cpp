#include "overlay/label.h"

extern "C" {
#include <libavutil/avstring.h>
}

#include <algorithm>
#include <cmath>
#include <string>

#include "overlay/font.h"

namespace plunge {
namespace {

constexpr double kHaloEms = 0.09;       // The radius of each of the halo's two blurs.
constexpr float kHaloGain = 5;          // Makes the halo solid beside a stroke.
constexpr float kHaloDarkness = 0.72F;  // The share of a colour's sRGB value that a solid halo takes.

// The lines of a text, without control characters. What is not UTF-8 becomes a replacement mark.
std::vector<std::u32string> paragraphs_of(std::string_view text) {
  std::vector<std::u32string> paragraphs(1);
  const auto* at = reinterpret_cast<const uint8_t*>(text.data());
  for (const uint8_t* end = at + text.size(); at < end;) {
    int32_t letter = 0;
    if (av_utf8_decode(&letter, &at, end, 0) < 0) letter = U'\uFFFD';
    if (letter == '\n') paragraphs.emplace_back();
    if (letter == '\t') letter = ' ';
    if (letter >= ' ') paragraphs.back() += static_cast<char32_t>(letter);
  }
  while (!paragraphs.empty() && paragraphs.back().empty()) paragraphs.pop_back();
  return paragraphs;
}

// How many letters go on a line: whole words, unless the first alone is too long.
size_t line_length(std::u32string_view text, const Font& font, double width) {
  size_t fits = 1, too_many = 2;
  const auto too_wide = [&](size_t count) {
    return count > text.size() || font.width_of(text.substr(0, count)) > width;
  };
  while (!too_wide(too_many)) fits = too_many, too_many *= 2;
  while (too_many - fits > 1) {
    const size_t middle = (fits + too_many) / 2;
    (too_wide(middle) ? too_many : fits) = middle;
  }
  if (fits >= text.size()) return text.size();
  const size_t space = text.rfind(U' ', fits);
  return space == std::u32string_view::npos || space == 0 ? fits : space;
}

std::vector<std::u32string> lines_of(const Label& label) {
  std::vector<std::u32string> lines;
  for (const std::u32string& paragraph : paragraphs_of(label.text)) {
    std::u32string_view rest = paragraph;
    do {
      const size_t length =
          label.wrap_width > 0 ? line_length(rest, {label.height, label.monospace}, label.wrap_width) : rest.size();
      lines.emplace_back(rest.substr(0, length));
      rest.remove_prefix(std::min(rest.find_first_not_of(U' ', length), rest.size()));
    } while (!rest.empty());
  }
  return lines;
}

double height_of(size_t lines, const Label& label) {
  return static_cast<double>(lines) * Font::kLineHeight * label.height;
}

// The glyphs that reach the canvas, placed on it.
std::vector<GlyphBitmap> place_glyphs(const Label& label, Size canvas) {
  const Font font{label.height, label.monospace};
  const std::vector<std::u32string> lines = lines_of(label);
  const double top = label.y - label.anchor_y * height_of(lines.size(), label);
  std::vector<GlyphBitmap> placed;
  for (size_t i = 0; i < lines.size(); ++i) {
    const double baseline = top + height_of(i, label) + Font::kAscent * font.em;
    if (baseline < -font.em || baseline > canvas.height + 2 * font.em) continue;
    const double left = label.x - label.anchor_x * font.width_of(lines[i]);
    for (GlyphBitmap& glyph : font.render(lines[i])) {
      glyph.left += static_cast<int>(std::lround(left));
      glyph.top += static_cast<int>(std::lround(baseline));
      if (glyph.left + glyph.width > 0 && glyph.left < canvas.width) placed.push_back(std::move(glyph));
    }
  }
  return placed;
}

// A box blur along each row. The result is transposed, so a second call blurs the columns and turns it back.
std::vector<float> blur_and_transpose(const std::vector<float>& values, int64_t width, int64_t radius) {
  const int64_t height = std::ssize(values) / width;
  std::vector<float> blurred(values.size());
  for (int64_t y = 0; y < height; ++y) {
    const auto at = [&](int64_t x) { return x >= 0 && x < width ? double{values[y * width + x]} : 0; };
    double sum = 0;
    for (int64_t x = -radius; x < width; ++x) {
      sum += at(x + radius) - at(x - radius - 1);
      if (x >= 0) blurred[x * height + y] = static_cast<float>(sum / static_cast<double>(2 * radius + 1));
    }
  }
  return blurred;
}

// A label's coverage, and the halo round it.
class Lettering {
 public:
  Lettering(const Label& label, Size canvas);
  void lay_over(Image& image, double opacity) const;

 private:
  Range columns_, rows_;  // Of the canvas.
  std::vector<float> ink_, halo_;
};

Lettering::Lettering(const Label& label, Size canvas) {
  const std::vector<GlyphBitmap> glyphs = place_glyphs(label, canvas);
  if (glyphs.empty()) return;
  const int64_t radius = std::max<int64_t>(1, std::lround(kHaloEms * label.height));
  columns_ = {canvas.width, 0};
  rows_ = {canvas.height, 0};
  const auto widen = [&](Range& range, int64_t first, int64_t count) {
    range = {std::min(range.first, first - 2 * radius), std::max(range.end, first + count + 2 * radius)};
  };
  for (const GlyphBitmap& glyph : glyphs) {
    widen(columns_, glyph.left, glyph.width);
    widen(rows_, glyph.top, glyph.height);
  }
  ink_.resize(columns_.size() * rows_.size());
  for (const GlyphBitmap& glyph : glyphs) {
    for (int y = 0; y < glyph.height; ++y) {
      float* row = &ink_[(glyph.top + y - rows_.first) * columns_.size() + glyph.left - columns_.first];
      for (int x = 0; x < glyph.width; ++x)
        row[x] = std::min(row[x] + glyph.coverage[y * glyph.width + x] / 255.0F, 1.0F);
    }
  }
  halo_ = ink_;
  for (int pass = 0; pass < 2; ++pass)
    halo_ = blur_and_transpose(blur_and_transpose(halo_, columns_.size(), radius), rows_.size(), radius);
}

void Lettering::lay_over(Image& image, double opacity) const {
  const auto strength = static_cast<float>(opacity);
  for (int64_t y = std::max<int64_t>(rows_.first, 0); y < std::min<int64_t>(rows_.end, image.size().height); ++y) {
    for (int64_t x = std::max<int64_t>(columns_.first, 0); x < std::min<int64_t>(columns_.end, image.size().width);
         ++x) {
      const int64_t i = (y - rows_.first) * columns_.size() + x - columns_.first;
      // Squares stand in for the sRGB curve, so that edges and fades look even.
      const float shade = 1 - kHaloDarkness * strength * std::clamp(kHaloGain * halo_[i], 0.0F, 1.0F);
      const float ink = ink_[i] * std::sqrt(ink_[i]) * strength * strength, kept = shade * shade * (1 - ink);
      Pixel& pixel = image.row(y)[x];
      pixel = {pixel.r * kept + ink, pixel.g * kept + ink, pixel.b * kept + ink};
    }
  }
}

}  // namespace

std::optional<char32_t> first_letter_not_in_font(std::string_view text) {
  for (const std::u32string& paragraph : paragraphs_of(text))
    for (const char32_t letter : paragraph)
      if (!Font().has(letter)) return letter;
  return std::nullopt;
}

void draw_label(Image& image, const Label& label) { Lettering(label, image.size()).lay_over(image, label.opacity); }

double label_height(const Label& label) { return height_of(lines_of(label).size(), label); }

}  // namespace plunge
