#include "scene/plan/advice.h"

#include <fmt/format.h>

#include "scene/model/camera.h"
#include "scene/plan/caption_timing.h"
#include "scene/plan/timeline.h"

namespace plunge {
namespace {

// Past these, neighbouring frames have too little in common for the eye to follow.
constexpr double kFastestPan = 0.2;   // Screens a frame.
constexpr double kFastestZoom = 0.2;  // Octaves a frame.
constexpr double kFastestTurn = 15;   // Degrees a frame.
constexpr double kFastestSkew = 0.2;  // Octaves of stretch a frame.
// Cycles a second. Guidelines on flashing images draw their line at three.
constexpr double kFastestColours = 3;

// An automatic skew is not known without iterating, and the named ones would be misjudged without it.
Scene without_auto_skew(const Scene& scene) { return has_auto_skew(scene) ? without_skew(scene) : scene; }

class Adviser {
 public:
  explicit Adviser(const Scene& scene) : scene_(scene), timeline_(without_auto_skew(scene)) {}

  std::vector<std::string> warnings() && {
    for (size_t i = 1; i < scene_.keyframes.size(); ++i) check_leg(scene_.keyframes[i - 1], scene_.keyframes[i]);
    for (const CameraKey& key : camera_keys(scene_.keyframes)) {
      check_digits(key);
      check_dwell(key);
      check_stretch(key);
    }
    for (const Drive& drive : scene_.drive) check_range(drive);
    check_finishing();
    check_unused();
    check_frame_rate();
    return std::move(warnings_);
  }

 private:
  // Changes from one frame to the next.
  struct Motion {
    FloatExp pan{};
    double zoom = 0, turn = 0, skew = 0, cycles = 0;
  };

  void warn(int line, std::string_view text) { warnings_.push_back(fmt::format("{}:{}: {}", scene_.name, line, text)); }

  // A guess, as nothing is iterated: a share of the dwell, or else a count that grows with depth.
  static double usual_count(const Frame& frame) {
    return frame.dwell != kAutomatic ? static_cast<double>(frame.dwell) / 4
                                     : 50 + 20 * std::max(0.0, -frame.view.radius.log2());
  }

  static Motion motion_between(const Frame& a, const Frame& b) {
    const FloatExp wider = std::max(a.view.radius, b.view.radius);
    const ComplexExp step =
        displacement({0, a.view.anchor, wider}, {0, b.view.anchor, wider}) + b.view.offset - a.view.offset;
    double cycles = b.palette_offset - a.palette_offset;
    if (a.palette_size != kAutomatic) cycles += usual_count(a) * (1 / b.palette_size - 1 / a.palette_size);
    return {.pan = abs(a.view.plane_skew().inverse()(step)) / (2 * wider),
            .zoom = std::abs((b.view.radius / a.view.radius).log2()),
            .turn = std::abs(b.view.rotation - a.view.rotation),
            .skew = a.view.plane_skew().distance_to(b.view.plane_skew()),
            .cycles = std::abs(cycles)};
  }

  Motion fastest_motion(double from, double to) const {
    constexpr int kSamples = 12;
    const double step = std::min(1 / scene_.video.fps.per_second(), to - from);
    Motion most;
    for (int i = 0; i <= kSamples; ++i) {
      const double time = std::lerp(from, to - step, static_cast<double>(i) / kSamples);
      const Motion motion = motion_between(timeline_.keyed_at(time), timeline_.keyed_at(time + step));
      most = {.pan = std::max(most.pan, motion.pan),
              .zoom = std::max(most.zoom, motion.zoom),
              .turn = std::max(most.turn, motion.turn),
              .skew = std::max(most.skew, motion.skew),
              .cycles = std::max(most.cycles, motion.cycles)};
    }
    return most;
  }

  void check_leg(const Keyframe& from, const Keyframe& to) {
    const Motion most = fastest_motion(from.time, to.time);
    if (most.pan > kFastestPan)
      warn(
          to.line,
          fmt::format("on the way here the camera moves up to {} screens a frame, too fast to follow; take more time{}",
                      Decimal::significant(most.pan, 2).text(), to.fly ? "" : ", or add 'fly: true'"));
    if (most.zoom > kFastestZoom && scene_.render.shutter == 0)
      warn(to.line, fmt::format("on the way here the camera zooms {:.3g} octaves a frame, too fast to follow; take "
                                "more time, or blur it with render.shutter",
                                most.zoom));
    if (most.turn > kFastestTurn)
      warn(to.line,
           fmt::format("on the way here the picture turns {:.0f} degrees a frame, too fast to follow; take more time",
                       most.turn));
    if (most.skew > kFastestSkew)
      warn(to.line,
           "on the way here the skew changes too fast to follow; take more time. Under a large stretch, even a "
           "slight change of rotation or stretch_angle shears the picture, so hold their sum still");
    const double cycles = most.cycles * scene_.video.fps.per_second();
    if (cycles > kFastestColours && !scene_.density)
      warn(to.line, fmt::format("on the way here the palette may strobe, at about {:.0f} cycles a second; change "
                                "palette_size and palette_offset more slowly, or use 'palette_size: auto'",
                                cycles));
  }

