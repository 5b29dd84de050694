#pragma once

#include "authoring/compose/palettes.h"
#include "authoring/compose/subjects.h"

namespace plunge::compose {

// What kind of film a seed stands for.
struct Treatment {
  enum class Opening { kWholeSet, kInAShape, kZoomingOut };
  // Only the Mandelbrot set has a choice. A tour dives through a valley and its spirals before it morphs.
  enum class Middle { kMorphs, kTour };
  enum class Ending { kMinibrot, kShape, kFade, kPullBack };

  double subject_share = 0;  // For subject_at().
  Opening opening = Opening::kWholeSet;
  Middle middle = Middle::kMorphs;
  Ending ending = Ending::kMinibrot;
  bool drifts = false;    // Sideways, at one of its sights.
  std::string_view look;  // A built-in one, whose layers suit any palette.
  ColourScheme colours;

  // Seeds that lie close together differ as much as they can, as people try one after another.
  static Treatment of(uint64_t seed);
};

}  // namespace plunge::compose
