#pragma once

#include <memory>

#include "video/encode/join.h"
#include "video/encode/segment_file.h"

namespace plunge {

// Puts coded frames into a container.
class Muxer {
 public:
  virtual ~Muxer() = default;
  // In the order of decoding, with indices from the video's start. The sound of the film's frame `heard` goes with it.
  virtual void add(const CodedFrame& frame, int64_t heard) = 0;
  // Leaves the file whole, and ready to be committed.
  virtual void finish() = 0;
};

struct Movie {
  std::string name;  // For messages.
  VideoFormat format;
  VideoExtras extras;
  std::string extradata;
  int64_t frames = 0;
};

// The tags of a video that libav writes.
inline constexpr const char* kFingerprintKey = "plunge_fingerprint";
// "COUNT at NUMERATOR/DENOMINATOR", which shows a file that is cut short. Matroska's own frame rate is rounded.
inline constexpr const char* kFramesKey = "plunge_frames";

// Both arguments must outlive the muxer.
std::unique_ptr<Muxer> new_libav_muxer(AtomicFile& file, const Movie& movie);
std::unique_ptr<Muxer> new_gif_muxer(AtomicFile& file, const Movie& movie);

std::optional<std::string> read_gif_fingerprint(const std::filesystem::path& video);

}  // namespace plunge
