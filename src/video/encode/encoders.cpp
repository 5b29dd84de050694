#include "video/encode/encoders.h"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <vector>

#include "core/base/error.h"
#include "video/encode/codecs.h"

namespace plunge {
namespace {

using Speeds = std::array<std::string_view, kX264Presets.size()>;

std::string any_crf(double crf, Size /*size*/) { return fmt::format("crf={}", crf); }
std::string whole_crf(double crf, Size /*size*/) { return fmt::format("crf={}", std::round(crf)); }

// A square of slices, since libavcodec keeps the three 11-bit planes of each within 2^27 bits.
std::string ffv1_slices(double /*crf*/, Size size) {
  constexpr int64_t kMostPixels = (int64_t{1} << 27) / 33;
  int across = 2;
  while (Size{(size.width + across - 1) / across, (size.height + across - 1) / across}.area() > kMostPixels) ++across;
  return fmt::format("slices={}", across * across);
}

// In a zoom each block moves as its neighbours do and as it did a frame before, and nothing is hidden or uncovered. So
// one reference frame and the smallest search are enough. Small blocks follow the scaling, so only a slow zoom can
// spare them in its B-frames. `scripts/bench presets` measures these.
//
// Detail stays in view for long, so x264 gives more to the frames that others lean on (qcomp), and a narrow dead zone
// keeps most of what the trellis would. Medium favours chroma as part of its psychovisual tuning, which subme=4 lacks.
constexpr ZoomTuning kX264Tuning{
    .more_options =
        ":ref=1:mixed-refs=0:weightp=0:me=dia:subme=4:chroma-me=0:partitions=p8x8,b8x8:b-adapt=0:bframes=4"
        ":trellis=0:deadzone-inter=12:qcomp=0.5:chroma-qp-offset=-1:rc-lookahead=24",
    .slow_zoom_options = ":subme=3:partitions=p8x8:bframes=5",
    .crf_offset = -1.75,
    .time = 0.4};
constexpr ZoomTuning kX265Tuning{
    .more_options = ":ref=1:weightp=0:me=dia:subme=1:rd=2:rskip=0:psy-rd=1:ctu=32:fast-intra=1:b-intra=0:sao=0",
    .time = 0.7,
    .least_side = 32};
// Temporal filtering removes noise, which a zoom does not have, and blurs its detail. Faster presets make larger files.
constexpr ZoomTuning kSvtAv1Tuning{.more_options = ":enable-tf=0", .crf_offset = 1, .time = 0.87};

// Each makes one key frame a segment, and is set so that its output depends on neither the processor nor the number of
// cores. x265 and SVT-AV1 print their own errors, as libavcodec does not pass them on.
constexpr std::array kSoftwareEncoders = {
    EncoderTraits{.codec = Codec::kH264,
                  .name = "libx264",
                  .options = "x264-params=keyint=infinite:scenecut=0:stitchable=1:cpu-independent=1",
                  .fitted_options = any_crf,
                  .speed_option = "preset",
                  .speeds = kX264Presets,
                  .tuning = kX264Tuning,
                  .threads = 4,
                  .reorder_delay = 2,
                  .seconds = 0.07,
                  .memory = 260e6},
    EncoderTraits{
        .codec = Codec::kH265,
        .name = "libx265",
        .options = "x265-params=keyint=-1:scenecut=0:open-gop=0:pools=8:frame-threads=2:info=0:log-level=error",
        .fitted_options = any_crf,
        .speed_option = "preset",
        .speeds = kX264Presets,
        .tuning = kX265Tuning,
        .threads = 8,
        .reorder_delay = 2,
        .seconds = 0.2,
        .memory = 400e6,
        .reserve = 100e6},
    EncoderTraits{.codec = Codec::kAv1,
                  .name = "libsvtav1",
                  .options = "svtav1-params=keyint=-1:lp=4:pin=0",
                  .fitted_options = whole_crf,
                  .speed_option = "preset",
                  .speeds = {"12", "12", "11", "10", "9", "8", "6", "5", "4", "2"},
                  .tuning = kSvtAv1Tuning,
                  .threads = 4,
                  .most_fps = 240,
                  .most_pixels_when_slow = 11'386'880,
                  .seconds = 0.28,
                  .memory = 700e6,
                  .reserve = 200e6},
    EncoderTraits{.codec = Codec::kVp9,
                  .name = "libvpx-vp9",
                  .options = "b=0 g=100000 keyint_min=100000 row-mt=1 deadline=good",
                  .fitted_options = whole_crf,
                  .speed_option = "cpu-used",
                  .speeds = {"5", "5", "5", "4", "4", "3", "2", "1", "0", "0"},
                  .threads = 4,
                  .seconds = 0.25,
                  .memory = 200e6},
    EncoderTraits{.codec = Codec::kProRes,
                  .name = "prores_aw",
                  .options = "profile=3 vendor=apl0",
                  .threads = 4,
                  .seconds = 0.04,
                  .memory = 80e6},
    EncoderTraits{.codec = Codec::kFfv1,
                  .name = "ffv1",
                  .options = "level=3 g=1 slicecrc=1 coder=range_tab",
                  .fitted_options = ffv1_slices,
                  .threads = 4,
                  .seconds = 0.15,
                  .memory = 100e6},
    EncoderTraits{.codec = Codec::kGif,
                  .name = "gif",
                  .options = "gifflags=0 global_palette=0",  // Every frame stands alone, so that any may be dropped.
                  .seconds = 0.2,
                  .memory = 10e6},
    EncoderTraits{.codec = std::nullopt, .seconds = 0.002, .memory = 3e6},
};

// Hardware runs at a constant quantiser. Every driver has that mode, it puts no cap on the bit rate, which a zoom would
// reach, and it has no state to lose at a segment's start. Each codec's default CRF gives the same quantiser: 22 of 51,
// or for AV1 104 of 255.
template <Codec kCodec>
int quantiser(double crf) {
  const auto whole = static_cast<int>(std::lround(crf));
  if (kCodec == Codec::kAv1) return 4 * whole;
  return std::min(whole + (kCodec == Codec::kH264 ? 4 : 2), 51);
}

// libavcodec's "qscale" is in units of 1/118.
std::string qscale(int value) { return fmt::format("flags=+qscale global_quality={}", 118 * value); }

template <Codec kCodec>
std::string nvenc_quality(double crf, Size /*size*/) {
  return fmt::format("rc=constqp qp={}", quantiser<kCodec>(crf));
}
template <Codec kCodec>
std::string vaapi_quality(double crf, Size /*size*/) {
  return fmt::format("rc_mode=CQP global_quality={}", quantiser<kCodec>(crf));
}
template <Codec kCodec>
std::string qsv_quality(double crf, Size /*size*/) {
  return qscale(quantiser<kCodec>(crf));
}
// VideoToolbox takes a quality from 1 to 100 instead, and only on Apple's own processors.
template <Codec kCodec>
std::string videotoolbox_quality(double crf, Size /*size*/) {
  return qscale(std::max(1, 110 - 2 * quantiser<kCodec>(crf)));
}

std::vector<EncoderTraits> hardware_encoders() {
  using enum Codec;
  using enum Encoder;
  constexpr Speeds kNvencSpeeds = {"p1", "p1", "p2", "p3", "p4", "p5", "p6", "p7", "p7", "p7"};
  constexpr Speeds kQsvSpeeds = {"veryfast", "veryfast", "veryfast", "faster",   "fast",
                                 "medium",   "slow",     "slower",   "veryslow", "veryslow"};
  const auto row = [&](Codec codec, Encoder kind, std::string_view name, std::string_view options,
                       decltype(EncoderTraits::fitted_options) quality) {
    return EncoderTraits{.codec = codec,
                         .kind = kind,
                         .name = name,
                         .options = options,
                         .fitted_options = quality,
                         .speed_option = kind == kNvenc || kind == kQsv ? "preset" : "",
                         .speeds = kind == kNvenc ? kNvencSpeeds : kQsvSpeeds,
                         // Drivers choose their own B-frames, in pyramids of up to four levels.
                         .reorder_delay = codec == kAv1 ? 0 : 4,
                         .seconds = 0.003,
                         .memory = 60e6};
  };
  // No segment reaches 1000 frames.
  return {row(kH264, kNvenc, "h264_nvenc", "g=1000 profile=high", nvenc_quality<kH264>),
          row(kH265, kNvenc, "hevc_nvenc", "g=1000 profile=main10", nvenc_quality<kH265>),
          row(kAv1, kNvenc, "av1_nvenc", "g=1000 bf=0", nvenc_quality<kAv1>),
          row(kH264, kVaapi, "h264_vaapi", "g=1000 profile=high", vaapi_quality<kH264>),
          row(kH265, kVaapi, "hevc_vaapi", "g=1000 profile=main10", vaapi_quality<kH265>),
          row(kAv1, kVaapi, "av1_vaapi", "g=1000 bf=0", vaapi_quality<kAv1>),
          row(kH264, kQsv, "h264_qsv", "g=1000 profile=high", qsv_quality<kH264>),
          row(kH265, kQsv, "hevc_qsv", "g=1000 profile=main10", qsv_quality<kH265>),
          row(kAv1, kQsv, "av1_qsv", "g=1000 bf=0", qsv_quality<kAv1>),
          row(kH264, kVideoToolbox, "h264_videotoolbox", "g=1000 profile=high", videotoolbox_quality<kH264>),
          row(kH265, kVideoToolbox, "hevc_videotoolbox", "g=1000 profile=main10", videotoolbox_quality<kH265>)};
}

}  // namespace

std::span<const EncoderTraits> all_encoders() {
  static const std::vector<EncoderTraits> kAll = [] {
    std::vector<EncoderTraits> all = hardware_encoders();
    all.insert(all.begin(), kSoftwareEncoders.begin(), kSoftwareEncoders.end());
    return all;
  }();
  return kAll;
}

const EncoderTraits* find_encoder(std::optional<Codec> codec, Encoder kind) {
  for (const EncoderTraits& encoder : all_encoders())
    if (encoder.codec == codec && encoder.kind == kind) return &encoder;
  return nullptr;
}

const EncoderTraits& encoder_of(const VideoFormat& format) {
  const EncoderTraits* encoder = find_encoder(format.codec, format.encoder);
  assert(encoder != nullptr && "video_format() refuses any other pair");
  return *encoder;
}

size_t preset_rank(std::string_view preset) {
  const auto* found = std::ranges::find(kX264Presets, preset);
  if (found == kX264Presets.end()) throw InputError(fmt::format("video.preset: x264 has no preset named '{}'", preset));
  return found - kX264Presets.begin();
}

std::string encoder_options(const EncoderTraits& encoder, const VideoFormat& format) {
  ZoomTuning tuning;
  if (format.preset != kAutoPreset) {
    tuning.preset = format.preset;
  } else if (format.size.shorter() >= encoder.tuning.least_side) {
    tuning = encoder.tuning;
  }
  std::string options =
      fmt::format("{}{}{}", encoder.options, tuning.more_options, format.slow_zoom ? tuning.slow_zoom_options : "");
  if (!encoder.speed_option.empty())
    options += fmt::format(" {}={}", encoder.speed_option, encoder.speeds[preset_rank(tuning.preset)]);
  // Below 1, x264 is lossless: an offset must lead neither into that nor out of it.
  const double most = traits_of(format.codec).most_crf;
  const double crf = format.crf < 1 ? format.crf : std::clamp(format.crf + tuning.crf_offset, 1.0, most);
  if (encoder.fitted_options != nullptr) options += " " + encoder.fitted_options(crf, format.size);
  return options;
}

}  // namespace plunge
