#pragma once

#include <memory>

#include "base/digest.h"
#include "colour/image.h"
#include "plan/timeline.h"

namespace plunge {

// Lays a scene's depth counter, captions and fades over its frames. Safe across threads.
class Finisher {
 public:
  // Throws an InputError if the font of any of the scene's text cannot be found.
  Finisher(const Scene& scene, const Timeline& timeline);
  ~Finisher();

  // The image may be of any size; text scales with it.
  void apply(int64_t frame, Image& image) const;
  // Of what apply() does to these frames. A caption or a fade that falls elsewhere does not change it.
  Digest digest(Range frames) const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace plunge
