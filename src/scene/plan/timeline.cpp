#include "scene/plan/timeline.h"

#include "scene/plan/camera_path.h"
#include "scene/plan/look_track.h"
#include "scene/plan/number_tracks.h"

namespace plunge {
namespace {

class JuliaTrack {
 public:
  explicit JuliaTrack(const Scene& scene) {
    std::vector<Track::Knot> knots;
    int64_t digits = 0;
    for (const Keyframe& keyframe : scene.keyframes) {
      if (!keyframe.julia) continue;
      knots.push_back(knot_of(keyframe, scene));
      values_.push_back(*keyframe.julia);
      digits = std::max({digits, keyframe.julia->re.digit_count(), keyframe.julia->im.digit_count()});
    }
    resolution_ = {1, -4 * digits};
    re_ = Track::through(knots, values_,
                         [&](const Point& from, const Point& to) { return to.minus(from, resolution_).re; });
    im_ = Track::through(knots, values_,
                         [&](const Point& from, const Point& to) { return to.minus(from, resolution_).im; });
  }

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
  FloatExp resolution_;  // Fine enough to tell any two of them apart, as written.
  Track re_, im_;
};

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
  NumberTracks numbers;
  JuliaTrack julia;
  LookTrack look;
  SkewTrack skew;
};

Timeline::Timeline(const Scene& scene, std::vector<NaturalSkew> skews) {
  const double end = scene.keyframes.back().time;
  const NumberTracks numbers(scene);
  std::vector<double> rotations;
  rotations.reserve(scene.keyframes.size());
  for (const Keyframe& keyframe : scene.keyframes) rotations.push_back(numbers.at("rotation", keyframe.time, 0));
  tracks_ = std::make_shared<const Tracks>(Tracks{
      .formula = scene.formula,
      .fps = scene.video.fps,
      .bounce = scene.bounce,
      .end_time = end,
      .last_frame = last_frame_of(end, scene.video.fps),
      .camera = CameraPath(scene),
      .numbers = numbers,
      .julia = JuliaTrack(scene),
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

Frame Timeline::at(double time) const {
  const Tracks& tracks = *tracks_;
  const auto move = [&](std::string_view track, double& value) { value = tracks.numbers.at(track, time, value); };
  const auto number = [&](const Parameter& row) { return tracks.numbers.at(row.name, time, row.usual); };
  Frame frame{.view = tracks.camera.at(time),
              .formula = tracks.formula,
              .dwell = std::llround(number(parameter("dwell"))),
              .palette_size = number(parameter("palette_size")),
              .palette_offset = number(parameter("palette_offset")),
              .look = tracks.look.at(time, move)};
  move("rotation", frame.view.rotation);
  frame.view.skew = tracks.skew.at(time, frame.view.rotation);
  // Deep enough for any stretch, so that a leg keeps one orbit while its stretch changes.
  if (!tracks.skew.empty()) frame.view.deepest = frame.view.deepest / kLargestStretch;
  move("power", frame.formula.power);
  if (auto julia = tracks.julia.at(time)) frame.formula.julia = std::move(julia);
  return frame;
}

TrackNumbers Timeline::numbers(double time) const {
  TrackNumbers numbers;
  for (const Parameter& row : kParameters) {
    if (row.home != Parameter::Home::kNumbers) continue;
    if (const double value = tracks_->numbers.at(row.name, time, row.usual); value != row.usual)
      numbers.emplace(row.name, value);
  }
  return numbers;
}

bool Timeline::skew_is_auto(double time) const { return tracks_->skew.is_auto(time); }

Skew Timeline::plane_skew(double time) const {
  const double rotation = tracks_->numbers.at("rotation", time, 0);
  return tracks_->skew.at(time, rotation).turned(rotation);
}

}  // namespace plunge
