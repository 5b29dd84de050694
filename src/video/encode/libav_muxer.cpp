#include <fmt/format.h>

#include <cstring>

#include "video/encode/codecs.h"
#include "video/encode/encoders.h"
#include "video/encode/libav.h"
#include "video/encode/muxer.h"
#include "video/encode/soundtrack.h"

namespace plunge {
namespace {

struct CloseOutput {
  void operator()(AVFormatContext* context) const {
    avio_closep(&context->pb);
    avformat_free_context(context);
  }
};

class LibavMuxer : public Muxer {
 public:
  LibavMuxer(AtomicFile& file, const Movie& movie) : movie_(movie), action_("write " + movie.name) {
    const ContainerTraits& container = traits_of(movie.format.container);
    const std::string url = libav::url_of(file.temporary_path());
    AVFormatContext* context = nullptr;
    check(avformat_alloc_output_context2(&context, nullptr, std::string(container.muxer).c_str(), url.c_str()));
    context_.reset(context);
    context->flags |= AVFMT_FLAG_BITEXACT;  // No date, and no random identifiers.
    add_video_stream();
    if (movie.extras.music) add_sound_stream(*movie.extras.music);
    set_text("comment", movie.extras.scene);
    set_text(kFingerprintKey, movie.extras.fingerprint);
    set_text(kFramesKey,
             fmt::format("{} at {}/{}", movie.frames, movie.format.fps.numerator, movie.format.fps.denominator));
    check(avio_open(&context->pb, url.c_str(), AVIO_FLAG_WRITE));
    libav::Options options(container.options);
    check(avformat_write_header(context, options.get()));
    options.check_used();
  }

  void add(const CodedFrame& frame, int64_t heard) override {
    check(av_new_packet(packet_.get(), static_cast<int>(frame.bytes.size())));
    std::memcpy(packet_->data, frame.bytes.data(), frame.bytes.size());
    packet_->flags = frame.key ? AV_PKT_FLAG_KEY : 0;
    packet_->pts = frame.index;
    // The encoders' own decoding times start afresh in each segment, and could run backward at a join.
    packet_->dts = written_++ - encoder_of(movie_.format).reorder_delay;
    packet_->duration = 1;
    write(*video_, av_inv_q(video_->avg_frame_rate));
    if (!soundtrack_) return;
    soundtrack_->add_frame(heard);
    write_sound();
  }

  void finish() override {
    if (soundtrack_) {
      soundtrack_->finish();
      write_sound();
    }
    check(av_write_trailer(context_.get()));
    check(avio_closep(&context_->pb));
  }

 private:
  void check(int code) const { libav::check(code, action_); }

  void set_text(const char* key, const std::string& text) {
    if (!text.empty()) check(av_dict_set(&context_->metadata, key, text.c_str(), 0));
  }

  void add_video_stream() {
    video_ = libav::allocated(avformat_new_stream(context_.get(), nullptr));
    video_->avg_frame_rate = {movie_.format.fps.numerator, movie_.format.fps.denominator};
    video_->time_base = av_inv_q(video_->avg_frame_rate);
    video_->sample_aspect_ratio = {1, 1};
    AVCodecParameters& parameters = *video_->codecpar;
    libav::describe_video(movie_.format, parameters);
    const std::string_view tag = traits_of(movie_.format.codec).tag;
    if (!tag.empty()) std::memcpy(&parameters.codec_tag, tag.data(), sizeof parameters.codec_tag);
    if (movie_.extradata.empty()) return;
    parameters.extradata_size = static_cast<int>(movie_.extradata.size());
    parameters.extradata =
        static_cast<uint8_t*>(libav::allocated(av_mallocz(movie_.extradata.size() + AV_INPUT_BUFFER_PADDING_SIZE)));
    std::ranges::copy(movie_.extradata, parameters.extradata);
  }

  void add_sound_stream(const Music& music) {
    soundtrack_ = std::make_unique<Soundtrack>(music, movie_.format, movie_.extras.film_frames);
    sound_ = libav::allocated(avformat_new_stream(context_.get(), nullptr));
    sound_->time_base = soundtrack_->encoder().time_base;
    soundtrack_->describe(*sound_->codecpar);
  }

  void write_sound() {
    while (soundtrack_->next_packet(*packet_)) write(*sound_, soundtrack_->encoder().time_base);
  }

  void write(const AVStream& stream, AVRational time_base) {
    packet_->stream_index = stream.index;
    av_packet_rescale_ts(packet_.get(), time_base, stream.time_base);
    check(av_interleaved_write_frame(context_.get(), packet_.get()));
  }

  const Movie& movie_;
  std::string action_;
  std::unique_ptr<AVFormatContext, CloseOutput> context_;
  AVStream *video_ = nullptr, *sound_ = nullptr;
  std::unique_ptr<Soundtrack> soundtrack_;
  libav::Packet packet_ = libav::new_packet();
  int64_t written_ = 0;
};

}  // namespace

std::unique_ptr<Muxer> new_libav_muxer(AtomicFile& file, const Movie& movie) {
  return std::make_unique<LibavMuxer>(file, movie);
}

}  // namespace plunge
