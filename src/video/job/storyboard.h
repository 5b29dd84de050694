#pragma once

#include "scene/colour/picture.h"
#include "scene/model/scene.h"
#include "video/film/watcher.h"

namespace plunge {

struct StoryboardLayout {
  int panels = 24;
  int columns = 0;              // 0 keeps the sheet near the shape of a panel.
  std::optional<Size> panel{};  // Unnamed: the scene's shape, 180 pixels on its shorter side.
};

// A contact sheet of a whole scene at even times, each panel labelled with its time and radius.
Picture draw_storyboard(const Scene& scene, const StoryboardLayout& layout, const Watcher& watcher);

}  // namespace plunge
