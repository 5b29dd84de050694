#pragma once

#include <map>

#include "scene/plan/camera_path.h"
#include "scene/plan/pacing.h"

namespace plunge {

// A scene's expressions, worked out once for every frame, so that no frame depends on which others are drawn. Between
// two frames a value changes evenly. Times are those of Timeline::time_of().
class BakedDrive {
 public:
  static constexpr int64_t kMostFrames = 5'000'000;  // Nearly a day, at 60 a second.

  BakedDrive() = default;
  // `times` are those of the frames on the way forward. If the scene has no song, what follows the music is left out.
  // Throws InputError if a driven value is not finite, or is a factor that cannot be.
  BakedDrive(const Scene& scene, std::vector<double> times, const CameraPath& camera);

  bool empty() const { return ways_.empty(); }
  // Whether the film bounces, and has values of its own on the way back.
  bool has_way_back() const { return ways_.size() > 1; }
  double keyframe_time(double time) const { return has_way_back() ? std::abs(time) : time; }
  // The same, but for the tracks that `speed` paces.
  double route_time(double time) const;

  // What is added to the track, or multiplies it.
  std::optional<double> amount(std::string_view track, double time) const;
  // The final value of a parameter's track, which stops at the ends of its range.
  double applied(std::string_view track, double time, double own) const;
  // The amounts of the two tracks of a point, each within kLargestCoordinate of 0.
  ComplexExp shift(std::string_view re, std::string_view im, double time) const;
  // That of `radius` over that of `zoom`, and a power of two that is no more than it ever is, or than 1.
  FloatExp radius_factor(double time) const;
  FloatExp least_radius_factor() const { return least_radius_factor_; }
  // One of frame_parts_of_looks(). It may not be finite.
  double part(const Digest& digest, double time) const;

  // Whether all that decides a point's colour goes from its value at one time straight to that at the other, as a
  // cross-fade would show it. In each frame between, it strays by a tenth of the difference at most.
  bool colours_go_straight(double from, double to) const;

 private:
  // The frames of the way forward or of the way back, in the order of the keyframes.
  struct Way {
    std::vector<double> times;
    std::map<std::string, std::vector<double>, std::less<>> amounts{};
    std::map<Digest, std::vector<double>> parts{};
    std::optional<Pacing> pacing{};
  };

  const Way& way_at(double time) const { return time < 0 ? ways_.back() : ways_.front(); }
  double between_frames(const std::vector<double>& values, const Way& way, double time) const;
  // From a value for each frame of the whole film.
  std::vector<double> share_of(const Way& way, const std::vector<double>& values) const;

  std::vector<Way> ways_;
  FloatExp least_radius_factor_ = 1;
};

// Whether any of the scene's values are expressions of time.
bool is_driven(const Scene& scene);

// Whether a drive of this track moves the View.
bool moves_view(std::string_view track);

// The scene without the drives of the tracks for which `goes` is true.
Scene without_drives(Scene scene, const std::function<bool(std::string_view track)>& goes);

}  // namespace plunge
