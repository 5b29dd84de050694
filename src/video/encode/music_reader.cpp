#include "video/encode/music_reader.h"

extern "C" {
#include <libavutil/opt.h>
}

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "core/base/error.h"

namespace plunge {

void describe_stereo(AVFrame& frame, AVSampleFormat format) {
  frame.format = format;
  frame.sample_rate = kSampleRate;
  av_channel_layout_default(&frame.ch_layout, 2);
}

MusicReader::MusicReader(const std::filesystem::path& file) : resampler_(libav::allocated(swr_alloc())) {
  const auto refuse = [&](std::string_view why) {
    throw InputError(fmt::format("{}: cannot use it as music: {}", file.string(), why));
  };
  const auto check = [&](int code) {
    if (code < 0) refuse(libav::describe(code));
  };
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) refuse(error ? error.message() : "it is not a plain file");
  check(libav::open_input(file, input_));
  check(avformat_find_stream_info(input_.get(), nullptr));
  const AVCodec* codec = nullptr;
  stream_ = av_find_best_stream(input_.get(), AVMEDIA_TYPE_AUDIO, -1, -1, &codec, 0);
  if (stream_ == AVERROR_STREAM_NOT_FOUND) refuse("it has no sound");
  check(stream_);
  decoder_.reset(libav::allocated(avcodec_alloc_context3(codec)));
  check(avcodec_parameters_to_context(decoder_.get(), input_->streams[stream_]->codecpar));
  decoder_->pkt_timebase = input_->streams[stream_]->time_base;
  check(avcodec_open2(decoder_.get(), codec, nullptr));
  av_opt_set_double(resampler_.get(), "rematrix_maxval", 1, 0);  // Surround sound is mixed down without clipping.
}

double MusicReader::seconds() const {
  return static_cast<double>(std::max<int64_t>(input_->duration, 0)) / AV_TIME_BASE;
}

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
  while (taken_ == decoded_.size() && !ended_) {
    ended_ = !decode_frame();
    if (!ended_ || swr_is_initialized(resampler_.get()) != 0) resample(ended_ ? nullptr : frame_.get());
  }
  return taken_ < decoded_.size();
}

// A damaged packet is passed over, as players do.
bool MusicReader::decode_frame() {
  bool draining = false;
  for (;;) {
    const int code = avcodec_receive_frame(decoder_.get(), frame_.get());
    if (code >= 0) break;
    if (code == AVERROR_EOF || draining) return false;
    draining = av_read_frame(input_.get(), packet_.get()) < 0;
    if (draining || packet_->stream_index == stream_)
      avcodec_send_packet(decoder_.get(), draining ? nullptr : packet_.get());
    av_packet_unref(packet_.get());
  }
  if (frame_->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC)
    av_channel_layout_default(&frame_->ch_layout, frame_->ch_layout.nb_channels);
  return true;
}

// A null frame takes what the resampler still holds.
void MusicReader::resample(const AVFrame* frame) {
  const libav::Frame stereo = libav::new_frame();
  describe_stereo(*stereo, AV_SAMPLE_FMT_FLT);
  const bool mono = frame != nullptr && frame->ch_layout.nb_channels == 1;  // It would otherwise lose 3 dB.
  av_opt_set_double(resampler_.get(), "rematrix_volume", mono ? std::numbers::sqrt2 : 1, 0);
  int code = swr_convert_frame(resampler_.get(), stereo.get(), frame);
  if (code == AVERROR_INPUT_CHANGED) {  // Files that were put end to end.
    swr_close(resampler_.get());
    code = swr_convert_frame(resampler_.get(), stereo.get(), frame);
  }
  libav::check(code, "resample the music");
  const auto* samples = reinterpret_cast<const StereoSample*>(stereo->data[0]);
  decoded_.assign(samples, samples + stereo->nb_samples);
  taken_ = 0;
}

}  // namespace plunge
