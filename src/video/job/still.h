#pragma once

#include "scene/colour/phase_curve.h"
#include "video/film/request.h"
#include "video/film/watcher.h"

namespace plunge {

struct StillRequest {
  Scene scene;
  std::filesystem::path output{};  // .png, or .npy for counts. Empty: the scene's name with .png.
  std::optional<double> time{};    // Unnamed: the last keyframe's.
  std::optional<Size> size{};
  int bits = 8;  // Or 16, for a PNG.
  Resources resources{};
  // The curve of an automatic palette, in place of a survey. The scene must then name its dwell.
  std::shared_ptr<const PhaseCurve> curve{};
  DeviceChoice device{};
};

// Draws a picture of any size in bands, and returns its name. Slow work is kept in a work folder, so that the same
// request carries on; quick work writes nothing but its output.
std::filesystem::path render_still(const StillRequest& request, const Watcher& watcher);

}  // namespace plunge
