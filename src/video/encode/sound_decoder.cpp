#include "video/encode/sound_decoder.h"

extern "C" {
#include <libavutil/avstring.h>
}

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "core/base/error.h"

namespace plunge {
namespace {

// For other containers libav makes timestamps up, and they go astray where the rate or the size of packets changes.
bool stores_timestamps(const AVInputFormat& format) {
  return av_match_list(format.name, "asf,concat,dash,flac,flv,hls,matroska,mov,mpeg,mpegts,nut,ogg", ',') != 0;
}

double seconds_of(int64_t ticks, const AVStream& stream) {
  return static_cast<double>(ticks) * av_q2d(stream.time_base);
}

// A file plays from its first sound, whatever its timestamp, unless it is a video whose picture starts before that.
double silence_before(const AVStream& sound, const AVFormatContext& input) {
  double seconds = 0;
  for (const AVStream* other : std::span(input.streams, input.nb_streams)) {
    if (other->codecpar->codec_type == AVMEDIA_TYPE_VIDEO && (other->disposition & AV_DISPOSITION_ATTACHED_PIC) == 0 &&
        other->start_time != AV_NOPTS_VALUE && sound.start_time != AV_NOPTS_VALUE)
      seconds = std::max(seconds, seconds_of(sound.start_time, sound) - seconds_of(other->start_time, *other));
  }
  return seconds;
}

}  // namespace

SoundDecoder::SoundDecoder(const std::filesystem::path& file) {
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
  const int index = av_find_best_stream(input_.get(), AVMEDIA_TYPE_AUDIO, -1, -1, &codec, 0);
  if (index == AVERROR_STREAM_NOT_FOUND) refuse("it has no sound");
  check(index);
  stream_ = input_->streams[index];
  stamped_ = stores_timestamps(*input_->iformat);
  decoder_.reset(libav::allocated(avcodec_alloc_context3(codec)));
  check(avcodec_parameters_to_context(decoder_.get(), stream_->codecpar));
  decoder_->pkt_timebase = stream_->time_base;
  check(avcodec_open2(decoder_.get(), codec, nullptr));
}

double SoundDecoder::stated_seconds() const {
  if (input_->duration_estimation_method != AVFMT_DURATION_FROM_STREAM || input_->duration <= 0) return 0;
  // Some containers count it from timestamp 0.
  return static_cast<double>(std::max<int64_t>(input_->duration - std::max<int64_t>(input_->start_time, 0), 0)) /
         AV_TIME_BASE;
}

// FFmpeg's own limit, for the containers of broadcasts.
double SoundDecoder::longest_hole() const { return (input_->iformat->flags & AVFMT_TS_DISCONT) != 0 ? 10 : 3600; }

std::optional<SoundPiece> SoundDecoder::next() {
  do {
    if (!decode_frame()) return std::nullopt;
  } while (frame_->nb_samples <= 0 || frame_->sample_rate <= 0 || frame_->ch_layout.nb_channels <= 0);
  // Where timestamps count samples, as Ogg's do, libav goes on reading them at the first rate.
  if (rate_ != 0 && rate_ != frame_->sample_rate && stream_->time_base.den == rate_) stamped_ = false;
  rate_ = frame_->sample_rate;
  if (stamped_ && frame_->pts != AV_NOPTS_VALUE) {
    const double stamp = seconds_of(frame_->pts, *stream_);
    if (!origin_) origin_ = stamp - played_ - silence_before(*stream_, *input_);
    lateness_ = stamp - *origin_ - played_;
  }
  played_ += static_cast<double>(frame_->nb_samples) / frame_->sample_rate;
  return SoundPiece{frame_->sample_rate, downmix(*frame_), lateness_};
}

bool SoundDecoder::decode_frame() {
  for (bool draining = false;;) {
    const int code = avcodec_receive_frame(decoder_.get(), frame_.get());
    if (code >= 0) return true;
    if (code == AVERROR_EOF || draining) return false;
    draining = !read_packet();
    const bool damaged = avcodec_send_packet(decoder_.get(), draining ? nullptr : packet_.get()) < 0;
    if (damaged && played_ > 0) lateness_ += seconds_of(packet_->duration, *stream_);
  }
}

bool SoundDecoder::read_packet() {
  constexpr int kMostFailures = 1000;  // A container can find its feet again after damage, or may fail for ever.
  for (int failures = 0; failures < kMostFailures;) {
    av_packet_unref(packet_.get());
    const int code = av_read_frame(input_.get(), packet_.get());
    if (code == AVERROR_EOF) break;
    if (code < 0) {
      ++failures;
    } else if (packet_->stream_index == stream_->index && packet_->size > 0) {
      return true;
    }
  }
  return false;
}

}  // namespace plunge
