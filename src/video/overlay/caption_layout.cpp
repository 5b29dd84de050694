#include "video/overlay/caption_layout.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "scene/plan/timeline.h"

namespace plunge {
namespace {

constexpr double kCaptionWidth = 0.86;  // Of the picture's width.
constexpr double kStyleSide = 1080;     // The shorter side at which a style's size is in pixels.
constexpr double kTouching = 1e-6;      // Pixels by which boxes that only touch may seem to overlap.

Font font_of(const TextStyle& style) { return {.name = style.font, .file = style.font_file}; }

// From the caption's own edge of the picture. One at the top leaves room for the depth counter.
double margin_of(const Caption& caption, Size picture) {
  return (2 * kTextMargin + (caption.place == Caption::Place::kTop ? kCounterHeight : 0)) * picture.shorter();
}

bool share_a_frame(const PlacedCaption& a, const PlacedCaption& b) {
  return std::max(a.frames.first, b.frames.first) < std::min(a.frames.end, b.frames.end);
}

bool overlap(const PixelBox& a, const PixelBox& b, double least) {
  return std::min(a.right(), b.right()) - std::max(a.left, b.left) > least &&
         std::min(a.bottom(), b.bottom()) - std::max(a.top, b.top) > least;
}

PlacedCaption placed_alone(const Caption& caption, const FilmClock& clock, Size picture) {
  const TextExtent extent = measure(text_of(caption, picture));
  const double margin = margin_of(caption, picture), spare = picture.height - extent.height;
  const double top = caption.place == Caption::Place::kTop      ? margin
                     : caption.place == Caption::Place::kMiddle ? spare / 2
                                                                : spare - margin;
  return {.frames = frames_of(caption, clock),
          .box = {(picture.width - extent.width) / 2, top, extent.width, extent.height},
          .top_alone = top,
          .stacks_upward = caption.place == Caption::Place::kBottom,
          .is_narrowed = extent.is_narrowed};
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
  if (placed[index].frames.size() == 0) return "";
  if (box.top < -slack || box.bottom() > picture.height + slack)
    return "is pushed out of the picture by others at its place";
  if (scene.finishing.depth_counter && overlap(box, counter_box(picture), slack))
    return "prints over the depth counter";
  for (size_t other = 0; other < index; ++other)
    if (share_a_frame(placed[index], placed[other]) && overlap(box, placed[other].box, slack))
      return fmt::format("prints over the one on line {}", scene.finishing.captions[other].line);
  return "";
}

}  // namespace

std::vector<PlacedCaption> lay_out_captions(const Finishing& finishing, const FilmClock& clock, Size picture) {
  std::vector<PlacedCaption> all;
  for (const Caption& caption : finishing.captions) {
    PlacedCaption placed = placed_alone(caption, clock, picture);
    std::vector<const PlacedCaption*> stack;
    for (size_t i = 0; i < all.size(); ++i)
      if (share_a_frame(all[i], placed) && finishing.captions[i].place == caption.place) stack.push_back(&all[i]);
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
          .most_width = kCaptionWidth * picture.width,
          .most_height = picture.height - 2 * margin_of(caption, picture)};
}

FontUse font_use_of(const Caption& caption) {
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
