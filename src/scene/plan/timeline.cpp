#include "scene/plan/timeline.h"

#include <fmt/format.h>

#include "core/base/error.h"
#include "scene/model/keys.h"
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

// The least that the scene's arithmetic resolves.
FloatExp least_radius(const Scene& scene) {
  if (scene.density) return kSmallestDensityRadius;
  const bool power_moves = scene.drives("power") || std::ranges::any_of(scene.keyframes, [&](const Keyframe& key) {
                             return key.numbers.named("power").value_or(scene.formula.power) != scene.formula.power;
                           });
  return power_moves || !scene.formula.perturbable() ? kSmallestPlainRadius : 0;
}

}  // namespace

struct Timeline::Tracks {
  Formula formula;
  FrameRate fps;
  bool bounce, loop;
  double end_time;
  int64_t last_frame;  // Of the way forward.
  CameraPath camera;
  NumberTracks numbers;
  JuliaTrack julia;
  LookTrack look;
  SkewTrack skew;
  bool flip, has_skew, is_view_driven;
  FloatExp least_radius;
  BakedDrive drive{};

  double keyed(const Parameter& row, double time, double own) const {
    return numbers.at(row.name, row.is_on_route() ? drive.route_time(time) : drive.keyframe_time(time), own);
  }
  double keyed(const Parameter& row, double time) const { return keyed(row, time, row.usual); }

  // `seen` is told each number's final value.
  std::shared_ptr<const Look> look_at(double time, const LookTrack::Mover& seen = {}) const {
    const double keyframe_time = drive.keyframe_time(time);
    const auto move = [&](std::string_view track, double& value) {
      value = drive.applied(track, time, numbers.at(track, keyframe_time, value));
      if (seen) seen(track, value);
    };
    return look.at(keyframe_time, move, [&](const Digest& part) { return drive.part(part, time); });
  }

  Skew driven_skew(double time, double rotation) const {
    const Skew own = skew.at(drive.route_time(time), rotation);
    return {drive.applied("stretch", time, own.stretch), drive.applied("stretch_angle", time, own.angle)};
  }

  View driven_view(double time) const {
    View view = camera.at(drive.route_time(time));
    view.radius = std::clamp<FloatExp>(view.radius * drive.radius_factor(time), std::min(least_radius, view.radius),
                                       kLargestRadius);
    // Deep enough for the whole film, so that a leg keeps one orbit while its radius pulses.
    view.deepest = view.deepest * drive.least_radius_factor();
    view.rotation = drive.applied("rotation", time, keyed(parameter("rotation"), time));
    view.skew = driven_skew(time, view.rotation);
    const std::complex<double> radii = drive.shift("center.x", "center.y", time).over(1);
    const PlaneVector on_screen = view.transform()({radii.real(), flip ? radii.imag() : -radii.imag()});
    view.offset = view.offset + drive.shift("center.re", "center.im", time) + plane_offset(on_screen, view.radius);
    view = anchored_in_reach(view);
    allow_for_skew(view);
    return view;
  }

  // Deep enough for any stretch, so that a leg keeps one orbit while its stretch changes.
  void allow_for_skew(View& view) const {
    if (has_skew) view.deepest = view.deepest / kLargestStretch;
  }
};

Timeline::Timeline(const Scene& scene, std::vector<NaturalSkew> skews) {
  const double end = scene.keyframes.back().time;
  const NumberTracks numbers(scene);
  std::vector<double> rotations;
  rotations.reserve(scene.keyframes.size());
  for (const Keyframe& keyframe : scene.keyframes) rotations.push_back(numbers.at("rotation", keyframe.time, 0));
  const auto tracks = std::make_shared<Tracks>(Tracks{
      .formula = scene.formula,
      .fps = scene.video.fps,
      .bounce = scene.bounce,
      .loop = scene.loop,
      .end_time = end,
      .last_frame = last_frame_of(end, scene.video.fps),
      .camera = CameraPath(scene),
      .numbers = numbers,
      .julia = JuliaTrack(scene),
      .look = LookTrack(scene),
      .skew = SkewTrack(scene, rotations, std::move(skews)),
      .flip = scene.flip,
      .has_skew = has_skew(scene),
      .is_view_driven = std::ranges::any_of(scene.drive, moves_view, &Drive::track),
      .least_radius = least_radius(scene),
  });
  tracks_ = tracks;
  if (!is_driven(scene)) return;
  if (tracks->last_frame >= BakedDrive::kMostFrames)
    throw InputError(fmt::format("{}:{}: a film with expressions of time may have {} frames at most, but this has {}",
                                 scene.name, scene.keyframes.back().line, BakedDrive::kMostFrames,
                                 tracks->last_frame + 1));
  std::vector<double> times(tracks->last_frame + 1);
  for (size_t frame = 0; frame < times.size(); ++frame) times[frame] = time_of(static_cast<int64_t>(frame));
  tracks->drive = BakedDrive(scene, std::move(times), tracks->camera);
}

