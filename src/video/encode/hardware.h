#pragma once

// What video hardware needs beyond options. Only encode/'s own sources include this.

#include <string>
#include <vector>

#include "video/encode/libav.h"

namespace plunge::libav {

// The devices on which to try an encoder, in order. An empty name leaves the choice to the driver.
std::vector<std::string> devices_for(Encoder kind);

// Before an encoder is opened: sets the pixel format that hardware takes, and for VAAPI a pool of frames on the device.
void prepare_for_hardware(AVCodecContext& encoder, const std::string& device);
// The format of the frames that plunge fills, which for VAAPI are then uploaded.
AVPixelFormat format_in_memory(const AVCodecContext& encoder);
Frame uploaded(const AVFrame& frame, AVCodecContext& encoder);

// Copies a 4:2:0 picture to a frame of NV12 or P010: chroma interleaved, and ten bits at the top of their words.
void copy_semiplanar(const PixelBuffer& buffer, AVFrame& frame);

// The parameter sets in a stream's first packet, for drivers that do not give them when the encoder is opened.
std::string parameter_sets_in(const AVPacket& packet, const AVCodecContext& encoder);

}  // namespace plunge::libav
