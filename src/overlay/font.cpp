#include "overlay/font.h"

#include <fmt/format.h>
#include <ft2build.h>
#include FT_FREETYPE_H
#include FT_OUTLINE_H

#include <array>
#include <cmath>
#include <filesystem>
#include <memory>
#include <mutex>

namespace plunge {
namespace {

// Where Debian, Fedora, Arch, Alpine and openSUSE put DejaVu.
constexpr std::array kFontFolders = {"truetype/dejavu", "dejavu-sans-fonts", "dejavu-sans-mono-fonts", "TTF",
                                     "dejavu",          "truetype"};

std::filesystem::path find_font(std::string_view name) {
  for (const std::filesystem::path root : {"/usr/share/fonts", "/usr/local/share/fonts"}) {
    for (const char* folder : kFontFolders) {
      std::error_code error;
      if (std::filesystem::is_regular_file(root / folder / name, error)) return root / folder / name;
    }
  }
  throw std::runtime_error(
      fmt::format("text needs the font {}, which is not installed; on Debian it is in fonts-dejavu-core", name));
}

void check(FT_Error error) {
  if (error != 0) throw std::runtime_error(fmt::format("cannot draw text: FreeType gave error {}", error));
}

class Face {
 public:
  explicit Face(std::string_view name) {
    FT_Library library = nullptr;
    check(FT_Init_FreeType(&library));
    library_.reset(library);
    check(FT_New_Face(library, find_font(name).c_str(), 0, &face_));
  }

  bool has(char32_t letter) {
    const std::scoped_lock lock(mutex_);
    return FT_Get_Char_Index(face_, letter) != 0;
  }

  // Calls visit(glyph, pen) for each letter, with the pen in 64ths of a pixel, and returns the line's width. Nothing
  // is hinted, so text has the same shape at every size and with every build of FreeType.
  template <class Visit>
  double lay_out(std::u32string_view line, double em, const Visit& visit) {
    const std::scoped_lock lock(mutex_);
    check(FT_Set_Char_Size(face_, 0, std::max<FT_F26Dot6>(std::lround(em * 64), 64), 72, 72));
    FT_Pos pen = 0;
    FT_UInt previous = 0;
    for (const char32_t letter : line) {
      const FT_UInt glyph = FT_Get_Char_Index(face_, letter);
      FT_Vector kerning{};
      if (previous != 0) FT_Get_Kerning(face_, previous, glyph, FT_KERNING_UNFITTED, &kerning);
      check(FT_Load_Glyph(face_, glyph, FT_LOAD_NO_HINTING | FT_LOAD_NO_BITMAP));
      visit(face_->glyph, pen + kerning.x);
      pen += kerning.x + face_->glyph->advance.x;
      previous = glyph;
    }
    return static_cast<double>(pen) / 64;
  }

 private:
  std::mutex mutex_;
  std::unique_ptr<FT_LibraryRec_, FT_Error (*)(FT_Library)> library_{nullptr, FT_Done_FreeType};
  FT_Face face_ = nullptr;  // The library's.
};

Face& face_of(const Font& font) {
  if (font.monospace) {
    static Face monospace("DejaVuSansMono.ttf");
    return monospace;
  }
  static Face proportional("DejaVuSans.ttf");
  return proportional;
}

}  // namespace

bool Font::has(char32_t letter) const { return face_of(*this).has(letter); }

double Font::width_of(std::u32string_view line) const {
  return face_of(*this).lay_out(line, em, [](FT_GlyphSlot, FT_Pos) {});
}

std::vector<GlyphBitmap> Font::render(std::u32string_view line) const {
  std::vector<GlyphBitmap> glyphs;
  face_of(*this).lay_out(line, em, [&](FT_GlyphSlot slot, FT_Pos pen) {
    FT_Outline_Translate(&slot->outline, pen % 64, 0);
    check(FT_Render_Glyph(slot, FT_RENDER_MODE_NORMAL));
    const FT_Bitmap& bitmap = slot->bitmap;
    GlyphBitmap glyph{static_cast<int>(pen / 64) + slot->bitmap_left, -slot->bitmap_top, static_cast<int>(bitmap.width),
                      static_cast<int>(bitmap.rows)};
    for (int y = 0; y < glyph.height; ++y) {
      const uint8_t* row = bitmap.buffer + y * bitmap.pitch;
      glyph.coverage.insert(glyph.coverage.end(), row, row + glyph.width);
    }
    glyphs.push_back(std::move(glyph));
  });
  return glyphs;
}

}  // namespace plunge
