#include "video/overlay/captions.h"

#include <utility>

#include "scene/palettes/image_file.h"

namespace plunge {
namespace {

constexpr size_t kMostArtworksKept = 32;

bool is_usual(const CaptionStyle& style) {
  return style.font.empty() && style.font_file.empty() && style.size == CaptionStyle().size &&
         style.colour == CaptionStyle().colour;
}

}  // namespace

CaptionPainter::CaptionPainter(const Scene& scene, const FilmClock& clock)
    : finishing_(scene.finishing), clock_(clock) {
  for (const Caption& caption : finishing_.captions) fonts_.push_back(font_use_of(caption).fonts);
  placed_ = &layout_for(scene.video.size);
}

const std::vector<PlacedCaption>& CaptionPainter::layout_for(Size picture) const {
  const std::scoped_lock lock(mutex_);
  std::vector<PlacedCaption>& layout = layouts_[{picture.width, picture.height}];
  if (layout.size() != finishing_.captions.size()) layout = lay_out_captions(finishing_, clock_, picture);
  return layout;
}

auto CaptionPainter::artwork(size_t index, Size picture, const PixelBox& box) const -> std::shared_ptr<const Artwork> {
  const std::scoped_lock lock(mutex_);
  const std::tuple key(index, picture.width, picture.height);
  if (const auto found = recent_.find(key); found != recent_.end()) return found->second;
  if (recent_.size() >= kMostArtworksKept) recent_.clear();
  const Caption& caption = finishing_.captions[index];
  const Size size{static_cast<int>(std::lround(box.width)), static_cast<int>(std::lround(box.height))};
  return recent_[key] = caption.image
                            ? std::make_shared<const Artwork>(scaled_image(*caption.image, size, ImageEdges::kEnd))
                            : std::make_shared<const Artwork>(Lettering(text_of(caption, picture), !caption.style.box));
}

std::vector<size_t> CaptionPainter::shown_in(int64_t frame) const {
  std::vector<size_t> shown;
  for (size_t i = 0; i < placed_->size(); ++i)
    if (const Range frames = (*placed_)[i].frames; frame >= frames.first && frame < frames.end) shown.push_back(i);
  return shown;
}

void CaptionPainter::paint(int64_t frame, Picture& picture) const {
  for (const size_t index : shown_in(frame)) {
    const CaptionStyle& style = finishing_.captions[index].style;
    const PlacedCaption& placed = layout_for(picture.size())[index];
    const PixelBox inner = placed.box.grown(-placed.padding);
    const double presence = presence_of(finishing_.captions[index], clock_, frame);
    if (style.box)
      fill_box(picture, placed.box, to_linear(style.box->colour), presence * style.opacity * style.box->opacity);
    const std::shared_ptr<const Artwork> art = artwork(index, picture.size(), inner);
    if (const auto* letters = std::get_if<Lettering>(art.get()))
      letters->lay_over(picture, inner.left, inner.top, presence, style.opacity);
    else
      lay_image(picture, inner, std::get<Picture>(*art), presence * style.opacity);
  }
}

// What holds for most captions adds nothing, so that stored segments keep their fingerprints.
void CaptionPainter::hash_into(Hasher& hasher, int64_t frame) const {
  std::map<Caption::Place, const PlacedCaption*> last_at;
  for (const size_t index : shown_in(frame)) {
    const Caption& caption = finishing_.captions[index];
    const CaptionStyle& style = caption.style;
    hasher.add(caption.text, caption.place, presence_of(caption, clock_, frame));
    if (finishing_.pins_usual_fonts || !is_usual(style))
      hasher.add(fonts_[index], style.font, style.size, style.colour);
    const PlacedCaption& placed = (*placed_)[index];
    const PlacedCaption* const before = std::exchange(last_at[caption.place], &placed);
    const bool leaves_gap = placed.box.top != (before != nullptr ? placed.top_after(*before) : placed.top_alone);
    if (leaves_gap || placed.is_narrowed || caption.place == Caption::Place::kTopLeft) hasher.add(placed.box.top);
    if (style.opacity != 1) hasher.add("opacity", style.opacity);
    if (style.box) hasher.add(style.box->colour, style.box->opacity);
    if (caption.image) hasher.add(caption.image->digest, style.size);
  }
}

}  // namespace plunge
