#include "encode/codecs.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.h"

namespace plunge {
namespace {

// Each encoder makes one key frame a segment, and is set so that its output depends on neither the processor nor the
// number of cores.
constexpr std::array kCodecs = {
    CodecTraits{.codec = Codec::kH264,
                .name = "h264",
                .encoder = "libx264",
                .layout = PixelLayout::kYuv420,
                .extension = ".mp4",
                .usual_crf = 18,
                .most_crf = 51,
                .options = "x264-params=keyint=infinite:scenecut=0:stitchable=1:cpu-independent=1",
                .speed_option = "preset",
                .threads = 4,
                .reorder_delay = 2,
                .seconds = 0.07,
                .memory = 260e6},
    CodecTraits{.codec = Codec::kH265,
                .name = "h265",
                .encoder = "libx265",
                .layout = PixelLayout::kYuv420Deep,
                .extension = ".mp4",
                .least = {16, 16},
                .usual_crf = 20,
                .most_crf = 51,
                .options = "x265-params=keyint=-1:scenecut=0:open-gop=0:pools=8:frame-threads=2:info=0:log-level=none",
                .speed_option = "preset",
                .tag = "hvc1",
                .threads = 8,
                .reorder_delay = 2,
                .seconds = 0.2,
                .memory = 400e6},
    CodecTraits{.codec = Codec::kAv1,
                .name = "av1",
                .encoder = "libsvtav1",
                .layout = PixelLayout::kYuv420Deep,
                .extension = ".mp4",
                .least = {64, 64},
                .most = {16384, 8704},
                .usual_crf = 26,
                .least_crf = 1,
                .most_crf = 63,
                .options = "svtav1-params=keyint=-1:lp=4:pin=0",
                .speed_option = "preset",
                .speeds = {12, 12, 11, 10, 9, 8, 6, 5, 4, 2},
                .threads = 4,
                .seconds = 0.28,
                .memory = 700e6},
    CodecTraits{.codec = Codec::kVp9,
                .name = "vp9",
                .encoder = "libvpx-vp9",
                .layout = PixelLayout::kYuv420,
                .extension = ".webm",
                .usual_crf = 26,
                .most_crf = 63,
                .options = "b=0,g=100000,keyint_min=100000,row-mt=1,deadline=good",
                .speed_option = "cpu-used",
                .speeds = {5, 5, 5, 4, 4, 3, 2, 1, 0, 0},
                .threads = 4,
                .seconds = 0.25,
                .memory = 200e6},
    CodecTraits{.codec = Codec::kProRes,
                .name = "prores",
                .encoder = "prores_aw",
                .layout = PixelLayout::kYuv422Deep,
                .extension = ".mov",
                .options = "profile=3,vendor=apl0",
                .tag = "apch",
                .threads = 4,
                .seconds = 0.04,
                .memory = 80e6},
    CodecTraits{.codec = Codec::kFfv1,
                .name = "ffv1",
                .encoder = "ffv1",
                .layout = PixelLayout::kGbrDeep,
                .extension = ".mkv",
                .least = {16, 16},
                .options = "level=3,g=1,slices=4,slicecrc=1,coder=range_tab",
                .threads = 4,
                .seconds = 0.15,
                .memory = 100e6},
    CodecTraits{.codec = Codec::kGif,
                .name = "gif",
                .encoder = "gif",
                .layout = PixelLayout::kIndexed,
                .extension = ".gif",
                .least = {1, 1},
                .options = "gifflags=0,global_palette=0",  // Every frame stands alone, so that any may be dropped.
                .seconds = 0.2,
                .memory = 10e6},
    CodecTraits{.codec = std::nullopt,
                .name = "y4m",
                .encoder = "",
                .layout = PixelLayout::kYuv420,
                .extension = ".y4m",
                .seconds = 0.002,
                .memory = 3e6},
};

constexpr std::array<std::string_view, 10> kPresets = {"ultrafast", "superfast", "veryfast", "faster",   "fast",
                                                       "medium",    "slow",      "slower",   "veryslow", "placebo"};

}  // namespace

std::span<const ContainerTraits> all_containers() {
  using enum Codec;
  constexpr std::string_view kMovieOptions = "movflags=+faststart+use_metadata_tags";
  static const std::vector<ContainerTraits> kContainers = {
      {Container::kMp4, ".mp4", "mp4", {kH264, kH265, kAv1, kVp9}, "aac", kMovieOptions},
      {Container::kMov, ".mov", "mov", {kProRes, kH264, kH265}, "pcm_s24le", kMovieOptions},
      {Container::kMatroska, ".mkv", "matroska", {kH264, kH265, kAv1, kVp9, kProRes, kFfv1}, "flac"},
      // The picture starts at 0 although Opus starts a little before.
      {Container::kWebm, ".webm", "webm", {kVp9, kAv1}, "libopus", "avoid_negative_ts=disabled"},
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

size_t preset_rank(std::string_view preset) {
  const auto* found = std::ranges::find(kPresets, preset);
  if (found == kPresets.end()) throw InputError(fmt::format("video.preset: x264 has no preset named '{}'", preset));
  return found - kPresets.begin();
}

}  // namespace plunge
