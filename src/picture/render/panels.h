#pragma once

#include "picture/render/sampled_frame.h"

namespace plunge {

// A rectangle of the picture, and the exposures whose mean fills it: several for motion blur.
struct Panel {
  int left = 0, top = 0;
  int border = 0;  // Drawn round the outside.
  std::vector<SampledFrame> exposures;

  Size size() const { return exposures[0].size; }
  void hash_into(Hasher& hasher) const;
};

// What a picture is made of, in drawing order. It follows from the scene alone.
std::vector<Panel> frame_panels(const Plan& plan, int64_t index, bool reuse);
std::vector<Panel> still_panels(const Plan& plan, double time);

// The samples that a frame drawn from levels adds to those of the frame before, in whole levels.
double new_levels(const Frame& before, const Frame& frame, double pixelation);

// The least samples a pixel, with the defaults filled in.
int frame_samples(const Plan& plan);
int still_samples(const Plan& plan);

}  // namespace plunge