int64_t Timeline::frame_count() const {
  // A bounce shows neither end twice: its last frame is followed by its first.
  if (tracks_->bounce) return std::max<int64_t>(2 * tracks_->last_frame, 1);
  return tracks_->loop ? std::max<int64_t>(tracks_->last_frame, 1) : tracks_->last_frame + 1;
}

double Timeline::time_of(int64_t frame) const {
  if (tracks_->bounce && frame > tracks_->last_frame)
    return time_of(2 * tracks_->last_frame - frame) * (drive().has_way_back() ? -1 : 1);
  return std::min(static_cast<double>(frame) * tracks_->fps.denominator / tracks_->fps.numerator, end_time());
}

double Timeline::end_time() const { return tracks_->end_time; }

const BakedDrive& Timeline::drive() const { return tracks_->drive; }

Frame Timeline::keyed_at(double time) const {
  const Tracks& tracks = *tracks_;
  const double route_time = drive().route_time(time);
  Frame frame{.view = tracks.camera.at(route_time),
              .formula = tracks.formula,
              .dwell = std::llround(tracks.keyed(parameter("dwell"), time)),
              .palette_size = tracks.keyed(parameter("palette_size"), time),
              .palette_offset = tracks.keyed(parameter("palette_offset"), time),
              .look = tracks.look_at(time)};
  frame.view.rotation = tracks.keyed(parameter("rotation"), time);
  frame.view.skew = tracks.skew.at(route_time, frame.view.rotation);
  tracks.allow_for_skew(frame.view);
  frame.formula.power = tracks.keyed(parameter("power"), time, frame.formula.power);
  if (auto julia = tracks.julia.at(route_time)) frame.formula.julia = std::move(julia);
  return frame;
}

void Timeline::add_drive(Frame& frame, double time) const {
  if (frame.dwell != kAutomatic)
    frame.dwell = std::llround(drive().applied("dwell", time, static_cast<double>(frame.dwell)));
  if (frame.palette_size != kAutomatic) frame.palette_size = drive().applied("palette_size", time, frame.palette_size);
  frame.palette_offset = drive().applied("palette_offset", time, frame.palette_offset);
  frame.formula.power = drive().applied("power", time, frame.formula.power);
  const ComplexExp shift = drive().shift("julia.re", "julia.im", time);
  if (frame.formula.julia && shift != ComplexExp())
    frame.formula.julia = frame.formula.julia->moved(shift, abs(shift) * 1e-15);
}

Frame Timeline::at(double time) const {
  Frame frame = keyed_at(time);
  if (drive().empty()) return frame;
  add_drive(frame, time);
  if (tracks_->is_view_driven) frame.view = tracks_->driven_view(time);
  return frame;
}

double Timeline::number(std::string_view track, double time) const {
  const Parameter& row = *find_parameter(track);
  if (row.home != Parameter::Home::kLook)
    return drive().applied(track, time,
                           tracks_->keyed(row, time, track == "power" ? tracks_->formula.power : row.usual));
  std::optional<double> found;
  tracks_->look_at(time, [&](std::string_view each, double value) {
    if (each == track && !found) found = value;
  });
  return found.value_or(row.usual);
}

TrackNumbers Timeline::numbers(double time) const {
  TrackNumbers numbers;
  for (const Parameter& row : kParameters) {
    if (row.home != Parameter::Home::kNumbers) continue;
    if (const double value = number(row.name, time); value != row.usual) numbers.emplace(row.name, value);
  }
  return numbers;
}

bool Timeline::skew_is_auto(double time) const { return tracks_->skew.is_auto(drive().route_time(time)); }

Skew Timeline::plane_skew(double time) const {
  const double rotation = number("rotation", time);
  return tracks_->driven_skew(time, rotation).turned(rotation);
}

}  // namespace plunge
