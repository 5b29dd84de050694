#include "overlay/finisher.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "overlay/font.h"
#include "overlay/label.h"

namespace plunge {
namespace {

// As shares of the picture's shorter side.
constexpr double kCaptionHeight = 0.05, kCounterHeight = 0.034, kMargin = 0.04;
constexpr double kCaptionWidth = 0.86;  // Of the picture's width.
constexpr double kCaptionFade = 0.3;    // Seconds.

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
struct Overlay {
  struct Shown {
    const Caption* caption;
    double opacity;
  };
  std::vector<Shown> captions{};
  std::string counter{};
  double brightness = 1;  // In sRGB values.

  bool empty() const { return captions.empty() && counter.empty() && brightness == 1; }
  void hash_into(Hasher& hasher) const {
    hasher.add(captions.size(), counter, brightness);
    for (const Shown& shown : captions) hasher.add(shown.caption->text, shown.caption->place, shown.opacity);
  }
};

// A caption that is `beyond` pixels further from its edge than the first one there. A long one shrinks to fit.
Label caption_label(const Caption& caption, Size size, double beyond) {
  Label label{.text = caption.text,
              .height = kCaptionHeight * size.shorter(),
              .x = size.width / 2.0,
              .anchor_x = 0.5,
              .wrap_width = kCaptionWidth * size.width};
  const double margin = (2 * kMargin + (caption.place == Caption::Place::kTop ? kCounterHeight : 0)) * size.shorter();
  while (label.height > 4 && label_height(label) > size.height - 2 * margin) label.height *= 0.9;
  if (caption.place == Caption::Place::kBottom) {
    label.y = size.height - margin - beyond;
    label.anchor_y = 1;
  } else if (caption.place == Caption::Place::kTop) {
    label.y = margin + beyond;
  } else {
    label.y = size.height / 2.0 + beyond;
    label.anchor_y = 0.5;
  }
  return label;
}

void darken(Image& image, double brightness) {
  const auto gain = static_cast<float>(std::pow(brightness, 2.2));
  for (Pixel* pixel = image.row(0); pixel != image.row(image.size().height); ++pixel)
    *pixel = {pixel->r * gain, pixel->g * gain, pixel->b * gain};
}

}  // namespace

class Finisher::Implementation {
 public:
  Implementation(const Scene& scene, Timeline timeline)
      : finishing_(scene.finishing), fps_(scene.video.fps), timeline_(std::move(timeline)) {}

  Overlay overlay_of(int64_t frame) const {
    const double time = time_of(frame), end = time_of(timeline_.frame_count() - 1);
    Overlay overlay;
    if (end > 0) overlay.brightness = ramp(time, finishing_.fade_in) * ramp(end - time, finishing_.fade_out);
    if (finishing_.depth_counter) overlay.counter = counter_text(timeline_.at(timeline_.time_of(frame)).view.radius);
    for (const Caption& caption : finishing_.captions) {
      if (time < caption.from || time > caption.to) continue;
      // A caption that is there at the film's first or last frame is fully there.
      const double fade = std::min(kCaptionFade, (caption.to - caption.from) / 4);
      const double opacity = std::min(caption.from > 0 ? ramp(time - caption.from, fade) : 1,
                                      caption.to < end ? ramp(caption.to - time, fade) : 1);
      if (opacity > 0) overlay.captions.push_back({&caption, opacity});
    }
    return overlay;
  }

 private:
  // On the film's clock, which runs on when a scene bounces.
  double time_of(int64_t frame) const { return static_cast<double>(frame) * fps_.denominator / fps_.numerator; }

  Finishing finishing_;
  FrameRate fps_;
  Timeline timeline_;
};

Finisher::Finisher(const Scene& scene, const Timeline& timeline)
    : implementation_(std::make_unique<Implementation>(scene, timeline)) {
  // A missing font is found now, not at the first caption.
  if (scene.finishing.depth_counter) Font{.monospace = true}.width_of(U"0");
  if (!scene.finishing.captions.empty()) Font{}.width_of(U"0");
}

Finisher::~Finisher() = default;

void Finisher::apply(int64_t frame, Image& image) const {
  const Overlay overlay = implementation_->overlay_of(frame);
  const double side = image.size().shorter();
  std::array<double, 3> taken{};  // At each place, so that captions shown together stack.
  for (const Overlay::Shown& shown : overlay.captions) {
    double& beyond = taken[static_cast<size_t>(shown.caption->place)];
    Label label = caption_label(*shown.caption, image.size(), beyond);
    if (shown.caption->place == Caption::Place::kMiddle && beyond > 0) label.anchor_y = 0;
    label.opacity = shown.opacity;
    draw_label(image, label);
    beyond += label_height(label) * (label.anchor_y == 0.5 ? 0.5 : 1);
  }
  if (!overlay.counter.empty()) {
    const double margin = kMargin * side;
    draw_label(image,
               {.text = overlay.counter, .height = kCounterHeight * side, .x = margin, .y = margin, .monospace = true});
  }
  if (overlay.brightness < 1) darken(image, overlay.brightness);
}

Digest Finisher::digest(Range frames) const {
  Digest digest;
  for (int64_t frame = frames.first; frame < frames.end; ++frame) {
    const Overlay overlay = implementation_->overlay_of(frame);
    if (!overlay.empty()) digest = digest_of(digest, frame, overlay);
  }
  return digest;
}

}  // namespace plunge
