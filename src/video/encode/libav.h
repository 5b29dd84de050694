#pragma once

// Owners and error handling for libav. Only the sources of encode/ and music/ include this.

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
}

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

#include "video/encode/format.h"

namespace plunge::libav {

template <auto Free>
struct FreeWith {
  void operator()(auto* object) const { Free(&object); }
};
using CodecContext = std::unique_ptr<AVCodecContext, FreeWith<avcodec_free_context>>;
using Input = std::unique_ptr<AVFormatContext, FreeWith<avformat_close_input>>;
using Frame = std::unique_ptr<AVFrame, FreeWith<av_frame_free>>;
using Packet = std::unique_ptr<AVPacket, FreeWith<av_packet_free>>;

template <class Object>
Object* allocated(Object* object) {
  if (object == nullptr) throw std::bad_alloc();
  return object;
}
inline Frame new_frame() { return Frame(allocated(av_frame_alloc())); }
inline Packet new_packet() { return Packet(allocated(av_packet_alloc())); }

// Options as key=value, with spaces between.
class Options {
 public:
  explicit Options(std::string_view text);
  Options(const Options&) = delete;
  Options& operator=(const Options&) = delete;
  ~Options() { av_dict_free(&dictionary_); }
  AVDictionary** get() { return &dictionary_; }
  // After the call that takes them: throws if one was left over.
  void check_used() const;

 private:
  AVDictionary* dictionary_ = nullptr;
};

// What an error code means, with the last error that libav logged on this thread (see libav_log.h).
std::string describe(int code);
// Throws "cannot ACTION: why" if `code` is an error.
void check(int code, std::string_view action);

// Throws if this system's libavcodec lacks it.
CodecContext new_encoder(std::string_view name);
// Throws with all that libav logs about a failure.
void open_encoder(AVCodecContext& encoder, std::string_view options);
// Takes the next packet from an encoder, if it has one ready.
bool receive_packet(AVCodecContext& encoder, AVPacket& packet);

// A name that libav cannot take for a protocol, as it would a:b.mp4.
inline std::string url_of(const std::filesystem::path& path) { return "file:" + path.string(); }
// Opens a local file, and returns libav's error code.
int open_input(const std::filesystem::path& path, Input& input);

// Sets a video's size, pixel format and colour tags.
void describe_video(const VideoFormat& format, AVCodecParameters& parameters);

}  // namespace plunge::libav