  // Zeros at the end are not kept, and a place may be given roughly, so only a wide gap is reported.
  void check_digits(const CameraKey& key) {
    const Decimal &re = key.center.re, &im = key.center.im;
    const FloatExp size = abs(ComplexExp{re.to_floatexp(), im.to_floatexp()});
    const bool whole = re.last_place() >= 0 && im.last_place() >= 0;
    if (whole && (size >= 2 || re == Decimal())) return;  // Such as i and -2, which have detail at every depth.
    const double needed = -key.radius.log10();
    const auto lacks = [needed](const Decimal& part, double places) {
      return static_cast<double>(-part.last_place()) + places < needed;
    };
    const auto lacks_many = [&lacks](const Decimal& part) { return part != Decimal() && lacks(part, 4); };
    if (!(lacks(re, 2) && lacks(im, 2)) && !lacks_many(re) && !lacks_many(im)) return;
    const int64_t places = im == Decimal()   ? -re.last_place()
                           : re == Decimal() ? -im.last_place()
                                             : -std::max(re.last_place(), im.last_place());
    warn(scene_.keyframes[key.index].line,
         fmt::format("center has too few digits for this depth: {} decimal places where about {:.0f} are needed, so "
                     "the zoom will probably miss its target",
                     std::max<int64_t>(places, 0), needed + 3));
  }

  void check_dwell(const CameraKey& key) {
    const Keyframe& keyframe = scene_.keyframes[key.index];
    const Frame frame = timeline_.keyed_at(keyframe.time);
    // Near the set, an orbit's derivative grows by about 4 a step at most, so n octaves down nothing escapes in n / 2.
    const double octaves = -key.radius.log2();
    if (frame.dwell != kAutomatic && static_cast<double>(frame.dwell) < octaves * 2 / std::abs(frame.formula.power))
      warn(keyframe.line, fmt::format("a dwell of {} is too low {:.0f} octaves down, so the picture will probably be "
                                      "black; raise it, or use 'dwell: auto'",
                                      frame.dwell, octaves));
  }

  void check_stretch(const CameraKey& key) {
    const Keyframe& keyframe = scene_.keyframes[key.index];
    const Frame frame = timeline_.keyed_at(keyframe.time);
    const Skew skew = keyframe.skew ? keyframe.skew->turned(frame.view.rotation) : frame.view.plane_skew();
    const bool is_oblique = std::remainder(skew.angle, 90) != 0;
    const bool is_too_fine = !frame.formula.perturbable() && key.radius / skew.longest() < kSmallestPlainRadius / 2;
    if ((is_oblique && skew.longest() > kLargestSharpStretch) || is_too_fine)
      warn(keyframe.line,
           "this stretch is more than the arithmetic resolves here, so the picture may be ragged; lower it");
  }

  // Such as an opacity that is left at 1, to which nothing can be added.
  void check_range(const Drive& drive) {
    constexpr int kLooks = 199;
    const Parameter* row = find_parameter(drive.track);
    if (row == nullptr || drive.multiplies || row->home == Parameter::Home::kSkew) return;
    for (const double limit : {row->least, row->most}) {
      int held = 0, pushed = 0;
      for (int i = 0; i < kLooks; ++i) {
        const double time = timeline_.time_of(timeline_.frame_count() * i / kLooks);
        const double amount = timeline_.drive().amount(drive.track, time).value_or(0);
        pushed += amount != 0 ? 1 : 0;
        held += amount != 0 && timeline_.number(drive.track, time) == limit ? 1 : 0;
      }
      if (held > 0.9 * pushed)
        warnings_.push_back(
            fmt::format("{}it does next to nothing, as it is added to the track's own value, and the sum stops at {:g}",
                        drive.place, limit));
    }
  }

  void check_finishing() {
    if (timeline_.frame_count() == 1) return;
    const Finishing& finishing = scene_.finishing;
    const double length = static_cast<double>(timeline_.frame_count()) / scene_.video.fps.per_second();
    const auto is_blank = [](const Caption& caption) {
      return caption.style.opacity == 0 || (caption.text.empty() && !caption.image);
    };
    for (const Caption& caption : finishing.captions)
      if (is_blank(caption) || frames_of(caption, {scene_.video.fps, timeline_.frame_count()}).size() == 0)
        warn(caption.line, is_blank(caption) ? "this caption is blank or transparent"
                           : caption.from >= length
                               ? "this caption starts after the film ends"
                               : "this caption never shows, as no frame falls between its start and its end");
    if (finishing.fade_in + finishing.fade_out > length)
      warn(scene_.keyframes.back().line, "the film ends before its fades do, so it never reaches full brightness");
  }

  // The rates of NTSC television are known by rounded names, such as 29.97.
  void check_frame_rate() {
    const FrameRate fps = scene_.video.fps;
    for (const int whole : {24, 30, 48, 60, 120}) {
      const FrameRate ntsc{1000 * whole, 1001};
      if (fps == ntsc || std::abs(fps.per_second() - ntsc.per_second()) > 0.005) continue;
      warnings_.push_back(
          fmt::format("{}the rate is exactly {}, which is not NTSC's {}/1001; write that if the film is to be edited "
                      "with other video",
                      scene_.video.fps_place, fps.per_second(), ntsc.numerator));
    }
  }

  void check_unused() {
    if (scene_.density && scene_.look.lighting.is_on()) warn(1, "lighting does nothing for a Buddhabrot");
    if (scene_.keyframes.size() > 1 && timeline_.frame_count() == 1)
      warn(scene_.keyframes.back().line, "the film is shorter than one frame; times are in seconds");
  }

  const Scene& scene_;
  Timeline timeline_;
  std::vector<std::string> warnings_;
};

}  // namespace

std::vector<std::string> scene_warnings(const Scene& scene) { return Adviser(scene).warnings(); }

}  // namespace plunge
