#include "video/overlay/typesetting.h"

#include <fmt/format.h>
#include <fontconfig/fontconfig.h>
#include <hb.h>
#include <pango/pangocairo.h>
#include <pango/pangofc-font.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <stdexcept>
#include <string>

#include "video/overlay/typeface.h"

namespace plunge {
namespace {

constexpr double kLeading = 1.031;  // Over the font's own line height. It makes DejaVu's 1.2 ems.
constexpr double kSmallestShrunkEm = 4;
constexpr double kLongestWordEms = 60;  // A longer one is split, as it could not be read if it shrank to fit.

// Valid UTF-8, with no control characters but newlines.
std::string printable(std::string_view words) {
  std::string text;
  for (const char byte : words) {
    if (byte == '\t') text += ' ';
    if (byte == '\n' || static_cast<unsigned char>(byte) >= ' ') text += byte;
  }
  text.erase(text.find_last_not_of('\n') + 1);
  const std::unique_ptr<char, FreeBy<g_free>> valid(g_utf8_make_valid(text.c_str(), -1));
  return valid.get();
}

GObjectPtr<PangoLayout> lay_out(const Text& text, double em) {
  const Typeface& typeface = typeface_of(text.font);
  GObjectPtr<PangoLayout> layout(pango_layout_new(typeface.context.get()));
  const FontDescription description(pango_font_description_copy(typeface.description.get()));
  pango_font_description_set_absolute_size(description.get(), std::max(em, 1.0) * PANGO_SCALE);
  pango_layout_set_font_description(layout.get(), description.get());
  const std::unique_ptr<PangoAttrList, FreeBy<pango_attr_list_unref>> attributes(pango_attr_list_new());
  pango_attr_list_insert(attributes.get(), pango_attr_line_height_new(kLeading));
  pango_attr_list_insert(attributes.get(), pango_attr_insert_hyphens_new(FALSE));
  pango_layout_set_attributes(layout.get(), attributes.get());
  if (text.most_width > 0) {
    pango_layout_set_width(layout.get(), pango_units_from_double(text.most_width));
    pango_layout_set_wrap(layout.get(), PANGO_WRAP_WORD_CHAR);
    pango_layout_set_alignment(layout.get(), text.side == 0   ? PANGO_ALIGN_LEFT
                                             : text.side == 1 ? PANGO_ALIGN_RIGHT
                                                              : PANGO_ALIGN_CENTER);
  }
  pango_layout_set_text(layout.get(), printable(text.words).c_str(), -1);
  return layout;
}

// Calls visit(run, x, baseline) for each stretch of glyphs in one font.
template <class Visit>
void for_each_run(PangoLayout& layout, const Visit& visit) {
  const std::unique_ptr<PangoLayoutIter, FreeBy<pango_layout_iter_free>> place(pango_layout_get_iter(&layout));
  do {
    const PangoLayoutRun* run = pango_layout_iter_get_run_readonly(place.get());
    if (run == nullptr || run->item->analysis.font == nullptr) continue;
    PangoRectangle box{};
    pango_layout_iter_get_run_extents(place.get(), nullptr, &box);
    visit(*run, pango_units_to_double(box.x), pango_units_to_double(pango_layout_iter_get_baseline(place.get())));
  } while (pango_layout_iter_next_run(place.get()) != FALSE);
}

bool has_colours(PangoFont* font) {
  FcBool colour = FcFalse;
  FcPatternGetBool(pango_fc_font_get_pattern(reinterpret_cast<PangoFcFont*>(font)), FC_COLOR, 0, &colour);
  return colour != FcFalse;
}

// The layout's own origin goes to (x, y) of the bitmap.
void paint_layout(PangoLayout& layout, const Srgb& colour, double x, double y, TextBitmap& bitmap) {
  const std::unique_ptr<cairo_surface_t, FreeBy<cairo_surface_destroy>> surface(
      cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(bitmap.pixels.data()), CAIRO_FORMAT_ARGB32,
                                          bitmap.size.width, bitmap.size.height, 4 * bitmap.size.width));
  const std::unique_ptr<cairo_t, FreeBy<cairo_destroy>> cairo(cairo_create(surface.get()));
  cairo_set_source_rgb(cairo.get(), colour.r, colour.g, colour.b);
  for_each_run(layout, [&](const PangoLayoutRun& run, double left, double baseline) {
    // Outlines are filled, as older releases of cairo would put each glyph on a whole pixel.
    PangoFont* const font = run.item->analysis.font;
    cairo_move_to(cairo.get(), x + left, std::round(y + baseline));
    (has_colours(font) ? pango_cairo_show_glyph_string : pango_cairo_glyph_string_path)(cairo.get(), font, run.glyphs);
    cairo_fill(cairo.get());
  });
  cairo_surface_flush(surface.get());
  if (const cairo_status_t status = cairo_status(cairo.get()); status != CAIRO_STATUS_SUCCESS)
    throw std::runtime_error(fmt::format("cannot draw text: {}", cairo_status_to_string(status)));
}

double height_of(PangoLayout& layout) {
  int height = 0;
  pango_layout_get_size(&layout, nullptr, &height);
  return pango_units_to_double(height);
}

// Wraps the layout between words alone, and returns the width that it then needs.
double width_in_whole_words(PangoLayout& layout) {
  pango_layout_set_wrap(&layout, PANGO_WRAP_WORD);
  int width = 0;
  pango_layout_get_size(&layout, &width, nullptr);
  return pango_units_to_double(width);
}

GObjectPtr<PangoLayout> fitted_layout(const Text& text, TextExtent& extent) {
  double em = text.em;
  const bool limited = text.most_height > 0;
  if (limited) {
    // Skips sizes at which the lines cannot fit, and whose height might overflow Pango's units.
    const auto lines = static_cast<double>(1 + std::ranges::count(printable(text.words), '\n'));
    const double area = text.most_width * text.most_height * 1000 / static_cast<double>(1 + text.words.size());
    const double roomiest = std::min(2 * text.most_height / lines, text.most_width > 0 ? std::sqrt(area) : HUGE_VAL);
    while (em > std::max(kSmallestShrunkEm, roomiest)) em *= 0.9;
  }
  GObjectPtr<PangoLayout> layout = lay_out(text, em);
  while (limited && em > kSmallestShrunkEm && height_of(*layout) > text.most_height) layout = lay_out(text, em *= 0.9);
  if (text.most_width > 0 && pango_layout_is_wrapped(layout.get()) != FALSE) {
    const double needed = width_in_whole_words(*lay_out(text, em));
    extent.is_narrowed = needed > text.most_width + 1.0 / PANGO_SCALE && needed < kLongestWordEms * em;
    if (extent.is_narrowed) {
      // With room for the space that may follow the word.
      layout = lay_out(text, em *= text.most_width / (needed + em / 2));
      while (limited && em > 1 && height_of(*layout) > text.most_height) layout = lay_out(text, em *= 0.9);
    }
  }
  PangoRectangle box{};
  pango_layout_get_extents(layout.get(), nullptr, &box);
  extent.em = em;
  extent.width = pango_units_to_double(box.width);
  extent.height = std::min(pango_units_to_double(box.height), limited ? text.most_height : HUGE_VAL);
  return layout;
}

// Of the file's contents, as its path differs from machine to machine. A file may be tens of megabytes, and a film may
// have thousands of captions, so each is read once.
Digest digest_of_font(PangoFont& font) {
  static std::map<std::string, Digest> known;
  FcChar8* path = nullptr;
  FcPatternGetString(pango_fc_font_get_pattern(reinterpret_cast<PangoFcFont*>(&font)), FC_FILE, 0, &path);
  hb_face_t* const face = hb_font_get_face(pango_font_get_hb_font(&font));
  const auto [entry, is_new] = known.try_emplace(path != nullptr ? reinterpret_cast<const char*>(path) : "");
  if (is_new || path == nullptr) {
    const std::unique_ptr<hb_blob_t, FreeBy<hb_blob_destroy>> file(hb_face_reference_blob(face));
    unsigned size = 0;
    const char* const bytes = hb_blob_get_data(file.get(), &size);
    entry->second = Digest::of({bytes, size});
  }
  return digest_of(entry->second, hb_face_get_index(face));
}

}  // namespace

