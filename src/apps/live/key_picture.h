#pragma once

#include <memory>

#include "apps/live/resampler.h"
#include "scene/plan/plan.h"

namespace plunge::live {

// One dive fades into the next over this many key pictures.
inline constexpr int kKeysInAFade = 3;

// One instant of a dive, with enough all round it for the frames from the key picture before to the one after.
struct KeyPicture {
  std::shared_ptr<const Plan> dive{};
  int time = 0;          // On the dive's clock.
  double sharpness = 1;  // Its pixels along a pixel of the frame at its own time.
  View view{};
  PixelBuffer buffer{};

  // Its part of the frame at another time.
  Crop crop(double frame_time, double weight) const;
};

// What the frames from one key picture to the next are made of.
struct Interval {
  std::shared_ptr<const KeyPicture> from{}, to{};
  // While it fades out, the last of the dive before. It is only magnified, so that a costly dive costs nothing more.
  std::shared_ptr<const KeyPicture> outgoing{};

  // `progress` runs from 0 to 1.
  void draw(double progress, PixelBuffer& frame) const;
};

// Draws the key pictures of one dive, best in order, on the threads of the caller's TBB arena.
class KeyPainter {
 public:
  explicit KeyPainter(std::shared_ptr<const Plan> dive);
  ~KeyPainter();

  std::shared_ptr<const KeyPicture> paint(int time, double sharpness, const Task& task);

 private:
  struct Tools;
  std::shared_ptr<const Plan> dive_;
  std::unique_ptr<Tools> tools_;
};

}  // namespace plunge::live
