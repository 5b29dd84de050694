#include "scene/plan/timeline.h"

#include "scene/plan/camera_path.h"
#include "scene/plan/look_track.h"
#include "scene/plan/track.h"

namespace plunge {
namespace {

// The keyframes that name one value.
template <class Value>
struct Named {
  std::vector<Track::Knot> knots;
  std::vector<Value> values;

  template <class Stored>
  Named(const Scene& scene, std::optional<Stored> Keyframe::*member) {
    for (const Keyframe& keyframe : scene.keyframes) {
      if (const std::optional<Stored>& value = keyframe.*member) {
        knots.push_back({keyframe.time, keyframe.ease.value_or(scene.ease)});
        values.push_back(static_cast<Value>(*value));
      }
    }
  }
  // `change` measures a leg from its two values.
  template <class Change>
  Track track(Change change) const {
    std::vector<Track::Rates> legs;
    for (size_t i = 1; i < values.size(); ++i) {
      const FloatExp rate = change(values[i - 1], values[i]);
      legs.push_back({rate, rate});
    }
    return {knots, legs};
  }
};

class NumberTrack {
 public:
  enum class Scale { kLinear, kGeometric };

  NumberTrack(const Named<double>& named, Scale scale)
      : values_(named.values), scale_(scale), track_(named.track([scale](double from, double to) {
          return scale == Scale::kLinear ? to - from : std::log(to / from);
        })) {}

  // Nothing if no keyframe names the value.
  std::optional<double> at(double time) const {
    if (track_.empty()) return std::nullopt;
    const Track::Place place = track_.at(time);
    const double from = values_[place.from], to = values_[place.to];
    if (scale_ == Scale::kLinear) return std::lerp(from, to, place.progress);
    return place.progress == 1 ? to : from * std::pow(to / from, place.progress);
  }

 private:
  std::vector<double> values_;
  Scale scale_;
  Track track_;
};

class PointTrack {
 public:
  PointTrack(const Named<Point>& named, FloatExp resolution)
      : values_(named.values),
        resolution_(resolution),
        re_(named.track([&](const Point& from, const Point& to) { return to.minus(from, resolution).re; })),
        im_(named.track([&](const Point& from, const Point& to) { return to.minus(from, resolution).im; })) {}

  std::optional<Point> at(double time) const {
    if (re_.empty()) return std::nullopt;
    const Track::Place re = re_.at(time), im = im_.at(time);
    const Point &from = values_[re.from], &to = values_[re.to];
    if (re.progress == 1 || from == to) return to;
    if (re.progress == 0) return from;
    const ComplexExp whole = to.minus(from, resolution_);
    if (whole == ComplexExp()) return from;
    return from.moved({whole.re * re.progress, whole.im * im.progress}, abs(whole) * 1e-15);
  }

 private:
  std::vector<Point> values_;
  FloatExp resolution_;
  Track re_, im_;
};

// Fine enough to tell any two of a scene's Julia constants apart, as written.
FloatExp julia_resolution(const Scene& scene) {
  int64_t digits = 0;
  for (const Keyframe& keyframe : scene.keyframes)
    if (keyframe.julia) digits = std::max({digits, keyframe.julia->re.digit_count(), keyframe.julia->im.digit_count()});
  return {1, -4 * digits};
}

// round(seconds x fps). A half goes to the even side, whichever way the decimal time was rounded to binary.
int64_t last_frame_of(double seconds, FrameRate fps) {
  return std::llrint(std::round(seconds * fps.numerator / fps.denominator * 0x1p20) * 0x1p-20);
}

}  // namespace

struct Timeline::Tracks {
  Formula formula;
  FrameRate fps;
  bool bounce;
  double end_time;
  int64_t last_frame;  // Of the way forward.
  CameraPath camera;
  NumberTrack dwell, palette_size, palette_offset, rotation, power;
  PointTrack julia;
  LookTrack look;
  SkewTrack skew;
};

Timeline::Timeline(const Scene& scene, std::vector<NaturalSkew> skews) {
  using enum NumberTrack::Scale;
  const double end = scene.keyframes.back().time;
  const NumberTrack rotation({scene, &Keyframe::rotation}, kLinear);
  std::vector<double> rotations;
  rotations.reserve(scene.keyframes.size());
  for (const Keyframe& keyframe : scene.keyframes) rotations.push_back(rotation.at(keyframe.time).value_or(0));
  tracks_ = std::make_shared<const Tracks>(Tracks{
      .formula = scene.formula,
      .fps = scene.video.fps,
      .bounce = scene.bounce,
      .end_time = end,
      .last_frame = last_frame_of(end, scene.video.fps),
      .camera = CameraPath(scene),
      .dwell = {{scene, &Keyframe::dwell}, kGeometric},
      .palette_size = {{scene, &Keyframe::palette_size}, kGeometric},
      .palette_offset = {{scene, &Keyframe::palette_offset}, kLinear},
      .rotation = rotation,
      .power = {{scene, &Keyframe::power}, kLinear},
      .julia = {{scene, &Keyframe::julia}, julia_resolution(scene)},
      .look = LookTrack(scene),
      .skew = SkewTrack(scene, rotations, std::move(skews)),
  });
}

int64_t Timeline::frame_count() const {
  // A bounce shows neither end twice: its last frame is followed by its first.
  return tracks_->bounce ? std::max<int64_t>(2 * tracks_->last_frame, 1) : tracks_->last_frame + 1;
}

double Timeline::time_of(int64_t frame) const {
  if (tracks_->bounce && frame > tracks_->last_frame) frame = 2 * tracks_->last_frame - frame;
  return std::min(static_cast<double>(frame) * tracks_->fps.denominator / tracks_->fps.numerator, end_time());
}

double Timeline::end_time() const { return tracks_->end_time; }

Moment Timeline::at(double time) const {
  const Tracks& tracks = *tracks_;
  Moment moment{.view = tracks.camera.at(time),
                .formula = tracks.formula,
                .palette_size = tracks.palette_size.at(time),
                .palette_offset = tracks.palette_offset.at(time).value_or(0),
                .look = tracks.look.at(time)};
  moment.view.rotation = tracks.rotation.at(time).value_or(0);
  moment.view.skew = tracks.skew.at(time, moment.view.rotation);
  // Deep enough for any stretch, so that a leg keeps one orbit while its stretch changes.
  if (!tracks.skew.empty()) moment.view.deepest = moment.view.deepest / kLargestStretch;
  if (const auto dwell = tracks.dwell.at(time)) moment.dwell = std::llround(*dwell);
  if (const auto power = tracks.power.at(time)) moment.formula.power = *power;
  if (auto julia = tracks.julia.at(time)) moment.formula.julia = std::move(julia);
  return moment;
}

bool Timeline::skew_is_auto(double time) const { return tracks_->skew.is_auto(time); }

Skew Timeline::plane_skew(double time) const {
  const double rotation = tracks_->rotation.at(time).value_or(0);
  return tracks_->skew.at(time, rotation).turned(rotation);
}

}  // namespace plunge
