#pragma once

#include <filesystem>
#include <limits>
#include <optional>

#include "iterate/sampler/device_choice.h"
#include "scene/model/scene.h"

namespace plunge {

inline constexpr int64_t kFilmsEnd = std::numeric_limits<int64_t>::max();

// The options that change which pictures a scene gives.
struct Variant {
  std::optional<Size> size{};
  std::optional<Range> frames{};  // Its end may be kFilmsEnd.
  bool draft = false;
  bool reuse = true;
  std::vector<std::string> overrides{};  // Those of --set, which the request's scene already has.

  // Not the film itself, but a look at it.
  bool is_trial() const { return draft || frames; }
  bool operator==(const Variant&) const = default;
};

// Share `index`, from 0, of `count`.
struct Shard {
  int64_t index = 0, count = 1;
};

// Where a job keeps things, and how much. None of it changes a pixel.
struct Resources {
  std::filesystem::path work{};         // Empty: the output's name with ".work".
  std::filesystem::path cache{};        // Empty: none.
  std::optional<int64_t> cache_size{};  // Unnamed: what the cache was last given.
  int64_t memory = 0;                   // For samples; 0 is what they need.
};

struct RenderRequest {
  Scene scene;
  std::filesystem::path output{};  // Empty: default_output(). "-" is Y4M on stdout.
  Variant variant{};
  std::optional<Shard> shard{};  // Renders only this share, and leaves it in the work folder.
  Resources resources{};
  DeviceChoice device{};
  std::string kept_settings{};  // Those of the render that it resumes, which `scene` already has.
};

// The scene's name, in the current folder. A trial has a name of its own, so that it never replaces the film.
std::filesystem::path default_output(const Scene& scene, const Variant& variant);
std::filesystem::path output_of(const RenderRequest& request);
std::filesystem::path work_folder_for(const std::filesystem::path& output, const Resources& resources);

// The scene at the variant's size, and for a draft with quick settings.
Scene varied(Scene scene, const Variant& variant);

// The same shape with this shorter side, and both sides even.
Size scaled_size(Size size, int shorter);

}  // namespace plunge
