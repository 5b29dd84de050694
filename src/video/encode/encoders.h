#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>

#include "video/encode/format.h"

namespace plunge {

inline constexpr std::string_view kAutoPreset = "auto";
inline constexpr std::array<std::string_view, 10> kX264Presets = {
    "ultrafast", "superfast", "veryfast", "faster", "fast", "medium", "slow", "slower", "veryslow", "placebo"};

// How `preset: auto` sets an encoder up for zooms.
struct ZoomTuning {
  std::string_view preset = "medium";    // The one of x264's that it starts from.
  std::string_view more_options{};       // Appended to the encoder's options, so it starts with a separator.
  std::string_view slow_zoom_options{};  // Appended after those, for VideoFormat::slow_zoom.
  double crf_offset = 0;                 // Makes a CRF give about the quality that it does at medium.
  double time = 1;                       // Over that at medium.
  int least_side = 0;                    // A smaller picture cannot take these options, and gets plain medium.
};

// All that plunge knows of one of libavcodec's encoders. A new one is a new row in encoders.cpp.
struct EncoderTraits {
  std::optional<Codec> codec;
  Encoder kind = Encoder::kSoftware;
  std::string_view name{};     // libavcodec's; empty for frames that are stored as they are.
  std::string_view options{};  // As key=value, with spaces between.
  // Further options, which follow from the CRF or the size.
  std::string (*fitted_options)(double crf, Size size) = nullptr;
  // Its value of `speed_option` for each of x264's presets.
  std::string_view speed_option{};
  std::array<std::string_view, kX264Presets.size()> speeds{};
  ZoomTuning tuning{};
  int threads = 1;
  int reorder_delay = 0;  // The most frames by which decoding runs ahead of showing.
  double most_fps = 0;    // 0: any.
  // It refuses presets slower than medium for pictures of more pixels than this. 0: never.
  int64_t most_pixels_when_slow = 0;
  // For a megapixel of a zoom at preset medium: CPU-seconds a frame, and the encoder's memory.
  double seconds = 0, memory = 0;
  // For one that hangs when an allocation fails: the address space that it needs beside `memory`, mostly for stacks.
  double reserve = 0;

  bool is_hardware() const { return kind != Encoder::kSoftware; }
};

std::span<const EncoderTraits> all_encoders();
// Null if there is none of this kind for the codec.
const EncoderTraits* find_encoder(std::optional<Codec> codec, Encoder kind);
const EncoderTraits& encoder_of(const VideoFormat& format);

// The place of one of x264's presets, from 0 for the fastest. Throws an InputError for any other name.
size_t preset_rank(std::string_view preset);
// All the options that the encoder is opened with.
std::string encoder_options(const EncoderTraits& encoder, const VideoFormat& format);

}  // namespace plunge
