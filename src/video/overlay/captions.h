#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <tuple>
#include <variant>
#include <vector>

#include "video/overlay/caption_layout.h"
#include "video/overlay/label.h"

namespace plunge {

// Draws a scene's captions on its frames. Safe across threads.
class CaptionPainter {
 public:
  // Throws an InputError, with its place, if a caption's font cannot be found.
  CaptionPainter(const Scene& scene, const FilmClock& clock);

  // Those that show in a frame, as indices into the scene's captions.
  std::vector<size_t> shown_in(int64_t frame) const;
  void paint(int64_t frame, Picture& picture) const;
  // All that decides how a frame's captions look, down to the contents of their font files and images.
  void hash_into(Hasher& hasher, int64_t frame) const;

 private:
  using Artwork = std::variant<Lettering, Picture>;

  const std::vector<PlacedCaption>& layout_for(Size picture) const;
  std::shared_ptr<const Artwork> artwork(size_t index, Size picture, const PixelBox& box) const;

  Finishing finishing_;
  FilmClock clock_;
  std::vector<Digest> fonts_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<int, int>, std::vector<PlacedCaption>> layouts_;
  mutable std::map<std::tuple<size_t, int, int>, std::shared_ptr<const Artwork>> recent_;
  const std::vector<PlacedCaption>* placed_;  // At the film's own size.
};

}  // namespace plunge
