#include "video/encode/format.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "core/base/error.h"
#include "core/base/text.h"
#include "scene/model/choices.h"
#include "video/encode/codecs.h"
#include "video/encode/encoders.h"
#include "video/encode/frame_pattern.h"

namespace plunge {
namespace {

constexpr int64_t kMostPixels = int64_t{16384} * 8704;  // The top level of H.264, H.265 and AV1, four times over.
constexpr double kPngSeconds = 0.06;                    // For a megapixel.
// An encoder's time at each of x264's presets, over that at medium.
constexpr std::array kPresetTimes = {0.12, 0.25, 0.4, 0.65, 0.85, 1.0, 1.7, 3.5, 7.0, 25.0};

double megapixels(Size size) { return static_cast<double>(size.area()) / 1e6; }

bool holds(const ContainerTraits& container, Codec codec) { return std::ranges::count(container.codecs, codec) > 0; }

// The extensions of the containers that hold a codec, or of all.
std::string extensions_for(std::optional<Codec> codec) {
  std::string list;
  for (const ContainerTraits& container : all_containers())
    if (!codec || holds(container, *codec)) list += fmt::format("{}{}", list.empty() ? "" : ", ", container.extension);
  return list;
}

const ContainerTraits& container_for(const std::filesystem::path& output) {
  if (output == "-") return traits_of(Container::kY4m);
  const std::string extension = lower_case(output.extension().native());
  for (const ContainerTraits& container : all_containers())
    if (container.extension == extension) return container;
  const std::string fault = extension.empty() ? "it has no extension" : fmt::format("{} is not a container", extension);
  throw InputError(fmt::format("{}: {}; plunge writes {}", output.string(), fault, extensions_for(std::nullopt)));
}

std::optional<Codec> codec_for(const std::filesystem::path& output, const ContainerTraits& container,
                               std::optional<Codec> named) {
  if (container.codecs.empty()) return std::nullopt;
  // A container with a single codec leaves nothing to choose, so any scene can also be made into a GIF.
  if (!named || container.codecs.size() == 1) return container.codecs.front();
  if (holds(container, *named)) return named;
  throw InputError(fmt::format("{}: {} cannot hold the scene's video.codec, {}; change the codec, or write {}",
                               output.string(), container.extension, traits_of(named).name, extensions_for(named)));
}

void check_size(const VideoSettings& video, const CodecTraits& codec) {
  const Size size = video.size;
  const auto refuse = [&](const std::string& need) {
    throw InputError(fmt::format("{}the size is {}x{}, but {} needs {}", video.size_place, size.width, size.height,
                                 codec.name, need));
  };
  if (size.width < codec.least.width || size.height < codec.least.height)
    refuse(fmt::format("at least {}x{}", codec.least.width, codec.least.height));
  if (size.width > codec.most.width || size.height > codec.most.height || size.area() > kMostPixels)
    refuse(fmt::format("at most {}x{}, and {} pixels in all", codec.most.width, codec.most.height, kMostPixels));
  const bool halves_height = codec.layout == PixelLayout::kYuv420 || codec.layout == PixelLayout::kYuv420Deep;
  const bool halves_width = halves_height || codec.layout == PixelLayout::kYuv422Deep;
  const Size even{size.width + (halves_width ? size.width % 2 : 0),
                  size.height + (halves_height ? size.height % 2 : 0)};
  if (even != size)
    refuse(fmt::format("an even width{}; try {}x{}", halves_height ? " and height" : "", even.width, even.height));
}

double crf_for(const CodecTraits& codec, const VideoSettings& video) {
  const std::optional<double> named = video.crf;
  if (!named || codec.most_crf == 0) return codec.usual_crf;
  if (*named >= codec.least_crf && *named <= codec.most_crf) return *named;
  throw InputError(fmt::format("{}the crf is {}, but {} takes {} to {}", video.crf_place, *named, codec.name,
                               codec.least_crf, codec.most_crf));
}

const EncoderTraits& encoder_for(const CodecTraits& codec, const VideoSettings& video) {
  // As with the codec, any scene can also be made into a GIF or raw frames.
  const bool chosen = codec.codec && codec.codec != Codec::kGif;
  if (const EncoderTraits* encoder = find_encoder(codec.codec, chosen ? video.encoder : Encoder::kSoftware))
    return *encoder;
  std::vector<std::string_view> codecs;
  for (const EncoderTraits& other : all_encoders())
    if (other.kind == video.encoder) codecs.push_back(traits_of(other.codec).name);
  throw InputError(fmt::format("{}{} cannot encode {}; set video.codec to one of {}, or use the software encoder",
                               video.encoder_place, name_in(kEncoderChoices, video.encoder), codec.name,
                               joined(codecs, ", ")));
}

void check_limits(const VideoSettings& video, const EncoderTraits& encoder, std::string_view preset) {
  if (encoder.most_fps > 0 && video.fps.per_second() > encoder.most_fps) {
    throw InputError(fmt::format("{}the film has {:g} frames a second, but {} takes at most {:g}", video.fps_place,
                                 video.fps.per_second(), encoder.name, encoder.most_fps));
  }
  if (encoder.most_pixels_when_slow > 0 && video.size.area() > encoder.most_pixels_when_slow && preset != kAutoPreset &&
      preset_rank(preset) > preset_rank("medium")) {
    throw InputError(fmt::format("{}the preset is {}, but above {} pixels a frame {} takes none slower than medium",
                                 video.preset_place, preset, encoder.most_pixels_when_slow, encoder.name));
  }
}

}  // namespace

PixelLayout VideoFormat::layout() const {
  return container == Container::kPngFrames ? PixelLayout::kRgb : traits_of(codec).layout;
}

bool VideoFormat::holds_sound() const { return !traits_of(container).sound_encoder.empty(); }

bool VideoFormat::holds_metadata() const { return codec.has_value(); }

double VideoFormat::seconds_per_frame() const {
  if (container == Container::kPngFrames) return kPngSeconds * megapixels(size);
  const EncoderTraits& traits = encoder_of(*this);
  const double medium = traits.seconds * megapixels(size);
  if (preset.empty() || traits.is_hardware()) return medium;
  return medium * (preset == kAutoPreset ? traits.tuning.time : kPresetTimes[preset_rank(preset)]);
}

int64_t VideoFormat::encoder_memory() const {
  return static_cast<int64_t>(encoder_of(*this).memory * megapixels(size));
}

// Older drivers for NVIDIA's consumer cards allow three sessions, and more would not make any card faster.
int VideoFormat::most_encoders() const { return encoder == Encoder::kSoftware ? std::numeric_limits<int>::max() : 3; }

void VideoFormat::hash_into(Hasher& hasher) const {
  hasher.add(container == Container::kPngFrames ? "png" : traits_of(codec).name, size.width, size.height);
  hasher.add(fps.numerator, fps.denominator, crf, preset);
  // A named preset of a software encoder says it all.
  if (preset == kAutoPreset || encoder != Encoder::kSoftware)
    hasher.add(encoder_of(*this).name, encoder_options(encoder_of(*this), *this));
}

VideoFormat video_format(const std::filesystem::path& output, const VideoSettings& video) {
  const ContainerTraits& container = container_for(output);
  VideoFormat format{.container = container.container,
                     .codec = codec_for(output, container, video.codec),
                     .size = video.size,
                     .fps = video.fps};
  if (format.container == Container::kPngFrames) {
    const FramePattern checked(output);
    return format;
  }
  const CodecTraits& codec = traits_of(format.codec);
  check_size(video, codec);
  format.crf = crf_for(codec, video);
  const EncoderTraits& encoder = encoder_for(codec, video);
  format.encoder = encoder.kind;
  if (!encoder.speed_option.empty()) {
    format.preset = video.preset.value_or(std::string(kAutoPreset));
    if (format.preset != kAutoPreset) preset_rank(format.preset);
  }
  check_limits(video, encoder, format.preset);
  return format;
}

std::string usual_extension(const VideoSettings& video) {
  return std::string(traits_of(video.codec.value_or(Codec::kH264)).extension);
}

}  // namespace plunge
