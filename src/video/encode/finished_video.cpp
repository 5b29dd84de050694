// Reading back a video that plunge has joined.
#include <sstream>

#include "video/encode/codecs.h"
#include "video/encode/libav.h"
#include "video/encode/muxer.h"

namespace plunge {
namespace {

// The number of frames in a video, found from its last key frame and the whole packets that follow.
int64_t count_frames(AVFormatContext& input, AVRational fps) {
  av_seek_frame(&input, -1, input.duration, AVSEEK_FLAG_BACKWARD);  // If it fails, all are read.
  const libav::Packet packet = libav::new_packet();
  int64_t count = 0;
  for (; av_read_frame(&input, packet.get()) >= 0; av_packet_unref(packet.get())) {
    if ((packet->flags & AV_PKT_FLAG_CORRUPT) != 0) return 0;
    if (packet->stream_index != 0) continue;
    if ((packet->flags & AV_PKT_FLAG_KEY) != 0)
      count = av_rescale_q(packet->pts, input.streams[0]->time_base, av_inv_q(fps));
    ++count;
  }
  return count;
}

std::optional<std::string> read_libav_fingerprint(const std::filesystem::path& video) {
  libav::Input input;
  if (libav::open_input(video, input) < 0 || input->nb_streams == 0) return std::nullopt;
  const AVDictionaryEntry* fingerprint = av_dict_get(input->metadata, kFingerprintKey, nullptr, 0);
  const AVDictionaryEntry* frames = av_dict_get(input->metadata, kFramesKey, nullptr, 0);
  if (fingerprint == nullptr || frames == nullptr) return std::nullopt;
  const std::string text = fingerprint->value;
  int64_t count = 0;
  AVRational fps{};
  std::string at;
  char slash = 0;
  std::istringstream(frames->value) >> count >> at >> fps.num >> slash >> fps.den;
  return fps.num > 0 && fps.den > 0 && count_frames(*input, fps) == count ? std::optional(text) : std::nullopt;
}

bool has_format(const AVCodecParameters& stream, const VideoFormat& format) {
  return Size{stream.width, stream.height} == format.size &&
         avcodec_get_name(stream.codec_id) == traits_of(format.codec).libav_name;
}

}  // namespace

std::optional<std::string> read_fingerprint(const std::filesystem::path& video) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(video, error)) return std::nullopt;
  const std::optional<std::string> of_gif = read_gif_fingerprint(video);
  return of_gif ? of_gif : read_libav_fingerprint(video);
}

bool replace_extras(const std::filesystem::path& video, const VideoFormat& format, Range frames,
                    const VideoExtras& extras, const Task& task) {
  libav::Input input;
  if (libav::open_input(video, input) < 0 || input->nb_streams == 0) return false;
  const AVStream& stream = *input->streams[0];
  if (!has_format(*stream.codecpar, format)) return false;
  const uint8_t* const extradata = stream.codecpar->extradata;
  const Movie movie{video, format, extras, {extradata, extradata + stream.codecpar->extradata_size}, frames.size()};
  AtomicFile file(video);
  const std::unique_ptr<Muxer> muxer = new_libav_muxer(file, movie);
  int64_t written = 0, start = 0;
  for (const libav::Packet packet = libav::new_packet(); av_read_frame(input.get(), packet.get()) >= 0;
       av_packet_unref(packet.get())) {
    task.check();
    if (packet->stream_index != 0) continue;
    if ((packet->flags & AV_PKT_FLAG_CORRUPT) != 0 || packet->pts == AV_NOPTS_VALUE) return false;
    if (written == 0) start = packet->pts;  // The sound's delay may have moved it.
    const int64_t index =
        av_rescale_q(packet->pts - start, stream.time_base, {format.fps.denominator, format.fps.numerator});
    if (index < 0 || std::max(index, written) >= movie.frames) return false;
    const std::string_view bytes(reinterpret_cast<const char*>(packet->data), packet->size);
    muxer->add({index, (packet->flags & AV_PKT_FLAG_KEY) != 0, bytes}, frames.first + written);
    task.report("changing the sound", static_cast<double>(++written) / static_cast<double>(movie.frames));
  }
  if (written != movie.frames) return false;
  muxer->finish();
  input.reset();
  file.commit();
  return true;
}

}  // namespace plunge
