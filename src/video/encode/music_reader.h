#pragma once

extern "C" {
#include <libswresample/swresample.h>
}

#include <deque>
#include <span>
#include <vector>

#include "video/encode/sound_decoder.h"

namespace plunge {

inline constexpr int kSampleRate = 48000;

// A file's sound from its start onward, as stereo at kSampleRate. Each part comes at the time that the file gives it:
// holes and damaged packets become silence, and sound that overlaps what came before is dropped.
class MusicReader {
 public:
  // Throws an InputError if the file cannot be read or has no sound.
  explicit MusicReader(const std::filesystem::path& file) : decoder_(file) {}

  double stated_seconds() const { return decoder_.stated_seconds(); }
  // The length of what has been decoded, which is the file's true length once reading has passed its end.
  double seconds_decoded() const { return static_cast<double>(decoded_count_) / kSampleRate; }
  int64_t position() const { return position_; }
  // Decodes up to a later sample, which unlike seeking is exact in every format.
  void skip_to(int64_t position);
  // Fills `samples`, with silence past the end. Returns how many came from the file.
  size_t read(std::span<StereoSample> samples);

 private:
  bool refill();
  void play_next();
  void follow_timestamps();
  void set_rate(int rate);
  void resample(std::span<const StereoSample> samples);

  SoundDecoder decoder_;
  std::deque<SoundPiece> ahead_;
  bool decoder_ended_ = false;
  double lateness_ = 0;  // As much of the pieces' as has been allowed for.
  int64_t gap_ = 0;      // Samples of silence to play before the next piece, or if negative, to drop from it.
  int rate_ = 0;         // That the resampler takes; 0 if there is none.
  std::unique_ptr<SwrContext, libav::FreeWith<swr_free>> resampler_;
  std::vector<StereoSample> decoded_;
  size_t taken_ = 0;  // Of `decoded_`.
  int64_t decoded_count_ = 0, position_ = 0;
};

}  // namespace plunge
