#include "video/estimate/flash_counter.h"

#include "picture/grade/grade_kernel.h"

namespace plunge {
namespace {

// WCAG's thresholds, in linear light. Changes between two levels that are both above kDarkerState do not count.
constexpr float kLeastLuminanceChange = 0.1F, kDarkerState = 0.8F;
constexpr float kLeastRedChange = 20.0F / 320, kSaturatedRed = 0.8F;

}  // namespace

void FlashCounter::Swings::add(double time, Level level, float least_change) {
  if (!started_ || level.value > highest_.value) highest_ = level;
  if (!started_ || level.value < lowest_.value) lowest_ = level;
  started_ = true;
  const auto is_far_from = [&](Level other) {
    return std::abs(level.value - other.value) >= least_change && (level.counts || other.counts);
  };
  const bool rises = direction_ <= 0 && is_far_from(lowest_), falls = direction_ >= 0 && is_far_from(highest_);
  if (!rises && !falls) return;
  // The first may have begun before the first picture, so its time would mislead.
  if (direction_ != 0) times_[count_++ % kTooMany] = time;
  direction_ = rises ? 1 : -1;
  highest_ = lowest_ = level;
}

bool FlashCounter::Swings::are_too_many(double time) const {
  return count_ >= kTooMany && time - times_[count_ % kTooMany] < 1 - 1e-6;
}

FlashCounter::Verdict FlashCounter::add(double time, const Picture& picture) {
  const int64_t area = picture.size().area();
  luminance_.resize(area);
  red_.resize(area);
  int64_t flashing = 0, flashing_red = 0;
  for (int64_t i = 0; i < area; ++i) {
    const Pixel& pixel = picture.row(0)[i];
    const float r = std::clamp(pixel.r, 0.0F, 1.0F), g = std::clamp(pixel.g, 0.0F, 1.0F),
                b = std::clamp(pixel.b, 0.0F, 1.0F);
    const float luminance = kLuminance[0] * r + kLuminance[1] * g + kLuminance[2] * b;
    luminance_[i].add(time, {luminance, luminance < kDarkerState}, kLeastLuminanceChange);
    red_[i].add(time, {std::max(r - g - b, 0.0F), r > kSaturatedRed * (r + g + b)}, kLeastRedChange);
    flashing += luminance_[i].are_too_many(time) ? 1 : 0;
    flashing_red += red_[i].are_too_many(time) ? 1 : 0;
  }
  if (4 * flashing > area) return Verdict::kFlashes;
  return 4 * flashing_red > area ? Verdict::kRedFlashes : Verdict::kWithinRule;
}

}  // namespace plunge
