#include "video/encode/devices.h"

#include "scene/model/choices.h"
#include "video/encode/codecs.h"
#include "video/encode/encoders.h"
#include "video/encode/libav.h"
#include "video/encode/segment.h"

namespace plunge {
namespace {

constexpr Size kTrialSize{640, 360};

std::optional<std::string> fault_of(const auto& trial) {
  try {
    trial();
    return std::nullopt;
  } catch (const std::runtime_error& error) {
    return error.what();
  }
}

}  // namespace

std::optional<std::string> encoder_fault(const VideoFormat& format) {
  if (!format.codec) return std::nullopt;
  const EncoderTraits& encoder = encoder_of(format);
  if (encoder.is_hardware()) return fault_of([&] { stream_digest(format); });
  return fault_of([&] { libav::new_encoder(encoder.name); });
}

std::vector<EncoderState> try_encoders() {
  std::vector<EncoderState> states;
  for (const EncoderTraits& encoder : all_encoders()) {
    if (!encoder.codec) continue;
    const CodecTraits& codec = traits_of(encoder.codec);
    const VideoFormat format = video_format("trial" + std::string(codec.extension),
                                            {.size = kTrialSize, .codec = codec.codec, .encoder = encoder.kind});
    states.push_back({.kind = std::string(name_in(kEncoderChoices, encoder.kind)),
                      .codec = std::string(codec.name),
                      .name = std::string(encoder.name),
                      .fault = fault_of([&] { stream_digest(format); })});
  }
  return states;
}

}  // namespace plunge
