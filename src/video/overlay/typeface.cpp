#include "video/overlay/typeface.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <fontconfig/fontconfig.h>
#include <pango/pangocairo.h>
#include <pango/pangofc-fontmap.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <vector>

#include "core/base/error.h"
#include "core/base/open_file.h"
#include "core/base/platform.h"
#include "core/base/text.h"

namespace plunge {
namespace {

namespace fs = std::filesystem;

const FcChar8* fc_text(const std::string& text) { return reinterpret_cast<const FcChar8*>(text.c_str()); }

// Empty if plunge runs from its build folder.
fs::path packed_font(bool monospace) {
  std::error_code error;
  const fs::path file = platform::program_path().parent_path().parent_path() / "share/plunge/fonts" /
                        (monospace ? "DejaVuSansMono.ttf" : "DejaVuSans.ttf");
  return fs::is_regular_file(file, error) ? file : fs::path();
}

using FontConfig = std::unique_ptr<FcConfig, FreeBy<FcConfigDestroy>>;

// The system's fonts and plunge's own. A system with no fonts has no configuration either, which is no error.
FontConfig load_fonts() {
  FontConfig config(FcConfigCreate());
  FcConfigParseAndLoad(config.get(), nullptr, FcFalse);
  FcConfigBuildFonts(config.get());
  // Pango loads the default configuration too, and fontconfig would complain on stderr that there is none.
  const std::unique_ptr<FcChar8, FreeBy<FcStrFree>> settings(FcConfigGetFilename(config.get(), nullptr));
  if (!settings) FcConfigSetCurrent(config.get());
  for (const bool monospace : {false, true})
    if (const fs::path file = packed_font(monospace); !file.empty())
      FcConfigAppFontAddFile(config.get(), fc_text(file));
  return config;
}

// Fontconfig also reads WOFF, Type 1 and bitmap fonts, but Pango would put another font in their place and say nothing.
// It tells WOFF by the file's name.
bool is_drawable(const fs::path& file) {
  const std::string tag = OpenFile(file, O_RDONLY).read(0, 4).value_or("");
  return (tag == std::string_view("\0\1\0\0", 4) || tag == "OTTO" || tag == "true" || tag == "ttcf") &&
         !lower_case(file.extension().string()).starts_with(".woff");
}

[[noreturn]] void refuse_font_format(const std::string& file) {
  throw InputError(fmt::format(
      "{} is not a font in a format that plunge draws; use the font's .ttf or .otf file, or convert this one "
      "with a tool such as FontForge",
      excerpt(file, 400)));
}

void check_family_format(FcConfig& config, const std::string& family) {
  const std::unique_ptr<FcPattern, FreeBy<FcPatternDestroy>> pattern(
      FcPatternBuild(nullptr, FC_FAMILY, FcTypeString, family.c_str(), nullptr));
  const std::unique_ptr<FcObjectSet, FreeBy<FcObjectSetDestroy>> wanted(FcObjectSetBuild(FC_FILE, nullptr));
  const std::unique_ptr<FcFontSet, FreeBy<FcFontSetDestroy>> fonts(FcFontList(&config, pattern.get(), wanted.get()));
  FcChar8* file = nullptr;
  for (int i = 0; fonts && i < fonts->nfont; ++i)
    if (FcPatternGetString(fonts->fonts[i], FC_FILE, 0, &file) == FcResultMatch &&
        is_drawable(reinterpret_cast<const char*>(file)))
      return;
  if (file != nullptr) refuse_font_format(reinterpret_cast<const char*>(file));
}

FontDescription add_font_file(FcConfig& config, const std::string& file) {
  const FcFontSet* added = FcConfigGetFonts(&config, FcSetApplication);
  const int first = added != nullptr ? added->nfont : 0;
  FcConfigAppFontAddFile(&config, fc_text(file));
  added = FcConfigGetFonts(&config, FcSetApplication);
  FcChar8* family = nullptr;
  if (added == nullptr || added->nfont == first ||
      FcPatternGetString(added->fonts[first], FC_FAMILY, 0, &family) != FcResultMatch)
    throw InputError(fmt::format("{} is not a font that can be read", excerpt(file, 400)));
  if (!is_drawable(file)) refuse_font_format(file);
  return FontDescription(pango_fc_font_description_from_pattern(added->fonts[first], FALSE));
}

// Fontconfig ranks a match of the file above all else. Emoji are left to choose their own font.
void prefer_file(FcPattern* pattern, gpointer typeface) {
  const std::string& file = static_cast<const Typeface*>(typeface)->file;
  FcBool colour = FcFalse;
  FcPatternGetBool(pattern, FC_COLOR, 0, &colour);
  if (!file.empty() && colour == FcFalse) FcPatternAddString(pattern, FC_FILE, fc_text(file));
}

std::vector<std::string_view> families_in(PangoFontMap& map) {
  PangoFontFamily** families = nullptr;
  int count = 0;
  pango_font_map_list_families(&map, &families, &count);
  std::vector<std::string_view> names{"sans-serif"};  // Pango lists "Sans", "Serif" and "Monospace" itself.
  for (int i = 0; i < count; ++i) names.emplace_back(pango_font_family_get_name(families[i]));
  g_free(static_cast<void*>(families));
  std::ranges::sort(names);
  return names;
}

// Pango would put another font in the place of one that is missing, and say nothing.
FontDescription installed_font(FcConfig& config, PangoFontMap& map, const std::string& name) {
  const std::vector<std::string_view> families = families_in(map);
  const auto is_family = [&families](std::string_view wanted) {
    return std::ranges::count(families, lower_case(trimmed(wanted)), lower_case) > 0;
  };
  // The longest start that is a family, since the "Roman" of "Times New Roman" would also be a style.
  for (size_t end = name.size(); end != std::string::npos && end > 0; end = name.rfind(' ', end - 1)) {
    check_family_format(config, name.substr(0, end));
    if (!is_family(name.substr(0, end))) continue;
    FontDescription description(pango_font_description_from_string(name.substr(end).c_str()));
    if (pango_font_description_get_family(description.get()) != nullptr) break;
    if (pango_font_description_get_size(description.get()) != 0)
      throw InputError(fmt::format("'{}' ends in a size, which belongs under 'size'", excerpt(name)));
    pango_font_description_set_family(description.get(), std::string(trimmed(name.substr(0, end))).c_str());
    return description;
  }
  const std::string advice = did_you_mean(name, families);
  throw InputError(fmt::format("the font '{}' is not installed; {}", excerpt(name),
                               advice.ends_with('?') ? advice : "`fc-list : family` lists those that are"));
}

// Nothing is hinted or rounded, so that text has the same shape at every size and under every desktop's settings.
GObjectPtr<PangoContext> unhinted_context(PangoFontMap& map) {
  GObjectPtr<PangoContext> context(pango_font_map_create_context(&map));
  const std::unique_ptr<cairo_font_options_t, FreeBy<cairo_font_options_destroy>> options(cairo_font_options_create());
  cairo_font_options_set_hint_style(options.get(), CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(options.get(), CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_antialias(options.get(), CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options(context.get(), options.get());
  pango_context_set_round_glyph_positions(context.get(), FALSE);
  pango_context_set_language(context.get(), pango_language_from_string("en"));  // Not the user's locale.
  return context;
}

std::unique_ptr<Typeface> load_typeface(const Font& font) {
  auto typeface = std::make_unique<Typeface>();
  typeface->file = font.file.empty() && font.name.empty() ? packed_font(font.monospace) : font.file;
  const FontConfig config = load_fonts();
  if (!typeface->file.empty()) typeface->description = add_font_file(*config, typeface->file);
  const GObjectPtr<PangoFontMap> map(pango_cairo_font_map_new_for_font_type(CAIRO_FONT_TYPE_FT));
  if (!map) throw std::runtime_error("cannot draw text: this system's Pango was built without fontconfig");
  auto* const fontconfig_map = reinterpret_cast<PangoFcFontMap*>(map.get());
  pango_fc_font_map_set_config(fontconfig_map, config.get());
  pango_fc_font_map_set_default_substitute(fontconfig_map, prefer_file, typeface.get(), nullptr);
  if (!typeface->description) {
    const char* const usual = font.monospace ? "DejaVu Sans Mono" : "DejaVu Sans";
    typeface->description = installed_font(*config, *map, font.name.empty() ? usual : font.name);
  }
  typeface->context = unhinted_context(*map);
  return typeface;
}

}  // namespace

std::mutex& pango_mutex() {
  static std::mutex mutex;
  return mutex;
}

const Typeface& typeface_of(const Font& font) {
  // Never destroyed, as Pango's own threads may still be matching fonts when the program ends.
  static auto& loaded = *new std::map<std::tuple<std::string, fs::path, bool>, std::unique_ptr<Typeface>>;
  std::unique_ptr<Typeface>& typeface = loaded[{font.name, font.file, font.monospace}];
  if (!typeface) typeface = load_typeface(font);
  return *typeface;
}

}  // namespace plunge
