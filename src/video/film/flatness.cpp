#include "video/film/flatness.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "scene/syntax/values.h"

namespace plunge {
namespace {

constexpr int64_t kFewestPixelsJudged = 64;

// Within two steps of eight bits, with a square root for the sRGB curve.
bool look_alike(const Pixel& a, const Pixel& b) {
  const auto close = [](float x, float y) {
    return std::abs(std::sqrt(std::max(x, 0.0F)) - std::sqrt(std::max(y, 0.0F))) < 2.0F / 255;
  };
  return close(a.r, b.r) && close(a.g, b.g) && close(a.b, b.b);
}

}  // namespace

void Flatness::add(const Picture& picture) {
  const Pixel* const first = picture.row(0);
  const Pixel colour = colour_.emplace(colour_.value_or(*first));
  pixels_ += picture.size().area();
  flat_ = flat_ && std::all_of(first, picture.row(picture.size().height),
                               [&](const Pixel& pixel) { return look_alike(pixel, colour); });
}

void Flatness::warn(const Scene& scene, double time, const Watcher& watcher) const {
  if (!colour_ || !flat_ || pixels_ < kFewestPixelsJudged) return;
  const auto after = std::ranges::lower_bound(scene.keyframes, time, {}, &Keyframe::time);
  const Keyframe& keyframe = after == scene.keyframes.end() ? scene.keyframes.back() : *after;
  const bool inside = look_alike(*colour_, to_linear(scene.look.inside));
  watcher.warn(fmt::format(
      "{}:{}: the {} is one flat colour; {}", scene.name, keyframe.line,
      time < scene.keyframes.back().time ? "view at " + time_text(time) : "last view",
      scene.density ? "no orbit was seen to pass through it"
      : inside      ? "it lies inside the set, or needs a higher dwell"
                    : "check that the center has all its digits and suits the formula, or try a smaller palette_size"));
}

}  // namespace plunge