TextExtent measure(const Text& text) {
  const std::scoped_lock lock(pango_mutex());
  TextExtent extent;
  fitted_layout(text, extent);
  return extent;
}

TextBitmap typeset(const Text& text, double margin) {
  const std::scoped_lock lock(pango_mutex());
  TextBitmap bitmap;
  const GObjectPtr<PangoLayout> layout = fitted_layout(text, bitmap);
  PangoRectangle ink{}, box{};
  pango_layout_get_extents(layout.get(), &ink, &box);
  const double x = pango_units_to_double(box.x), y = pango_units_to_double(box.y);
  bitmap.baseline = pango_units_to_double(pango_layout_get_baseline(layout.get())) - y;
  // Accents may be piled without end, so letters are cut off two ems outside the box.
  const auto reach = [&](int first, int count, double length) {
    const double from = std::clamp(pango_units_to_double(first), -2 * bitmap.em, 0.0);
    const double to = std::clamp(pango_units_to_double(first + count), length, length + 2 * bitmap.em);
    const double space = margin * bitmap.em + 2;
    return std::pair(static_cast<int>(std::floor(from - space)), static_cast<int>(std::ceil(to + space)));
  };
  const auto [left, right] = reach(ink.x - box.x, ink.width, bitmap.width);
  const auto [top, bottom] = reach(ink.y - box.y, ink.height, bitmap.height);
  bitmap.left = left;
  bitmap.top = top;
  bitmap.size = {right - left, bottom - top};
  bitmap.pixels.resize(bitmap.size.area());
  paint_layout(*layout, text.colour, -x - left, -y - top, bitmap);
  return bitmap;
}

FontUse font_use(std::string_view words, const Font& font) {
  const std::scoped_lock lock(pango_mutex());
  const Text text{.words = words, .font = font};
  FontUse use;
  std::set<hb_face_t*> seen;
  for_each_run(*lay_out(text, text.em), [&](const PangoLayoutRun& run, double /*x*/, double /*baseline*/) {
    hb_face_t* const face = hb_font_get_face(pango_font_get_hb_font(run.item->analysis.font));
    if (seen.insert(face).second) use.fonts = digest_of(use.fonts, digest_of_font(*run.item->analysis.font));
    for (int i = 0; i < run.glyphs->num_glyphs && !use.first_lacking; ++i) {
      const PangoGlyph glyph = run.glyphs->glyphs[i].glyph;
      if ((glyph & PANGO_GLYPH_UNKNOWN_FLAG) != 0) use.first_lacking = glyph & ~PANGO_GLYPH_UNKNOWN_FLAG;
    }
  });
  return use;
}

}  // namespace plunge
