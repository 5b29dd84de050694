#include "video/encode/codecs.h"

#include <algorithm>
#include <array>

namespace plunge {
namespace {

constexpr std::array kCodecs = {
    CodecTraits{.codec = Codec::kH264,
                .name = "h264",
                .libav_name = "h264",
                .layout = PixelLayout::kYuv420,
                .extension = ".mp4",
                .usual_crf = 18,
                .most_crf = 51},
    CodecTraits{.codec = Codec::kH265,
                .name = "h265",
                .libav_name = "hevc",
                .layout = PixelLayout::kYuv420Deep,
                .extension = ".mp4",
                .least = {16, 16},
                .usual_crf = 20,
                .most_crf = 51,
                .tag = "hvc1"},
    CodecTraits{.codec = Codec::kAv1,
                .name = "av1",
                .libav_name = "av1",
                .layout = PixelLayout::kYuv420Deep,
                .extension = ".mp4",
                .least = {64, 64},
                .most = {16384, 8704},
                .usual_crf = 26,
                .least_crf = 1,
                .most_crf = 63},
    CodecTraits{.codec = Codec::kVp9,
                .name = "vp9",
                .libav_name = "vp9",
                .layout = PixelLayout::kYuv420,
                .extension = ".webm",
                .usual_crf = 26,
                .most_crf = 63},
    CodecTraits{.codec = Codec::kProRes,
                .name = "prores",
                .libav_name = "prores",
                .layout = PixelLayout::kYuv422Deep,
                .extension = ".mov",
                .tag = "apch"},
    CodecTraits{.codec = Codec::kFfv1,
                .name = "ffv1",
                .libav_name = "ffv1",
                .layout = PixelLayout::kGbrDeep,
                .extension = ".mkv",
                .least = {16, 16}},
    CodecTraits{.codec = Codec::kGif,
                .name = "gif",
                .libav_name = "gif",
                .layout = PixelLayout::kIndexed,
                .extension = ".gif",
                .least = {1, 1}},
    CodecTraits{.codec = std::nullopt, .name = "y4m", .layout = PixelLayout::kYuv420, .extension = ".y4m"},
};

}  // namespace

std::span<const ContainerTraits> all_containers() {
  using enum Codec;
  constexpr std::string_view kMovieOptions = "movflags=+faststart+use_metadata_tags";
  static const std::vector<ContainerTraits> kContainers = {
      {Container::kMp4, ".mp4", "mp4", {kH264, kH265, kAv1, kVp9}, "aac", kMovieOptions},
      {Container::kMov, ".mov", "mov", {kProRes, kH264, kH265}, "pcm_s24le", kMovieOptions},
      {Container::kMatroska, ".mkv", "matroska", {kH264, kH265, kAv1, kVp9, kProRes, kFfv1}, "flac"},
      {Container::kWebm, ".webm", "webm", {kVp9, kAv1}, "libopus"},
      {Container::kGif, ".gif", "", {kGif}},
      {Container::kY4m, ".y4m", "", {}},
      {Container::kPngFrames, ".png", "", {}},
  };
  return kContainers;
}

const CodecTraits& traits_of(std::optional<Codec> codec) {
  return *std::ranges::find(kCodecs, codec, &CodecTraits::codec);
}

const ContainerTraits& traits_of(Container container) {
  return *std::ranges::find(all_containers(), container, &ContainerTraits::container);
}

}  // namespace plunge
