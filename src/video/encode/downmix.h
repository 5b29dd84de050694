#pragma once

#include <array>
#include <vector>

#include "video/encode/libav.h"

namespace plunge {

using StereoSample = std::array<float, 2>;

// Mixes any number and layout of channels into two, with no clipping. Mono keeps its level in both. Samples that are
// not finite become silence.
std::vector<StereoSample> downmix(const AVFrame& frame);

}  // namespace plunge
