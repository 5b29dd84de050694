#include "video/film/request.h"

#include <fmt/format.h>

#include "video/encode/format.h"

namespace plunge {
namespace {

constexpr int kLeastDraftSide = 90, kMostDraftSide = 360;
constexpr double kDraftFrameRate = 30;

void make_draft(Scene& scene, const Variant& variant) {
  VideoSettings& video = scene.video;
  if (video.size.shorter() > kLeastDraftSide) {
    video.size = scaled_size(video.size, std::clamp(video.size.shorter() / 2, kLeastDraftSide, kMostDraftSide));
  }
  // Frame numbers must go on meaning the same moments.
  if (!variant.frames) video.fps.denominator *= static_cast<int>(std::ceil(video.fps.per_second() / kDraftFrameRate));
  if (video.preset != "ultrafast" && video.preset != "superfast") video.preset = "veryfast";
  video.encoder = Encoder::kSoftware;  // Hardware may refuse so small a picture.
  scene.render.samples = 1;
  scene.render.shutter = 0;
}

}  // namespace

std::filesystem::path default_output(const Scene& scene, const Variant& variant) {
  std::string name = std::filesystem::path(scene.name).stem();
  if (variant.draft) name += ".draft";
  if (const std::optional<Range> frames = variant.frames)
    name += fmt::format(".frames-{}-{}", frames->first, frames->end == kFilmsEnd ? "end" : std::to_string(frames->end));
  return name + usual_extension(scene.video);
}

std::filesystem::path output_of(const RenderRequest& request) {
  return request.output.empty() ? default_output(request.scene, request.variant) : request.output;
}

std::filesystem::path work_folder_for(const std::filesystem::path& output, const Resources& resources) {
  return resources.work.empty() ? std::filesystem::path(output.native() + ".work") : resources.work;
}

Scene varied(Scene scene, const Variant& variant) {
  if (variant.draft) make_draft(scene, variant);
  if (variant.size) {
    scene.video.size = *variant.size;
    scene.video.size_place = "--size: ";
  }
  return scene;
}

Size scaled_size(Size size, int shorter) {
  const auto side = [&](int length) {
    return 2 * std::max(1, static_cast<int>(std::lround(0.5 * length * shorter / size.shorter())));
  };
  return {side(size.width), side(size.height)};
}

}  // namespace plunge
