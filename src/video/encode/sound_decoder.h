#pragma once

#include <optional>

#include "video/encode/downmix.h"

namespace plunge {

// What one packet holds, in stereo at the file's own rate.
struct SoundPiece {
  int rate = 0;
  std::vector<StereoSample> samples{};
  // Seconds by which the file puts it later than it would be if all the pieces were played end to end.
  double lateness = 0;
};

// Decodes any sound that libav can, and passes over damage as players do.
class SoundDecoder {
 public:
  // Throws an InputError if the file cannot be read or has no sound.
  explicit SoundDecoder(const std::filesystem::path& file);

  // The length that the file states; 0 if it states none, and libav would have to guess.
  double stated_seconds() const;
  // Seconds. A longer jump in the timestamps is a new clock, and not a hole.
  double longest_hole() const;
  std::optional<SoundPiece> next();

 private:
  bool decode_frame();
  bool read_packet();

  libav::Input input_;
  libav::CodecContext decoder_;
  libav::Packet packet_ = libav::new_packet();
  libav::Frame frame_ = libav::new_frame();
  const AVStream* stream_ = nullptr;
  int rate_ = 0;                  // Of the latest piece.
  bool stamped_ = false;          // Whether the timestamps can be believed.
  std::optional<double> origin_;  // The timestamp, in seconds, at which the file begins to play.
  double played_ = 0, lateness_ = 0;
};

}  // namespace plunge
