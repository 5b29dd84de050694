#include "video/overlay/captions.h"

#include <utility>

namespace plunge {
namespace {

constexpr size_t kMostLetteringsKept = 32;

bool is_usual(const TextStyle& style) {
  return style.font.empty() && style.font_file.empty() && style.size == TextStyle().size &&
         style.colour == TextStyle().colour;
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

std::shared_ptr<const Lettering> CaptionPainter::lettering(size_t index, Size picture) const {
  const std::scoped_lock lock(mutex_);
  const std::tuple key(index, picture.width, picture.height);
  if (const auto found = recent_.find(key); found != recent_.end()) return found->second;
  if (recent_.size() >= kMostLetteringsKept) recent_.clear();
  return recent_[key] = std::make_shared<const Lettering>(text_of(finishing_.captions[index], picture));
}

std::vector<size_t> CaptionPainter::shown_in(int64_t frame) const {
  std::vector<size_t> shown;
  for (size_t i = 0; i < placed_->size(); ++i)
    if (const Range frames = (*placed_)[i].frames; frame >= frames.first && frame < frames.end) shown.push_back(i);
  return shown;
}

void CaptionPainter::paint(int64_t frame, Picture& picture) const {
  for (const size_t index : shown_in(frame)) {
    const PixelBox& box = layout_for(picture.size())[index].box;
    lettering(index, picture.size())
        ->lay_over(picture, box.left, box.top, presence_of(finishing_.captions[index], clock_, frame));
  }
}

// What holds for most captions adds nothing, so that stored segments keep their fingerprints.
void CaptionPainter::hash_into(Hasher& hasher, int64_t frame) const {
  std::map<Caption::Place, const PlacedCaption*> last_at;
  for (const size_t index : shown_in(frame)) {
    const Caption& caption = finishing_.captions[index];
    const TextStyle& style = caption.style;
    hasher.add(caption.text, caption.place, presence_of(caption, clock_, frame));
    if (finishing_.pins_usual_fonts || !is_usual(style))
      hasher.add(fonts_[index], style.font, style.size, style.colour);
    const PlacedCaption& placed = (*placed_)[index];
    const PlacedCaption* const before = std::exchange(last_at[caption.place], &placed);
    const bool leaves_gap = placed.box.top != (before != nullptr ? placed.top_after(*before) : placed.top_alone);
    if (leaves_gap || placed.is_narrowed) hasher.add(placed.box.top);
  }
}

}  // namespace plunge
