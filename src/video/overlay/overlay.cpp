#include "video/overlay/overlay.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "video/overlay/captions.h"

namespace plunge {
namespace {

constexpr double kCaptionFade = 0.3;  // Seconds.

// From 0 at an edge to 1 at `length` inside it.
double ramp(double inside, double length) { return length > 0 ? std::clamp(inside / length, 0.0, 1.0) : 1; }

// The magnification 2 / radius, such as "× 12.5" or "× 3.40e1091".
std::string counter_text(FloatExp radius) {
  const double power = (2 / radius).log10();
  if (power > -2 && power < 3) return fmt::format("× {:.{}f}", std::pow(10, power), power < 0 ? 3 : 1);
  const double exponent = std::floor(power - std::log10(0.9995));  // 9.996 rounds up into the next power.
  return fmt::format("× {:.2f}e{:.0f}", std::pow(10, power - exponent), exponent);
}

// All that is laid over one frame.
struct FrameOverlay {
  std::vector<ShownCaption> captions{};
  std::string counter{};
  double brightness = 1;  // In sRGB values.

  bool empty() const { return captions.empty() && counter.empty() && brightness == 1; }
};

void darken(Picture& picture, double brightness) {
  const auto gain = static_cast<float>(std::pow(brightness, 2.2));
  for (Pixel* pixel = picture.row(0); pixel != picture.row(picture.size().height); ++pixel)
    *pixel = {pixel->r * gain, pixel->g * gain, pixel->b * gain};
}

}  // namespace

class Overlay::Implementation {
 public:
  Implementation(const Scene& scene, Timeline timeline)
      : finishing_(scene.finishing), fps_(scene.video.fps), timeline_(std::move(timeline)), captions_(scene) {
    if (!finishing_.depth_counter) return;
    const Digest font = font_use("× 0123456789.e-", {.monospace = true}).fonts;
    if (finishing_.pins_usual_fonts) counter_font_ = font;
  }

  void apply(int64_t frame, Picture& picture) const {
    const FrameOverlay overlay = overlay_of(frame);
    captions_.paint(overlay.captions, picture);
    if (!overlay.counter.empty()) {
      const double side = picture.size().shorter(), margin = kTextMargin * side;
      draw_label(
          picture,
          {.text = overlay.counter, .height = kCounterHeight * side, .x = margin, .y = margin, .monospace = true});
    }
    if (overlay.brightness < 1) darken(picture, overlay.brightness);
  }

  Digest digest(Range frames) const {
    Digest digest;
    for (int64_t frame = frames.first; frame < frames.end; ++frame) {
      const FrameOverlay overlay = overlay_of(frame);
      if (overlay.empty()) continue;
      Hasher hasher;
      hasher.add(digest, frame, overlay.captions.size(), overlay.counter, overlay.brightness);
      for (const ShownCaption& shown : overlay.captions) captions_.hash_into(hasher, shown);
      if (counter_font_) hasher.add(*counter_font_);
      digest = hasher.digest();
    }
    return digest;
  }

 private:
  FrameOverlay overlay_of(int64_t frame) const {
    const double time = time_of(frame), end = time_of(timeline_.frame_count() - 1);
    FrameOverlay overlay;
    if (end > 0) overlay.brightness = ramp(time, finishing_.fade_in) * ramp(end - time, finishing_.fade_out);
    if (finishing_.depth_counter) overlay.counter = counter_text(timeline_.at(timeline_.time_of(frame)).view.radius);
    for (size_t i = 0; i < finishing_.captions.size(); ++i) {
      const Caption& caption = finishing_.captions[i];
      if (time < caption.from || time > caption.to) continue;
      // A caption that is there at the film's first or last frame is fully there.
      const double fade = std::min(kCaptionFade, (caption.to - caption.from) / 4);
      const double opacity = std::min(caption.from > 0 ? ramp(time - caption.from, fade) : 1,
                                      caption.to < end ? ramp(caption.to - time, fade) : 1);
      if (opacity > 0) overlay.captions.push_back({i, opacity});
    }
    return overlay;
  }

  // On the film's clock, which runs on when a scene bounces.
  double time_of(int64_t frame) const { return static_cast<double>(frame) * fps_.denominator / fps_.numerator; }

  Finishing finishing_;
  FrameRate fps_;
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
