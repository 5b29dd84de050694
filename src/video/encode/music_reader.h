#pragma once

extern "C" {
#include <libswresample/swresample.h>
}

#include <array>
#include <span>
#include <vector>

#include "video/encode/libav.h"

namespace plunge {

inline constexpr int kSampleRate = 48000;
using StereoSample = std::array<float, 2>;

// Decodes any sound that libav can, from its start onward, as stereo at kSampleRate.
class MusicReader {
 public:
  // Throws an InputError if the file cannot be read or has no sound.
  explicit MusicReader(const std::filesystem::path& file);

  // As the file states it; 0 if it does not.
  double seconds() const;
  int64_t position() const { return position_; }
  // Decodes up to a later sample, which unlike seeking is exact in every format.
  void skip_to(int64_t position);
  // Fills `samples`, with silence past the end. Returns how many came from the file.
  size_t read(std::span<StereoSample> samples);

 private:
  bool refill();
  bool decode_frame();
  void resample(const AVFrame* frame);

  libav::Input input_;
  libav::CodecContext decoder_;
  std::unique_ptr<SwrContext, libav::FreeWith<swr_free>> resampler_;
  libav::Packet packet_ = libav::new_packet();
  libav::Frame frame_ = libav::new_frame();
  int stream_ = 0;
  bool ended_ = false;
  std::vector<StereoSample> decoded_;
  size_t taken_ = 0;  // Of `decoded_`.
  int64_t position_ = 0;
};

// Gives a frame kSampleRate, two channels and a format.
void describe_stereo(AVFrame& frame, AVSampleFormat format);

}  // namespace plunge
