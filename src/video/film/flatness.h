#pragma once

#include <optional>

#include "scene/colour/picture.h"
#include "scene/model/scene.h"
#include "video/film/watcher.h"

namespace plunge {

// Finds out whether a picture is all one colour, which nearly always means that the zoom has missed its target.
class Flatness {
 public:
  // The picture, or its next band of rows. It stops reading at the first sign of detail.
  void add(const Picture& picture);
  // Of the view at `time`, with its likely cause, if it is flat.
  void warn(const Scene& scene, double time, const Watcher& watcher) const;

 private:
  std::optional<Pixel> colour_;
  int64_t pixels_ = 0;
  bool flat_ = true;
};

}  // namespace plunge
