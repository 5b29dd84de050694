#include "authoring/import/formats.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/base/text.h"

namespace plunge {
namespace {

struct LackingFormat {
  std::string_view extensions, name, advice = "";
};

constexpr std::string_view kSaveAgain = "open it in that program, and save the location as text";

constexpr auto kLackingFormats = std::to_array<LackingFormat>({
    {".upr .ufr", "Ultra Fractal's parameters"},
    {".frm .ufm .ucl .uxf", "formula files"},
    {".xaf", "XaoS's animations", "save a position as .xpf"},
    {".kfb .kfs", "Kalles Fraktaler's maps and settings", "save the location as .kfr"},
    {".exr", "OpenEXR pictures", kSaveAgain},
    {".tif .tiff", "TIFF pictures", kSaveAgain},
    {".gif", "GIF pictures", "if Fractint drew it, save its parameters there as .par"},
    {".webp .bmp .avif .heic", "pictures other than PNG and JPEG"},
    {".mp4 .mkv .mov .webm .avi", "videos"},
    {".fct", "Gnofract 4D's files"},
    {".fzs", "Fractal Zoomer's settings"},
    {".im .imt", "Imagina's locations"},
    {".mmf", "Mandel Machine's locations"},
    {".fx", "Fractal eXtreme's locations"},
    {".fract", "Mandelbulber's settings"},
    {".m3p .m3i", "Mandelbulb 3D's files"},
    {".flame .flam3", "fractal flames"},
    {".map .ugr .ggr .kfp", "palette files", "name it under 'palette' in a scene"},
});

bool has_line_starting(std::string_view text, std::string_view start) {
  for (size_t at = text.find(start); at != std::string_view::npos; at = text.find(start, at + 1)) {
    const size_t before = text.substr(0, at).find_last_not_of(" \t");
    if (before == std::string_view::npos || text[before] == '\n') return true;
  }
  return false;
}

}  // namespace

bool looks_like_scene(std::string_view text) {
  constexpr std::string_view kKey = "keyframe";
  const std::string lower = lower_case(text);
  for (size_t at = lower.find(kKey); at != std::string::npos; at = lower.find(kKey, at + 1)) {
    const size_t next = lower.find_first_not_of("s\"' \t\u00A0", at + kKey.size());
    if (next != std::string::npos && lower[next] == ':') return true;
  }
  return false;
}

std::string_view extension_by_content(std::string_view text) {
  const std::string lower = lower_case(text);
  const auto has = [&lower](std::string_view part) { return lower.find(part) != std::string::npos; };
  const auto has_line = [&lower](std::string_view start) { return has_line_starting(lower, start); };
  if (has("\"fraktaler-3\"") || has_line("location.real") || has_line("location.zoom")) return ".toml";
  if ((has_line("re:") && has_line("im:")) || has_line("fractaltype:")) return ".kfr";
  if (has_line("app=fractadyne") || has_line("center_re=")) return ".fdn";
  if (has_line("(initstate") || has_line("(view ")) return ".xpf";
  if (has("{") && (has("center-mag=") || has("corners="))) return ".par";
  return "";
}

std::optional<std::string> lacking_format(std::string_view extension) {
  for (const LackingFormat& format : kLackingFormats)
    if (std::ranges::count(words(format.extensions), extension) > 0)
      return fmt::format("plunge cannot import the format of {} ({}){}{}", format.name, extension,
                         format.advice.empty() ? "" : "; ", format.advice);
  return std::nullopt;
}

bool starts_picture(std::string_view bytes) {
  return bytes.starts_with("\x89PNG") || bytes.starts_with("\xff\xd8\xff");
}

std::optional<std::vector<std::string>> jpeg_comments(std::istream& in) {
  constexpr int kMark = 0xff, kStart = 0xd8, kPixels = 0xda, kComment = 0xfe, kLongestSegment = 65533;
  if (in.get() != kMark || in.get() != kStart) return std::nullopt;
  std::vector<std::string> comments;
  bool goes_on = false;  // A long comment is cut into full segments.
  for (size_t total = 0; in.get() == kMark && total <= kLargestTextFile;) {
    int marker = in.get();
    while (marker == kMark) marker = in.get();
    if (marker == kPixels) return comments;
    const int high = in.get(), length = high * 256 + in.get() - 2;
    if (!in || length < 0) break;
    std::string data(length, '\0');
    in.read(data.data(), length);
    if (marker != kComment) continue;
    total += sizeof(std::string) + data.size();
    (goes_on ? comments.back() : comments.emplace_back()) += data;
    goes_on = length == kLongestSegment;
  }
  return std::nullopt;
}

}  // namespace plunge
