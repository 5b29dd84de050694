#include "video/encode/soundtrack.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstring>
#include <numbers>

#include "video/encode/codecs.h"

namespace plunge {
namespace {

constexpr int64_t kAacBitRate = 384'000;  // What YouTube asks for.
constexpr int64_t kOpusBitRate = 256'000;
constexpr size_t kUsualBlock = 1024;  // Samples, for an encoder that takes any number.

libav::CodecContext open_sound_encoder(Container container) {
  libav::CodecContext context = libav::new_encoder(traits_of(container).sound_encoder);
  const bool lossy = context->codec_id == AV_CODEC_ID_AAC || context->codec_id == AV_CODEC_ID_OPUS;
  if (lossy) context->bit_rate = context->codec_id == AV_CODEC_ID_AAC ? kAacBitRate : kOpusBitRate;
  const AVSampleFormat floats = context->codec_id == AV_CODEC_ID_AAC ? AV_SAMPLE_FMT_FLTP : AV_SAMPLE_FMT_FLT;
  context->sample_fmt = lossy ? floats : AV_SAMPLE_FMT_S32;
  context->sample_rate = kSampleRate;
  context->time_base = {1, kSampleRate};
  av_channel_layout_default(&context->ch_layout, 2);
  libav::check(avcodec_open2(context.get(), nullptr, nullptr), "start the sound encoder");
  return context;
}

void describe_stereo(AVFrame& frame, AVSampleFormat format) {
  frame.format = format;
  frame.sample_rate = kSampleRate;
  av_channel_layout_default(&frame.ch_layout, 2);
}

// Half a cosine, from silence at the edge to full level `fade` seconds inside it.
double fade_gain(int64_t samples_inside, double fade) {
  const double seconds = static_cast<double>(samples_inside) / kSampleRate;
  return seconds >= fade ? 1 : (1 - std::cos(std::numbers::pi * seconds / fade)) / 2;
}

}  // namespace

Soundtrack::Soundtrack(Music music, const VideoFormat& format, int64_t film_frames)
    : music_(std::move(music)),
      fps_(format.fps),
      film_samples_(first_sample_of(film_frames)),
      encoder_(open_sound_encoder(format.container)),
      to_encoder_format_(libav::allocated(swr_alloc())),
      to_drop_(encoder_->codec_id == AV_CODEC_ID_OPUS ? encoder_->initial_padding : 0),
      encoded_(to_drop_) {}

// Opus starts with 6.5 ms that players are told to drop, but they and FFmpeg's releases disagree on what that does to
// the times. So that silence is played, in place of the start of the music, and the stream declares no delay.
void Soundtrack::describe(AVCodecParameters& parameters) const {
  libav::check(avcodec_parameters_from_context(&parameters, encoder_.get()), "set up the sound");
  if (parameters.codec_id != AV_CODEC_ID_OPUS) return;
  constexpr int kPreSkipAt = 10;  // Two bytes of the header in RFC 7845, section 5.1.
  assert(parameters.extradata_size >= kPreSkipAt + 2);
  std::memset(parameters.extradata + kPreSkipAt, 0, 2);
  parameters.initial_padding = 0;
}

int64_t Soundtrack::first_sample_of(int64_t frame) const {
  return av_rescale(frame, int64_t{kSampleRate} * fps_.denominator, fps_.numerator);
}

float Soundtrack::gain_at(int64_t sample) const {
  return static_cast<float>(fade_gain(sample, music_.fade_in) * fade_gain(film_samples_ - sample, music_.fade_out));
}

void Soundtrack::add_frame(int64_t frame) {
  Range samples{first_sample_of(frame), first_sample_of(frame + 1)};
  const int64_t dropped = std::min(to_drop_, samples.size());
  samples.first += dropped;
  to_drop_ -= dropped;
  const int64_t in_file = samples.first + std::llround(music_.start * kSampleRate);
  if (!reader_ || reader_->position() > in_file) reader_.emplace(music_.file);
  reader_->skip_to(in_file);
  pending_.resize(pending_.size() + samples.size());
  const std::span<StereoSample> added = std::span(pending_).last(samples.size());
  reader_->read(added);
  for (int64_t i = 0; i < samples.size(); ++i) {
    const float gain = gain_at(samples.first + i);
    for (float& channel : added[i]) channel *= gain;
  }
}

bool Soundtrack::next_packet(AVPacket& packet) {
  const size_t block = encoder_->frame_size > 0 ? encoder_->frame_size : kUsualBlock;
  while (!libav::receive_packet(*encoder_, packet)) {
    if (drained_ || (pending_.size() < block && !finished_)) return false;
    drained_ = pending_.empty();
    if (drained_) {
      libav::check(avcodec_send_frame(encoder_.get(), nullptr), "encode the music");
    } else {
      encode(std::min(block, pending_.size()));
    }
  }
  return true;
}

void Soundtrack::encode(size_t count) {
  const libav::Frame floats = libav::new_frame(), frame = libav::new_frame();
  describe_stereo(*floats, AV_SAMPLE_FMT_FLT);
  describe_stereo(*frame, encoder_->sample_fmt);
  floats->nb_samples = static_cast<int>(count);
  libav::check(av_frame_get_buffer(floats.get(), 0), "encode the music");
  std::memcpy(floats->data[0], pending_.data(), count * sizeof(StereoSample));
  pending_.erase(pending_.begin(), pending_.begin() + floats->nb_samples);
  libav::check(swr_convert_frame(to_encoder_format_.get(), frame.get(), floats.get()), "encode the music");
  frame->pts = encoded_;
  encoded_ += floats->nb_samples;
  libav::check(avcodec_send_frame(encoder_.get(), frame.get()), "encode the music");
}

}  // namespace plunge
