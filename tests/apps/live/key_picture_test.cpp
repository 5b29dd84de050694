#include "apps/live/key_picture.h"

#include <gtest/gtest.h>

#include "apps/live/dive.h"
#include "picture/render/renderer.h"

namespace plunge::live {
namespace {

constexpr Size kFrame{64, 36};

std::shared_ptr<const Plan> dive_of(uint64_t seed) {
  return find_dive(compose::Random(seed), 12, kFrame, "classic", {});
}

PixelBuffer frame_of(const Interval& interval, double progress) {
  PixelBuffer frame;
  frame.resize(kFrame, PixelLayout::kYuv420);
  interval.draw(progress, frame);
  return frame;
}

// In code values.
double mean_difference(const PixelBuffer& a, const PixelBuffer& b) {
  double sum = 0;
  for (size_t i = 0; i < a.bytes().size(); ++i)
    sum += std::abs(static_cast<uint8_t>(a.bytes()[i]) - static_cast<uint8_t>(b.bytes()[i]));
  return sum / static_cast<double>(a.bytes().size());
}

TEST(KeyPictures, GiveTheFramesOfTheDiveAndFadeWithoutAJump) {
  const std::shared_ptr<const Plan> dive = dive_of(1), next = dive_of(2);
  EXPECT_NE(dive->scene().keyframes.back().center, next->scene().keyframes.back().center);
  EXPECT_EQ(dive->scene().keyframes.back().center, dive_of(1)->scene().keyframes.back().center);
  KeyPainter painter(dive);
  Samplers samplers;
  Interval interval;
  for (const int time : {0, 3, 30}) {
    interval = {painter.paint(time, 1, {}), painter.paint(time + 1, 0.8, {})};
    const auto error_from_still_at = [&](double still_time) {
      Picture picture;
      PixelBuffer still;
      Renderer(*dive, samplers, {}).draw_still(still_time, {0, kFrame.height}, picture, {});
      convert(picture, PixelLayout::kYuv420, still);
      return mean_difference(frame_of(interval, 0.4), still);
    };
    const double error = error_from_still_at(time + 0.4);
    EXPECT_LT(error, 6) << time;
    EXPECT_LT(error, error_from_still_at(time + 0.2)) << time;
    EXPECT_LT(error, error_from_still_at(time + 0.6)) << time;
  }

  KeyPainter next_painter(next);
  Interval fade{next_painter.paint(0, 1, {}), next_painter.paint(1, 1, {}), interval.to};
  EXPECT_EQ(mean_difference(frame_of(fade, 0), frame_of(interval, 1)), 0);
  fade.from = next_painter.paint(kKeysInAFade - 1, 1, {});
  fade.to = next_painter.paint(kKeysInAFade, 1, {});
  EXPECT_EQ(mean_difference(frame_of(fade, 1), frame_of({fade.from, fade.to}, 1)), 0);
}

}  // namespace
}  // namespace plunge::live
