#pragma once

#include <algorithm>

#include "scene/model/scene.h"

namespace plunge {

// The clock of the finished film, which runs on when a scene bounces.
struct FilmClock {
  FrameRate fps;
  int64_t frames;

  double time_of(int64_t frame) const { return static_cast<double>(frame) * fps.denominator / fps.numerator; }
  double end() const { return time_of(frames - 1); }
};

// From 0 at an edge to 1 at `length` inside it.
inline double fade_ramp(double inside, double length) { return length > 0 ? std::clamp(inside / length, 0.0, 1.0) : 1; }

// How far a caption has faded in, from 0 to 1.
double presence_of(const Caption& caption, const FilmClock& clock, int64_t frame);
// Those in which it is present at all.
Range frames_of(const Caption& caption, const FilmClock& clock);

}  // namespace plunge
