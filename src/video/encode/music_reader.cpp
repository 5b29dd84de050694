#include "video/encode/music_reader.h"

#include <algorithm>
#include <cmath>

namespace plunge {

void MusicReader::skip_to(int64_t position) {
  while (position_ < position && refill()) {
    const size_t count = std::min<size_t>(position - position_, decoded_.size() - taken_);
    taken_ += count;
    position_ += static_cast<int64_t>(count);
  }
  position_ = position;
}

size_t MusicReader::read(std::span<StereoSample> samples) {
  size_t filled = 0;
  while (filled < samples.size() && refill()) {
    const size_t count = std::min(samples.size() - filled, decoded_.size() - taken_);
    std::copy_n(&decoded_[taken_], count, &samples[filled]);
    taken_ += count;
    filled += count;
  }
  std::ranges::fill(samples.subspan(filled), StereoSample{});
  position_ += std::ssize(samples);
  return filled;
}

bool MusicReader::refill() {
  constexpr size_t kPiecesAhead = 16;
  while (taken_ == decoded_.size()) {
    while (!decoder_ended_ && ahead_.size() < kPiecesAhead) {
      std::optional<SoundPiece> piece = decoder_.next();
      decoder_ended_ = !piece;
      if (piece) ahead_.push_back(std::move(*piece));
    }
    if (ahead_.empty() && rate_ == 0) return false;
    decoded_.clear();
    taken_ = 0;
    set_rate(ahead_.empty() ? 0 : ahead_.front().rate);
    if (!ahead_.empty()) play_next();
  }
  return true;
}

void MusicReader::play_next() {
  if (gap_ == 0) follow_timestamps();
  if (gap_ > 0) {
    const std::vector<StereoSample> silence(std::min<int64_t>(gap_, rate_));
    gap_ -= std::ssize(silence);
    resample(silence);
    return;
  }
  const std::span<const StereoSample> samples = ahead_.front().samples;
  const int64_t dropped = std::min<int64_t>(-gap_, std::ssize(samples));
  gap_ += dropped;
  if (dropped < std::ssize(samples)) resample(samples.subspan(dropped));
  ahead_.pop_front();
}

// Sound files' timestamps jitter, as Vorbis's do by 10 ms, and a damaged one can be anything. So a jump counts only as
// far as all the pieces ahead agree on it.
void MusicReader::follow_timestamps() {
  constexpr double kLeastJump = 0.018;   // Seconds: just under a packet of Opus, AAC or MP3.
  constexpr double kLongestOverlap = 1;  // A longer step back is a new clock, as in files that were put end to end.
  const auto [least, most] = std::ranges::minmax_element(ahead_, {}, &SoundPiece::lateness);
  const double jump = std::clamp(lateness_, least->lateness, most->lateness) - lateness_;
  if (std::abs(jump) < kLeastJump) return;
  lateness_ += jump;
  if (jump >= -kLongestOverlap && jump <= decoder_.longest_hole()) gap_ = std::llround(jump * rate_);
}

void MusicReader::set_rate(int rate) {
  if (rate == rate_) return;
  if (rate_ != 0) {
    // The resampler gives nothing at all until it has enough to fill its filter.
    if (decoded_count_ == 0) resample(std::vector<StereoSample>(32 + rate_ / 1000));
    resample({});
  }
  resampler_.reset();
  rate_ = rate;
  if (rate == 0) return;
  AVChannelLayout stereo{};
  av_channel_layout_default(&stereo, 2);
  SwrContext* context = nullptr;
  const int code = swr_alloc_set_opts2(&context, &stereo, AV_SAMPLE_FMT_FLT, kSampleRate, &stereo, AV_SAMPLE_FMT_FLT,
                                       rate, 0, nullptr);
  resampler_.reset(context);
  libav::check(code < 0 ? code : swr_init(context), "resample the music");
}

// With no samples, it takes what the resampler still holds.
void MusicReader::resample(std::span<const StereoSample> samples) {
  const int count = static_cast<int>(samples.size()), room = swr_get_out_samples(resampler_.get(), count);
  libav::check(room, "resample the music");
  const size_t before = decoded_.size();
  decoded_.resize(before + room);
  const auto* in = reinterpret_cast<const uint8_t*>(samples.data());
  auto* out = reinterpret_cast<uint8_t*>(decoded_.data() + before);
  const int made = room == 0 ? 0 : swr_convert(resampler_.get(), &out, room, samples.empty() ? nullptr : &in, count);
  libav::check(made, "resample the music");
  decoded_.resize(before + made);
  decoded_count_ += made;
}

}  // namespace plunge
