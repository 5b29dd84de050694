#pragma once

#include <memory>
#include <string>

#include "apps/explorer/tuning.h"
#include "iterate/orbit/minibrot.h"
#include "iterate/sampler/samplers.h"

namespace plunge::explorer {

// A view of a scene that need not lie on its path.
struct ViewRequest {
  std::shared_ptr<const Scene> scene;
  Frame frame;  // Its view is anchored at its centre.
  Tuning tuning;
  double look_time = 0;  // The time in the scene whose look it has.

  // A scene that shows this view at `look_time`, given the tuning's curve.
  Scene as_scene() const;
};

// One stream of pictures, with its own cache. A call stops the one before it, which throws Cancelled.
class Viewport {
 public:
  // `spare_memory` is for the tiles of places seen earlier. `device` may be null.
  Viewport(int64_t spare_memory, std::shared_ptr<Device> device);
  ~Viewport();

  // Rows of 8-bit sRGB.
  std::string draw(const ViewRequest& wanted, Size size, int samples);
  Tuning tune(const ViewRequest& wanted);
  std::optional<Minibrot> find(const ViewRequest& wanted, int skip);
  // The view, with the skew that `stretch: auto` would give it.
  View unskewed(const ViewRequest& wanted);
  void rest();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace plunge::explorer
