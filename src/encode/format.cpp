#include "encode/format.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/error.h"
#include "base/text.h"
#include "encode/codecs.h"
#include "encode/frame_pattern.h"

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

}  // namespace

PixelLayout VideoFormat::layout() const {
  return container == Container::kPngFrames ? PixelLayout::kRgb : traits_of(codec).layout;
}

bool VideoFormat::holds_sound() const { return !traits_of(container).sound_encoder.empty(); }

bool VideoFormat::holds_metadata() const { return codec.has_value(); }

double VideoFormat::seconds_per_frame() const {
  const double medium = container == Container::kPngFrames ? kPngSeconds : traits_of(codec).seconds;
  return medium * (preset.empty() ? 1 : kPresetTimes[preset_rank(preset)]) * megapixels(size);
}

int64_t VideoFormat::encoder_memory() const { return static_cast<int64_t>(traits_of(codec).memory * megapixels(size)); }

void VideoFormat::hash_into(Hasher& hasher) const {
  hasher.add(container == Container::kPngFrames ? "png" : traits_of(codec).name, size.width, size.height);
  hasher.add(fps.numerator, fps.denominator, crf, preset);
}

VideoFormat video_format(const std::filesystem::path& output, const VideoSettings& video) {
  const ContainerTraits& container = container_for(output);
  VideoFormat format{container.container, codec_for(output, container, video.codec), video.size, video.fps};
  if (format.container == Container::kPngFrames) {
    const FramePattern checked(output);
    return format;
  }
  const CodecTraits& codec = traits_of(format.codec);
  check_size(video, codec);
  format.crf = crf_for(codec, video);
  if (!codec.speed_option.empty()) {
    format.preset = video.preset.value_or("medium");
    preset_rank(format.preset);
  }
  return format;
}

std::string usual_extension(const VideoSettings& video) {
  return std::string(traits_of(video.codec.value_or(Codec::kH264)).extension);
}

}  // namespace plunge
