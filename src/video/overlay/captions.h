#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "scene/model/scene.h"
#include "video/overlay/label.h"

namespace plunge {

// As shares of the picture's shorter side.
inline constexpr double kTextMargin = 0.04, kCounterHeight = 0.034;

struct ShownCaption {
  size_t index;  // In the scene's captions.
  double opacity;
};

// Sets a scene's captions in type, and places them on its frames. Safe across threads.
class CaptionPainter {
 public:
  // Throws an InputError, with its place, if a caption's font cannot be found.
  explicit CaptionPainter(const Scene& scene);

  // Captions that have the same place are stacked.
  void paint(std::span<const ShownCaption> shown, Picture& image) const;
  // All that decides how a caption looks, down to the contents of the font files that it is set in.
  void hash_into(Hasher& hasher, const ShownCaption& shown) const;

 private:
  std::shared_ptr<const Lettering> lettering(size_t index, Size picture) const;

  std::vector<Caption> captions_;
  std::vector<Digest> fonts_;
  bool pins_usual_fonts_;
  mutable std::mutex mutex_;
  mutable std::map<std::tuple<size_t, int, int>, std::shared_ptr<const Lettering>> recent_;
};

// Throws as CaptionPainter does.
FontUse font_use_of(const Caption& caption);
// One for each caption with a letter that no installed font has. Throws as CaptionPainter does.
std::vector<std::string> caption_warnings(const Scene& scene);

}  // namespace plunge
