#include "video/overlay/caption_layout.h"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "core/base/error.h"
#include "scene/palettes/bitmap.h"
#include "scene/plan/timeline.h"

namespace plunge {
namespace {

constexpr double kCaptionWidth = 0.86;  // Of the picture's width.
constexpr double kBoxPadding = 0.015;   // Of its shorter side.
constexpr double kStyleSide = 1080;     // The shorter side at which a style's size is in pixels.
constexpr double kTouching = 1e-6;      // Pixels by which boxes that only touch may seem to overlap.

Font font_of(const CaptionStyle& style) { return {.name = style.font, .file = style.font_file}; }

// From 0 at the left or the top to 1 at the right or the bottom.
double across_of(Caption::Place place) { return std::array{0.5, 0.0, 1.0}[static_cast<size_t>(place) / 3]; }
double down_of(Caption::Place place) { return std::array{0.0, 0.5, 1.0}[static_cast<size_t>(place) % 3]; }

// From the top or the bottom. Lines of text in the middle column keep further in, and clear of the depth counter.
double margin_of(const Caption& caption, Size picture) {
  if (caption.image || across_of(caption.place) != 0.5) return kTextMargin * picture.shorter();
  return (2 * kTextMargin + (caption.place == Caption::Place::kTop ? kCounterHeight : 0)) * picture.shorter();
}

double padding_of(const Caption& caption, Size picture) {
  return caption.style.box ? kBoxPadding * picture.shorter() : 0;
}

// In whole pixels. It shrinks to fit, and may reach the edges between which it is centred.
TextExtent image_extent(const Caption& caption, Size picture) {
  const Size image = caption.image->size();
  const auto room = [&](int side, double share) {
    return side - 2 * (padding_of(caption, picture) + (share == 0.5 ? 0 : margin_of(caption, picture)));
  };
  const double scale = std::min({caption.style.size / kStyleSide * picture.shorter() / image.height,
                                 room(picture.width, across_of(caption.place)) / image.width,
                                 room(picture.height, down_of(caption.place)) / image.height});
  return {.width = std::max(1.0, std::round(scale * image.width)),
          .height = std::max(1.0, std::round(scale * image.height))};
}

// Of something so long, within a side of the picture.
double start_of(double length, int side, double share, double margin) {
  const double spare = side - length;
  return share == 0 ? margin : share == 1 ? spare - margin : spare / 2;
}

bool may_collide(const PlacedCaption& a, const PlacedCaption& b) {
  return !a.is_card && !b.is_card && std::max(a.frames.first, b.frames.first) < std::min(a.frames.end, b.frames.end);
}

bool overlap(const PixelBox& a, const PixelBox& b, double least) {
  return std::min(a.right(), b.right()) - std::max(a.left, b.left) > least &&
         std::min(a.bottom(), b.bottom()) - std::max(a.top, b.top) > least;
}

PlacedCaption placed_alone(const Caption& caption, Size picture, bool has_counter) {
  const TextExtent extent = caption.image ? image_extent(caption, picture) : measure(text_of(caption, picture));
  const double padding = padding_of(caption, picture), width = extent.width + 2 * padding,
               height = extent.height + 2 * padding;
  double top = start_of(height, picture.height, down_of(caption.place), margin_of(caption, picture));
  if (has_counter && caption.place == Caption::Place::kTopLeft) top += 1.5 * kCounterHeight * picture.shorter();
  return {.box = {start_of(width, picture.width, across_of(caption.place), kTextMargin * picture.shorter()), top, width,
                  height},
          .padding = padding,
          .top_alone = top,
          .stacks_upward = down_of(caption.place) == 1,
          .is_narrowed = extent.is_narrowed,
          .is_card = caption.image && caption.place == Caption::Place::kMiddle &&
                     (width + 1 > picture.width || height + 1 > picture.height)};
}

void move_clear(PlacedCaption& placed, std::vector<const PlacedCaption*> stack) {
  std::ranges::sort(stack, {},
                    [](const PlacedCaption* each) { return each->stacks_upward ? -each->box.top : each->box.top; });
  for (const PlacedCaption* other : stack)
    if (std::min(placed.box.bottom(), other->box.bottom()) - std::max(placed.box.top, other->box.top) > kTouching)
      placed.box.top = placed.top_after(*other);
}

// As wide as it is at a depth of four digits.
PixelBox counter_box(Size picture) {
  const double margin = kTextMargin * picture.shorter();
  const TextExtent extent =
      measure({.words = "× 1.00e1000", .em = kCounterHeight * picture.shorter(), .font = {.monospace = true}});
  return {margin, margin, extent.width, extent.height};
}

// Empty if it has none.
std::string clash_of(size_t index, const std::vector<PlacedCaption>& placed, const Scene& scene) {
  const Size picture = scene.video.size;
  const PixelBox& box = placed[index].box;
  const double slack = 0.005 * picture.shorter();  // A box is a little larger than its letters.
  if (placed[index].frames.size() == 0 || placed[index].is_card) return "";
  if (box.top < -slack || box.bottom() > picture.height + slack)
    return "is pushed out of the picture by others at its place";
  if (scene.finishing.depth_counter && overlap(box, counter_box(picture), slack))
    return "prints over the depth counter";
  for (size_t other = 0; other < index; ++other)
    if (may_collide(placed[index], placed[other]) && overlap(box, placed[other].box, slack))
      return fmt::format("prints over the one on line {}", scene.finishing.captions[other].line);
  return "";
}

}  // namespace

std::vector<PlacedCaption> lay_out_captions(const Finishing& finishing, const FilmClock& clock, Size picture) {
  std::vector<PlacedCaption> all;
  for (const Caption& caption : finishing.captions) {
    PlacedCaption placed = placed_alone(caption, picture, finishing.depth_counter);
    placed.frames = frames_of(caption, clock);
    std::vector<const PlacedCaption*> stack;
    for (size_t i = 0; i < all.size(); ++i)
      if (may_collide(all[i], placed) && finishing.captions[i].place == caption.place) stack.push_back(&all[i]);
    move_clear(placed, std::move(stack));
    all.push_back(placed);
  }
  return all;
}

Text text_of(const Caption& caption, Size picture) {
  return {.words = caption.text,
          .em = caption.style.size / kStyleSide * picture.shorter(),
          .font = font_of(caption.style),
          .colour = caption.style.colour,
          .most_width = kCaptionWidth * picture.width - 2 * padding_of(caption, picture),
          .most_height = picture.height - 2 * (margin_of(caption, picture) + padding_of(caption, picture)),
          .side = across_of(caption.place)};
}

FontUse font_use_of(const Caption& caption) {
  if (caption.image) return {};
  try {
    return font_use(caption.text, font_of(caption.style));
  } catch (const InputError& error) {
    throw InputError(caption.style.font_place + error.what());
  }
}

std::vector<std::string> caption_warnings(const Scene& scene) {
  const std::vector<Caption>& captions = scene.finishing.captions;
  std::vector<std::string> warnings;
  for (const Caption& caption : captions) {
    if (const std::optional<char32_t> letter = font_use_of(caption).first_lacking) {
      warnings.push_back(
          fmt::format("{}:{}: no installed font has this caption's letter U+{:04X}, which will show as a box; install "
                      "a font for its script, such as one of the Noto family",
                      scene.name, caption.line, static_cast<uint32_t>(*letter)));
    }
  }
  const std::vector<PlacedCaption> placed =
      lay_out_captions(scene.finishing, {scene.video.fps, Timeline(scene).frame_count()}, scene.video.size);
  for (size_t i = 0; i < captions.size(); ++i)
    if (const std::string clash = clash_of(i, placed, scene); !clash.empty())
      warnings.push_back(
          fmt::format("{}:{}: this caption {}; change its size, place or time", scene.name, captions[i].line, clash));
  return warnings;
}

}  // namespace plunge
