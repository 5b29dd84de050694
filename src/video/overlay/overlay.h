#pragma once

#include <memory>

#include "core/base/digest.h"
#include "scene/colour/picture.h"
#include "scene/plan/timeline.h"

namespace plunge {

// Lays a scene's depth counter, captions and fades over its frames. Safe across threads.
class Overlay {
 public:
  // Throws an InputError if the font of any of the scene's text cannot be found.
  Overlay(const Scene& scene, const Timeline& timeline);
  ~Overlay();

  // The image may be of any size; text scales with it.
  void apply(int64_t frame, Picture& picture) const;
  // Of what apply() does to these frames. A caption or a fade that falls elsewhere does not change it.
  Digest digest(Range frames) const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace plunge
