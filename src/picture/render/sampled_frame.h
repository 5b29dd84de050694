#pragma once

#include "scene/plan/plan.h"

namespace plunge {

// Where a picture's samples come from.
struct Sampling {
  enum class Kind {
    kPixelGrid,  // The picture's own grid: for stills, and for frames that share little with their neighbours.
    kLevels,     // The level that has enough samples, with finer ones in the middle: for video.
    kOneLevel,   // That level alone: for browsing, where nothing needs to be the same as in the next frame.
  };
  Kind kind = Kind::kLevels;
  int samples = 1;  // A pixel, at least.
  double pixelation = 2;
  // A sample takes the mean colour of its patch, and smooth places take fewer samples.
  bool prefilter = false;

  void hash_into(Hasher& hasher) const {
    hasher.add(kind, samples, kind == Kind::kPixelGrid ? 0 : pixelation);
    if (prefilter) hasher.add("prefilter");
  }
};

inline bool prefilters(const Scene& scene) { return scene.render.prefilter.value_or(true); }

// An instant between two whose pictures differ little but for the camera, so that it can be drawn from theirs.
struct CrossFade {
  Frame from, to;
  double weight = 0;  // Of `to`.
};

// A frame, with the size and the samples that it is drawn at.
struct SampledFrame {
  Frame frame;
  Size size;
  Sampling sampling;
  // The highest dwell of the frames that are soon to come. It changes no pixel.
  int64_t dwell_ahead = 0;
  std::optional<CrossFade> cross_fade{};
  // These are the same for a whole film, and its digest holds them once.
  bool flip = false, deep_colour = false;

  void hash_into(Hasher& hasher) const {
    hasher.add(frame, size.width, size.height, sampling);
    if (cross_fade) hasher.add(cross_fade->from, cross_fade->to, cross_fade->weight);
  }
};

}  // namespace plunge
