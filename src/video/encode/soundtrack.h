#pragma once

#include <optional>

#include "video/encode/music_reader.h"

namespace plunge {

// A film's music, cut and faded to its frames, and encoded for its container.
class Soundtrack {
 public:
  Soundtrack(Music music, const VideoFormat& format, int64_t film_frames);

  const AVCodecContext& encoder() const { return *encoder_; }
  void describe(AVCodecParameters& parameters) const;
  // Appends the sound that plays during one frame of the film.
  void add_frame(int64_t frame);
  void finish() { finished_ = true; }
  // Takes the next packet, if there is sound enough for one.
  bool next_packet(AVPacket& packet);

 private:
  int64_t first_sample_of(int64_t frame) const;
  float gain_at(int64_t sample) const;
  void encode(size_t count);

  Music music_;
  FrameRate fps_;
  int64_t film_samples_;
  std::optional<MusicReader> reader_;
  libav::CodecContext encoder_;
  std::unique_ptr<SwrContext, libav::FreeWith<swr_free>> to_encoder_format_;
  std::vector<StereoSample> pending_;
  int64_t to_drop_ = 0;  // Samples at the start whose place the encoder's own delay takes.
  int64_t encoded_ = 0;
  bool finished_ = false, drained_ = false;
};

}  // namespace plunge
