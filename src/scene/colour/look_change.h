#pragma once

#include "scene/colour/look.h"

namespace plunge {

// How two instants differ, beside their looks.
struct Drift {
  double octaves = 0;       // Of zoom.
  double degrees = 0;       // Of the picture's turn.
  double count_cycles = 0;  // The most that a visible count's phase moves, through a change in the palette's size.
  double palette_offset = 0;
  bool camera_moves = false;
};

// How far a point's colour moves between two instants, where 1 is the most that a cross-fade of the two pictures hides.
double change(const Look& a, const Look& b, const Drift& drift);

}  // namespace plunge
