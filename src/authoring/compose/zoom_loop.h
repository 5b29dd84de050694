#pragma once

#include "authoring/compose/route.h"

namespace plunge::compose {

// A zoom whose last view is its first again. About a Misiurewicz point, whose orbit lands on a repelling cycle, the
// Mandelbrot set repeats itself when it is scaled and turned by that cycle's multiplier (Tan Lei, "Similarity between
// the Mandelbrot set and Julia sets", 1990). Every count then rises by the cycle's period.
struct ZoomLoop {
  Point center;
  FloatExp radius;
  double octaves, degrees;
  int64_t iterations;  // By which counts have risen.
  int64_t dwell;
  double palette_size;  // It divides `iterations`.
};

// One that goes about so many octaves, near `region`. Nothing if that shows no detail.
std::optional<ZoomLoop> find_zoom_loop(const Place& region, double octaves, Random& random, const Task& task);

}  // namespace plunge::compose
