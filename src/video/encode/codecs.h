#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "video/encode/format.h"

namespace plunge {

// All that plunge knows of a codec. A new codec is a new row in codecs.cpp, and one in encoders.cpp.
struct CodecTraits {
  std::optional<Codec> codec;
  std::string_view name;          // As scenes spell it.
  std::string_view libav_name{};  // Empty for frames that are stored as they are.
  PixelLayout layout;
  std::string_view extension;  // Of its usual container.
  Size least{2, 2}, most{16384, 16384};
  double usual_crf = 0, least_crf = 0, most_crf = 0;  // All 0 for a codec that has no such setting.
  std::string_view tag{};  // The four letters that MP4 and QuickTime should give it, where the default will not do.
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

}  // namespace plunge
