#include "apps/live/key_picture.h"

#include "apps/live/dive.h"
#include "picture/render/painter.h"
#include "scene/plan/probe.h"

namespace plunge::live {
namespace {

FloatExp pixel_of(const View& view, Size size) { return view.radius * 2 / size.shorter(); }

// A dive never turns, and all its views have one anchor.
Vec2<SourceSpace> pixels_between(const View& from, const View& to, FloatExp pixel) {
  const ComplexExp shift = to.offset - from.offset;
  return {(shift.re / pixel).to_double(), -(shift.im / pixel).to_double()};
}

// The size, in pixels of a given width, that holds the frames near a time when it is centred as `view` is.
Size size_to_cover(const Plan& dive, const View& view, int time, FloatExp pixel) {
  constexpr int kMargin = 4;  // Two samples of chroma, for the interpolation.
  const Size frame = dive.scene().video.size;
  double across = 0, down = 0;
  for (const double near : {time - 1.0, time - 0.5, time + 1.0}) {
    const View seen = dive.timeline().at(near).view;
    const Vec2<SourceSpace> center = pixels_between(view, seen, pixel);
    const double scale = (pixel_of(seen, frame) / pixel).to_double();
    across = std::max(across, std::abs(center.x) + scale * frame.width / 2);
    down = std::max(down, std::abs(center.y) + scale * frame.height / 2);
  }
  return {2 * (static_cast<int>(std::ceil(across)) + kMargin), 2 * (static_cast<int>(std::ceil(down)) + kMargin)};
}

}  // namespace

Crop KeyPicture::crop(double frame_time, double weight) const {
  const View seen = dive->timeline().at(frame_time).view;
  const FloatExp pixel = pixel_of(view, buffer.size());
  return {&buffer, pixels_between(view, seen, pixel), (pixel_of(seen, dive->scene().video.size) / pixel).to_double(),
          weight};
}

void Interval::draw(double progress, PixelBuffer& frame) const {
  const double time = from->time + progress, faded = outgoing ? time / kKeysInAFade : 1;
  const double weight = faded * faded * (3 - 2 * faded);
  std::vector<Crop> crops{from->crop(time, weight * (1 - progress)), to->crop(time, weight * progress)};
  if (outgoing) crops.push_back(outgoing->crop(outgoing->time + time, 1 - weight));
  blend_crops(crops, frame);
}

struct KeyPainter::Tools {
  Samplers samplers;
  Painter painter{samplers, {}};
  Picture picture;
};

KeyPainter::KeyPainter(std::shared_ptr<const Plan> dive) : dive_(std::move(dive)), tools_(std::make_unique<Tools>()) {}

KeyPainter::~KeyPainter() = default;

std::shared_ptr<const KeyPicture> KeyPainter::paint(int time, double sharpness, const Task& task) {
  SampledFrame sampled{
      .frame = dive_->at(time), .size = {}, .sampling = {.kind = Sampling::Kind::kOneLevel, .prefilter = true}};
  View& view = sampled.frame.view;
  const FloatExp pixel = pixel_of(view, dive_->scene().video.size) / sharpness;
  sampled.size = size_to_cover(*dive_, view, time, pixel);
  view.radius = pixel * sampled.size.shorter() / 2;
  // A level serves for an octave, and then gives samples to the next.
  sampled.dwell_ahead = std::max(sampled.frame.dwell, dive_->at(time + 2 * kKeysPerOctave).dwell);
  tools_->painter.begin_frame();
  tools_->painter.paint(sampled, {0, sampled.size.height}, tools_->picture, task);
  KeyPicture key{.dive = dive_, .time = time, .sharpness = sharpness, .view = view};
  convert(tools_->picture, PixelLayout::kYuv420, key.buffer);
  return std::make_shared<const KeyPicture>(std::move(key));
}

}  // namespace plunge::live
