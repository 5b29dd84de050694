#include "scene/model/caption_reader.h"

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "core/base/text.h"
#include "scene/palettes/bitmap.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

constexpr double kUsualCaptionSeconds = 4;
constexpr size_t kLongestCaption = 10'000;  // Bytes.

bool names_a_font_file(std::string_view font) {
  const std::string extension = lower_case(std::filesystem::path(font).extension().string());
  return std::ranges::count(words(".ttf .otf .ttc .otc .woff .woff2 .pfb .pfa"), extension) > 0;
}

std::optional<CaptionBox> read_box(const Field& field, CaptionBox box) {
  if (field.is_map()) {
    field.section().read("color", box.colour, &Field::colour);
    field.section().read("opacity", box.opacity, &Field::number);
    return box;
  }
  if (const std::optional<bool> wanted = field.is_text() ? parse_flag(field.text()) : std::nullopt)
    return *wanted ? std::optional(box) : std::nullopt;
  box.colour = field.colour();
  return box;
}

class CaptionReader {
 public:
  CaptionReader(const Section& top, const SceneFiles& files) : files_(files) {
    if (const auto style = top.find("caption_style")) usual_ = read_style(style->section(), {});
  }

  Caption read(const Field& field) {
    const Section section = field.section();
    const auto text = section.find("text"), image = section.find("image");
    if (text && image) image->fail("cannot stand beside 'text'; give each a caption of its own");
    if (!text && !image) field.fail("needs 'text' or 'image'");
    Caption caption = text ? read_words(*text, section) : read_image(*image, section);
    caption.line = field.line();
    section.read("from", caption.from, &Field::time);
    caption.to = text ? caption.from + kUsualCaptionSeconds : HUGE_VAL;
    if (const auto to = section.find("to")) {
      caption.to = to->time();
      if (caption.to <= caption.from) to->must_be("later than 'from'");
    }
    if (const auto place = section.find("place")) caption.place = place->choice(kCaptionPlaceChoices);
    return caption;
  }

 private:
  // `style` with the changes that a section names.
  CaptionStyle read_style(const Section& section, CaptionStyle style) const {
    section.read("size", style.size, &Field::number);
    section.read("color", style.colour, &Field::colour);
    section.read("opacity", style.opacity, &Field::number);
    if (const auto box = section.find("box")) style.box = read_box(*box, style.box.value_or(CaptionBox()));
    if (const auto font = section.find("font")) {
      const std::string name(trimmed(font->text()));
      style.font = names_a_font_file(name) ? "" : name;
      style.font_file = names_a_font_file(name) ? files_.find(*font, name) : std::filesystem::path();
      style.font_place = font->place();
    }
    return style;
  }

  Caption read_words(const Field& text, const Section& section) const {
    if (text.text().size() > kLongestCaption) text.must_be(fmt::format("at most {} bytes long", kLongestCaption));
    return {.text = std::string(trimmed(text.text())), .style = read_style(section, usual_)};
  }

  Caption read_image(const Field& name, const Section& section) {
    for (const char* key : {"font", "color"})
      if (const auto stray = section.find(key)) stray->fail("applies only to text; remove it");
    std::shared_ptr<const Bitmap>& image = images_[name.text()];
    if (!image) image = std::make_shared<const Bitmap>(files_.load(name, name.text(), kLargestImageFile, decode_image));
    return {.place = Caption::Place::kMiddle,
            .style = read_style(section, {.size = static_cast<double>(image->size().height)}),
            .image = image};
  }

  const SceneFiles& files_;
  CaptionStyle usual_;
  std::map<std::string, std::shared_ptr<const Bitmap>> images_;
};

}  // namespace

std::vector<Key> caption_keys() {
  using enum Key::Type;
  const Key box{.name = "box",
                .type = kSection,
                .help = "A plain box behind it: true, a colour in quotes, or both of these keys.",
                .keys = {{"color", kColour, "The box's colour. By default, black."},
                         {"opacity", kNumber, "How much of the box shows. By default 0.6.", 0, 1}},
                .short_form = {kFlag, kColour}};
  const std::vector<Key> style = {
      {"font", kText, "An installed font, such as Noto Serif Bold, or a font file. By default, DejaVu Sans."},
      {"size", kNumber,
       "The height in pixels at 1080p: of the type (by default 54), or of an image (by default its own).", 4, 4000},
      {"color", kColour, "A colour in quotes, such as \"#ff8800\". By default, white."},
      {"opacity", kNumber, "How much of it shows, from 0 to 1 (the default).", 0, 1},
      box};
  Key captions{.name = "captions",
               .type = kSections,
               .help = "Text, logos and end cards shown over the film.",
               .keys = {{"text", kText, "What it says."},
                        {"image", kText, "In place of text: a PNG or JPEG file."},
                        {"from", kTime, "When it appears. By default 0."},
                        {"to", kTime, "When it goes. By default, text goes 4 seconds later, and an image stays."},
                        {.name = "place",
                         .type = kChoice,
                         .help = "Where it stands. By default, bottom for text and middle for an image.",
                         .choices = names_in(kCaptionPlaceChoices)}}};
  captions.needs_one_of = {"text", "image"};
  captions.keys.insert(captions.keys.end(), style.begin(), style.end());
  return {captions,
          {.name = "caption_style",
           .type = kSection,
           .help = "How text looks, unless its caption says otherwise.",
           .keys = style}};
}

std::vector<Caption> read_captions(const Section& top, const SceneFiles& files) {
  CaptionReader reader(top, files);
  std::vector<Caption> captions;
  if (const auto list = top.find("captions"); list && !list->is_empty())
    for (const Field& item : list->items()) captions.push_back(reader.read(item));
  return captions;
}

}  // namespace plunge
