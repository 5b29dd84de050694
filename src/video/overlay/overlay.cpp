#include "video/overlay/overlay.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "video/overlay/captions.h"

namespace plunge {
namespace {

// The magnification 2 / radius, such as "× 12.5" or "× 3.40e1091".
std::string counter_text(FloatExp radius) {
  const double power = (2 / radius).log10();
  if (power > -2 && power < 3) return fmt::format("× {:.{}f}", std::pow(10, power), power < 0 ? 3 : 1);
  const double exponent = std::floor(power - std::log10(0.9995));  // 9.996 rounds up into the next power.
  return fmt::format("× {:.2f}e{:.0f}", std::pow(10, power - exponent), exponent);
}

// A fade to black multiplies the light by brightness^2.2.
void fade_toward(const Srgb& colour, double brightness, Picture& picture) {
  const Pixel light = to_linear(colour);
  const auto gain = static_cast<float>(std::pow(brightness, 2.2)), kept = std::sqrt(gain);
  for (Pixel* pixel = picture.row(0); pixel != picture.row(picture.size().height); ++pixel)
    *pixel = colour == Srgb() ? Pixel{pixel->r * gain, pixel->g * gain, pixel->b * gain} : blended(light, *pixel, kept);
}

}  // namespace

class Overlay::Implementation {
 public:
  Implementation(const Scene& scene, Timeline timeline)
      : finishing_(scene.finishing),
        clock_{scene.video.fps, timeline.frame_count()},
        timeline_(std::move(timeline)),
        captions_(scene, clock_) {
    if (!finishing_.depth_counter) return;
    const Digest font = font_use("× 0123456789.e-", {.monospace = true}).fonts;
    if (finishing_.pins_usual_fonts) counter_font_ = font;
  }

  void apply(int64_t frame, Picture& picture) const {
    captions_.paint(frame, picture);
    if (finishing_.depth_counter) {
      const double side = picture.size().shorter(), margin = kTextMargin * side;
      draw_label(
          picture,
          {.text = counter_in(frame), .height = kCounterHeight * side, .x = margin, .y = margin, .monospace = true});
    }
    if (const double brightness = brightness_in(frame); brightness < 1)
      fade_toward(finishing_.fade_colour, brightness, picture);
  }

  Digest digest(Range frames) const {
    Digest digest;
    for (int64_t frame = frames.first; frame < frames.end; ++frame) {
      const size_t captions = captions_.shown_in(frame).size();
      if (captions == 0 && !finishing_.depth_counter && brightness_in(frame) == 1) continue;
      Hasher hasher;
      hasher.add(digest, frame, captions, counter_in(frame), brightness_in(frame));
      captions_.hash_into(hasher, frame);
      if (brightness_in(frame) < 1 && finishing_.fade_colour != Srgb()) hasher.add(finishing_.fade_colour);
      if (counter_font_) hasher.add(*counter_font_);
      digest = hasher.digest();
    }
    return digest;
  }

 private:
  // In sRGB values.
  double brightness_in(int64_t frame) const {
    const double time = clock_.time_of(frame), end = clock_.end();
    return end > 0 ? fade_ramp(time, finishing_.fade_in) * fade_ramp(end - time, finishing_.fade_out) : 1;
  }

  std::string counter_in(int64_t frame) const {
    return finishing_.depth_counter ? counter_text(timeline_.at(timeline_.time_of(frame)).view.radius) : "";
  }

  Finishing finishing_;
  FilmClock clock_;
  Timeline timeline_;
  CaptionPainter captions_;
  std::optional<Digest> counter_font_;
};

Overlay::Overlay(const Scene& scene, const Timeline& timeline)
    : implementation_(std::make_unique<Implementation>(scene, timeline)) {}

Overlay::~Overlay() = default;

void Overlay::apply(int64_t frame, Picture& picture) const { implementation_->apply(frame, picture); }

Digest Overlay::digest(Range frames) const { return implementation_->digest(frames); }

}  // namespace plunge
