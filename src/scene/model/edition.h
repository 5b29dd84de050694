#pragma once

#include "scene/model/scene.h"

namespace plunge {

// The scene as that edition draws it. Takes a scene of the current edition.
inline Scene in_edition(Scene scene, Edition edition) {
  scene.edition = edition;
  if (edition == Edition::kRelease1_0 && scene.colours_in_1_0) {
    scene.look = scene.colours_in_1_0->look;
    scene.keyframes = scene.colours_in_1_0->keyframes;
  }
  return scene;
}

}  // namespace plunge
