#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/frame_rate.h"
#include "core/base/size.h"
#include "iterate/fractal/formula.h"
#include "iterate/fractal/skew.h"
#include "scene/colour/look.h"
#include "scene/colour/phase_curve.h"
#include "scene/expression/expression.h"
#include "scene/model/input_files.h"
#include "scene/model/parameters.h"

namespace plunge {

enum class Codec { kH264, kH265, kAv1, kVp9, kProRes, kFfv1, kGif };

// What does the encoding: the processor, or video hardware through one of four interfaces.
enum class Encoder { kSoftware, kNvenc, kVaapi, kQsv, kVideoToolbox };

struct VideoSettings {
  Size size{1920, 1080};
  FrameRate fps{};
  std::optional<Codec> codec{};  // Unnamed: the usual one for the output's container.
  std::optional<double> crf{};   // Unnamed: 18 for H.264, and its like for the others.
  // "auto", or one of x264's, which are mapped onto the other encoders' speeds. Unnamed: auto.
  std::optional<std::string> preset{};
  Encoder encoder = Encoder::kSoftware;
  bool joins_short_segments = true;  // To their neighbours, at either end of the film.
  // For messages: "FILE:LINE: video.size: " and so on, if the scene gives them.
  std::string size_place{}, fps_place{}, crf_place{}, preset_place{}, encoder_place{};
};

struct RenderSettings {
  std::optional<int> samples{};     // Least samples a pixel. Unnamed: 1 for videos, 4 for stills.
  std::optional<bool> prefilter{};  // Unnamed: true.
  double pixelation = 2;
  double shutter = 0;  // Motion blur, in degrees: 360 exposes for a whole frame.
};

// Pictures of where orbits go, instead of when they leave.
struct DensitySettings {
  enum class Kind { kBuddhabrot, kAntiBuddhabrot, kNebulabrot };
  Kind kind = Kind::kBuddhabrot;
  std::array<int64_t, 3> dwells{5000, 500, 50};  // A Nebulabrot's red, green and blue; the others use the dwell track.
  double exposure = 0;                           // Stops above the automatic exposure.
  int64_t seed = 0;
};

// Where the Julia set of the view's centre is shown. `kBeside` is below it in a tall picture.
enum class JuliaView { kNone, kInset, kBeside, kSideBySide };

struct Bitmap;

// What a caption stands on.
struct CaptionBox {
  Srgb colour{};
  double opacity = 0.6;
};

struct CaptionStyle {
  std::string font{};                 // A family and perhaps a style, such as "Noto Serif Bold". Empty: the default.
  std::filesystem::path font_file{};  // In place of a family. Resolved against the scene's folder.
  double size = 54;                   // The em, or an image's height, where the picture's shorter side is 1080.
  Srgb colour{1, 1, 1};
  double opacity = 1;
  std::optional<CaptionBox> box{};
  std::string font_place{};  // For messages.
};

struct Caption {
  // Three columns, each from the top.
  enum class Place { kTop, kMiddle, kBottom, kTopLeft, kLeft, kBottomLeft, kTopRight, kRight, kBottomRight };
  std::string text{};
  double from = 0, to = 0;  // Seconds.
  Place place = Place::kBottom;
  CaptionStyle style{};
  int line = 0;                           // In the scene's text, from 1.
  std::shared_ptr<const Bitmap> image{};  // In place of text.
};

// What a scene says of its music's beat. The rest is found by listening.
struct GivenBeat {
  std::optional<double> tempo{};       // Beats a minute.
  std::optional<double> first_beat{};  // Seconds into the file. A bar begins there.
  std::optional<int64_t> beats_per_bar{};
};

struct Music {
  std::filesystem::path file;  // Resolved against the scene's folder.
  double start = 0;            // Seconds into the file.
  double fade_in = 0, fade_out = 2;
  GivenBeat beat{};
  std::string place{};  // For messages.
};

// What is laid over the pictures.
struct Finishing {
  std::optional<Music> music{};
  bool depth_counter = false;
  std::vector<Caption> captions{};
  double fade_in = 0, fade_out = 0;  // Seconds.
  Srgb fade_colour{};
  bool pins_usual_fonts = true;  // Whether frames count as changed when the machine's default fonts do.
};

// Holds only what it names. A track that no keyframe names has its default; for dwell and palette size that is auto.
struct Keyframe {
  double time = 0;
  std::optional<Point> center{};
  std::optional<FloatExp> radius{};
  TrackNumbers numbers{};  // Of the table of parameters, but for the skew.
  std::optional<Point> julia{};
  std::optional<Skew> skew{};          // `stretch` and `stretch_angle`, with the one that is not named filled in.
  bool auto_skew = false;              // In place of a skew.
  std::shared_ptr<const Look> look{};  // The whole look that a fade ends in here.
  std::optional<double> crossfade{};   // That fade's seconds. Unnamed: all the time since the look before.
  std::optional<bool> ease{};          // Unnamed: the scene's.
  bool fly = false;                    // The leg that ends here zooms out, across and in.
  int line = 0;                        // In the scene's text, from 1.
};

// An expression that moves a track in every frame.
struct Drive {
  std::string track;  // A parameter's, or one of the camera's that scene/model/drive_reader.cpp lists.
  Expression expression;
  bool multiplies = false;  // The track's own value. Otherwise it is added to it.
  std::string place{};      // For messages.
};

struct Song;

struct Scene {
  std::string name;                // As messages call the file.
  std::string text;                // The YAML, in UTF-8.
  std::filesystem::path folder{};  // The files that it names lie relative to this.
  InputFiles inputs{};
  VideoSettings video{};
  RenderSettings render{};
  Formula formula{};  // Keyframes may move its power and Julia constant.
  std::optional<DensitySettings> density{};
  JuliaView julia_view = JuliaView::kNone;
  Look look{};
  std::vector<PhaseCurve::CycleGoal> palette_sizes{};  // By rising count. They stand in for an automatic size.
  bool flip = false;
  bool ease = false;
  bool steady_holds = true;  // Automatic values rest while the camera does.
  bool bounce = false;       // Play forward and then backward, as a seamless loop.
  bool loop = false;         // Leave out the last frame, which would repeat the first.
  Finishing finishing{};
  std::vector<Keyframe> keyframes{};  // At least one; times rise strictly.
  std::vector<Drive> drive{};
  std::shared_ptr<const Song> song{};  // What its expressions hear of its music. It is set by listen(), not by loading.

  bool names(std::string_view track) const {
    return std::ranges::any_of(keyframes, [track](const Keyframe& key) { return key.numbers.contains(track); });
  }
  bool drives(std::string_view track) const { return std::ranges::count(drive, track, &Drive::track) > 0; }
  // Its own, and those that it fades to.
  std::vector<const Look*> looks() const {
    std::vector<const Look*> all{&look};
    for (const Keyframe& key : keyframes)
      if (key.look) all.push_back(key.look.get());
    return all;
  }
};

}  // namespace plunge
