#include "video/encode/libav.h"

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <new>
#include <stdexcept>
#include <utility>

#include "video/encode/codecs.h"
#include "video/encode/libav_log.h"

namespace plunge::libav {
namespace {

constexpr size_t kLongestLog = 600;
// What libav has logged on this thread: the last error, and the warnings and errors since an encoder was last opened.
thread_local std::string last_error, whole_log;

void keep_message(void* /*source*/, int level, const char* format, va_list arguments) {
  if (level > AV_LOG_WARNING) return;
  std::array<char, 256> buffer{};
  std::vsnprintf(buffer.data(), buffer.size(), format, arguments);
  std::string line = buffer.data();
  line.erase(line.find_last_not_of(".\n") + 1);
  if (whole_log.size() < kLongestLog && whole_log.find(line) == std::string::npos)
    whole_log += (whole_log.empty() ? "" : "; ") + line;
  if (level <= AV_LOG_ERROR) last_error = std::move(line);
}

AVPixelFormat pixel_format(PixelLayout layout) {
  switch (layout) {
    case PixelLayout::kYuv420:
      return AV_PIX_FMT_YUV420P;
    case PixelLayout::kYuv420Deep:
      return AV_PIX_FMT_YUV420P10;
    case PixelLayout::kYuv422Deep:
      return AV_PIX_FMT_YUV422P10;
    case PixelLayout::kGbrDeep:
      return AV_PIX_FMT_GBRP10;
    case PixelLayout::kIndexed:
      return AV_PIX_FMT_PAL8;
    case PixelLayout::kRgb:
      return AV_PIX_FMT_RGB24;
    case PixelLayout::kRgbDeep:
      return AV_PIX_FMT_RGB48BE;
  }
  return AV_PIX_FMT_NONE;
}

const AVCodec* encoder_named(std::string_view name) {
  const AVCodec* codec = avcodec_find_encoder_by_name(std::string(name).c_str());
  if (codec == nullptr) throw std::runtime_error(fmt::format("this system's libavcodec has no {} encoder", name));
  return codec;
}

// x264 and its like give one code for every failure, so only errno tells that it was an allocation.
void check_memory(int code) {
  if (code == AVERROR(ENOMEM) || (code < 0 && errno == ENOMEM)) throw std::bad_alloc();
}

}  // namespace

Options::Options(std::string_view text) {
  check(av_dict_parse_string(&dictionary_, std::string(text).c_str(), "=", " ", 0), "set libav's options");
}

void Options::check_used() const {
  if (const AVDictionaryEntry* entry = av_dict_get(dictionary_, "", nullptr, AV_DICT_IGNORE_SUFFIX))
    throw std::runtime_error(fmt::format("this system's libav does not know the option {}", entry->key));
}

std::string describe(int code) {
  std::array<char, AV_ERROR_MAX_STRING_SIZE> meaning{};
  av_strerror(code, meaning.data(), meaning.size());
  const std::string logged = std::exchange(last_error, {});
  if (code == AVERROR(ENOSPC) || code == AVERROR(EDQUOT)) return fmt::format("the disk is full: {}", meaning.data());
  return logged.empty() ? meaning.data() : fmt::format("{} ({})", meaning.data(), logged);
}

void check(int code, std::string_view action) {
  check_memory(code);
  if (code < 0) throw std::runtime_error(fmt::format("cannot {}: {}", action, describe(code)));
}

CodecContext new_encoder(std::string_view name) {
  CodecContext context(allocated(avcodec_alloc_context3(encoder_named(name))));
  context->flags |= AV_CODEC_FLAG_GLOBAL_HEADER | AV_CODEC_FLAG_BITEXACT;
  return context;
}

void open_encoder(AVCodecContext& encoder, std::string_view options) {
  const std::string name = encoder.codec->name;  // A failure forgets it.
  const bool is_hardware = (encoder.codec->capabilities & (AV_CODEC_CAP_HARDWARE | AV_CODEC_CAP_HYBRID)) != 0;
  Options parsed(options);
  whole_log.clear();
  errno = 0;
  const int code = avcodec_open2(&encoder, nullptr, parsed.get());
  // Some drivers report their limit on sessions as a lack of memory.
  if (!is_hardware) check_memory(code);
  // The cause often comes first, or as a warning, and the last error only says that it all failed.
  if (code < 0) {
    const std::string meaning = describe(code);
    const bool may_be_busy = code == AVERROR(ENOMEM) || whole_log.find("OpenEncodeSession") != std::string::npos;
    throw std::runtime_error(fmt::format(
        "cannot start the {} encoder: {}{}", name, whole_log.empty() ? meaning : whole_log,
        may_be_busy ? "; the card may be at its limit of sessions, which all programs and shards on a machine share"
                    : ""));
  }
  parsed.check_used();
}

bool receive_packet(AVCodecContext& encoder, AVPacket& packet) {
  const int code = avcodec_receive_packet(&encoder, &packet);
  if (code == AVERROR(EAGAIN) || code == AVERROR_EOF) return false;
  check(code, "encode");
  return true;
}

int open_input(const std::filesystem::path& path, Input& input) {
  Options options("protocol_whitelist=file");  // A playlist must not reach for the network.
  AVFormatContext* context = nullptr;
  const int code = avformat_open_input(&context, url_of(path).c_str(), nullptr, options.get());
  input.reset(context);
  return code;
}

void describe_video(const VideoFormat& format, AVCodecParameters& parameters) {
  const bool rgb = format.layout() == PixelLayout::kGbrDeep || format.layout() == PixelLayout::kIndexed;
  parameters.codec_type = AVMEDIA_TYPE_VIDEO;
  parameters.codec_id = avcodec_descriptor_get_by_name(std::string(traits_of(format.codec).libav_name).c_str())->id;
  parameters.width = format.size.width;
  parameters.height = format.size.height;
  parameters.format = pixel_format(format.layout());
  parameters.sample_aspect_ratio = {1, 1};
  parameters.field_order = AV_FIELD_PROGRESSIVE;
  parameters.color_primaries = AVCOL_PRI_BT709;
  // Players show BT.709 video with the screen's own curve, which is sRGB's; many ignore or mishandle an sRGB tag.
  parameters.color_trc = rgb ? AVCOL_TRC_IEC61966_2_1 : AVCOL_TRC_BT709;
  parameters.color_space = rgb ? AVCOL_SPC_RGB : AVCOL_SPC_BT709;
  parameters.color_range = rgb ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  // AV1 has no way to say that chroma is centred.
  if (!rgb && format.codec != Codec::kAv1) parameters.chroma_location = AVCHROMA_LOC_CENTER;
}

}  // namespace plunge::libav

void plunge::capture_libav_log() { av_log_set_callback(libav::keep_message); }
