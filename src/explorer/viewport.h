#pragma once

#include <memory>
#include <string>

#include "explorer/tuning.h"
#include "orbit/minibrot.h"

namespace plunge::explorer {

// A view of a scene that need not lie on its path.
struct ViewRequest {
  std::shared_ptr<const Scene> scene;
  Moment moment;  // Its view is anchored at its centre.
  Tuning tuning;

  // A scene of this view alone.
  Scene as_scene() const;
};

// One stream of pictures, with its own cache. A call stops the one before it, which throws Cancelled.
class Viewport {
 public:
  // `spare_memory` is for the tiles of places seen earlier.
  explicit Viewport(int64_t spare_memory);
  ~Viewport();

  // Rows of 8-bit sRGB.
  std::string draw(const ViewRequest& shown, Size size, int samples);
  Tuning tune(const ViewRequest& shown);
  std::optional<Minibrot> find(const ViewRequest& shown, int skip);
  void rest();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

// The shown at the scene's size and a still's quality, as a PNG that carries the scene's text.
void save_sitting(const ViewRequest& shown, const std::filesystem::path& file, const Task& task);

}  // namespace plunge::explorer
