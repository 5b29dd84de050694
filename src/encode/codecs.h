#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

#include "encode/format.h"

namespace plunge {

// All that plunge knows of a codec. A new codec is a new row in codecs.cpp.
struct CodecTraits {
  std::optional<Codec> codec;
  std::string_view name;     // As scenes spell it.
  std::string_view encoder;  // libavcodec's; empty for frames that are stored as they are.
  PixelLayout layout;
  std::string_view extension;  // Of its usual container.
  Size least{2, 2}, most{16384, 16384};
  double usual_crf = 0, least_crf = 0, most_crf = 0;  // All 0 for a codec that has no such setting.
  std::string_view options{};                         // The encoder's, as key=value with commas between.
  // The encoder's option for speed, and its value for each of x264's presets. With no values it takes their names.
  std::string_view speed_option{};
  std::array<int, 10> speeds{};
  std::string_view tag{};  // The four letters that MP4 and QuickTime should give it, where the default will not do.
  int threads = 1;
  int reorder_delay = 0;  // The most frames by which decoding runs ahead of showing.
  // For a megapixel of a zoom at preset medium: CPU-seconds a frame, and the encoder's memory.
  double seconds = 0, memory = 0;
};

struct ContainerTraits {
  Container container;
  std::string_view extension;
  std::string_view muxer;     // libavformat's; empty if plunge writes it.
  std::vector<Codec> codecs;  // The default first; none for raw frames.
  std::string_view sound_encoder{};
  std::string_view options{};  // The muxer's.
};

const CodecTraits& traits_of(std::optional<Codec> codec);
const ContainerTraits& traits_of(Container container);
std::span<const ContainerTraits> all_containers();

// The place of one of x264's presets, from 0 for the fastest. Throws an InputError for any other name.
size_t preset_rank(std::string_view preset);

}  // namespace plunge
