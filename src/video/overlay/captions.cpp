#include "video/overlay/captions.h"

#include <fmt/format.h>

#include <array>

#include "core/base/error.h"

namespace plunge {
namespace {

constexpr double kCaptionWidth = 0.86;  // Of the picture's width.
constexpr double kStyleSide = 1080;     // The shorter side at which a style's size is in pixels.
constexpr size_t kMostLetteringsKept = 32;

Font font_of(const TextStyle& style) { return {.name = style.font, .file = style.font_file}; }

// From the caption's own edge of the picture. One at the top leaves room for the depth counter.
double margin_of(const Caption& caption, Size picture) {
  return (2 * kTextMargin + (caption.place == Caption::Place::kTop ? kCounterHeight : 0)) * picture.shorter();
}

bool is_usual(const TextStyle& style) {
  return style.font.empty() && style.font_file.empty() && style.size == TextStyle().size &&
         style.colour == TextStyle().colour;
}

}  // namespace

FontUse font_use_of(const Caption& caption) {
  try {
    return font_use(caption.text, font_of(caption.style));
  } catch (const InputError& error) {
    throw InputError(caption.style.font_place + error.what());
  }
}

CaptionPainter::CaptionPainter(const Scene& scene)
    : captions_(scene.finishing.captions), pins_usual_fonts_(scene.finishing.pins_usual_fonts) {
  for (const Caption& caption : captions_) fonts_.push_back(font_use_of(caption).fonts);
}

std::shared_ptr<const Lettering> CaptionPainter::lettering(size_t index, Size picture) const {
  const std::scoped_lock lock(mutex_);
  const std::tuple key(index, picture.width, picture.height);
  if (const auto found = recent_.find(key); found != recent_.end()) return found->second;
  if (recent_.size() >= kMostLetteringsKept) recent_.clear();
  const Caption& caption = captions_[index];
  const Text text{.words = caption.text,
                  .em = caption.style.size / kStyleSide * picture.shorter(),
                  .font = font_of(caption.style),
                  .colour = caption.style.colour,
                  .most_width = kCaptionWidth * picture.width,
                  .most_height = picture.height - 2 * margin_of(caption, picture)};
  return recent_.emplace(key, std::make_shared<const Lettering>(text)).first->second;
}

void CaptionPainter::paint(std::span<const ShownCaption> shown, Picture& image) const {
  const Size picture = image.size();
  std::array<double, 3> taken{};  // The height, at each place.
  for (const auto& [index, opacity] : shown) {
    const Caption& caption = captions_[index];
    const std::shared_ptr<const Lettering> letters = lettering(index, picture);
    double& beyond = taken[static_cast<size_t>(caption.place)];
    double top = margin_of(caption, picture) + beyond;
    if (caption.place == Caption::Place::kBottom) top = picture.height - top - letters->height();
    if (caption.place == Caption::Place::kMiddle) {
      if (beyond == 0) beyond = -letters->height() / 2;
      top = picture.height / 2.0 + beyond;
    }
    letters->lay_over(image, (picture.width - letters->width()) / 2, top, opacity);
    beyond += letters->height();
  }
}

void CaptionPainter::hash_into(Hasher& hasher, const ShownCaption& shown) const {
  const Caption& caption = captions_[shown.index];
  const TextStyle& style = caption.style;
  hasher.add(caption.text, caption.place, shown.opacity);
  if (pins_usual_fonts_ || !is_usual(style)) hasher.add(fonts_[shown.index], style.font, style.size, style.colour);
}

std::vector<std::string> caption_warnings(const Scene& scene) {
  std::vector<std::string> warnings;
  for (const Caption& caption : scene.finishing.captions) {
    if (const std::optional<char32_t> letter = font_use_of(caption).first_lacking) {
      warnings.push_back(
          fmt::format("{}:{}: no installed font has this caption's letter U+{:04X}, which will show as a box; install "
                      "a font for its script, such as one of the Noto family",
                      scene.name, caption.line, static_cast<uint32_t>(*letter)));
    }
  }
  return warnings;
}

}  // namespace plunge
