#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "core/base/digest.h"
#include "scene/model/scene.h"
#include "video/encode/pixel_buffer.h"

namespace plunge {

enum class Container { kMp4, kMov, kMatroska, kWebm, kGif, kY4m, kPngFrames };

// How a render is written, with every default filled in.
struct VideoFormat {
  Container container = Container::kMp4;
  std::optional<Codec> codec{};  // Nothing for Y4M and PNG frames.
  Size size{};
  FrameRate fps{};
  double crf = 0;
  std::string preset{};  // Empty for an encoder that has none.
  Encoder encoder = Encoder::kSoftware;
  // The frames at hand differ little from one to the next, so preset auto can search less. It may change from segment
  // to segment, as it leaves the stream's parameters alone.
  bool slow_zoom = false;

  // What to convert() frames to. PNG frames are made by encode_png() instead.
  PixelLayout layout() const;
  bool holds_sound() const;
  // Whether read_fingerprint() can tell anything about a finished file.
  bool holds_metadata() const;
  // About the CPU-seconds that one frame of a zoom takes, and the bytes that one encoder holds.
  double seconds_per_frame() const;
  int64_t encoder_memory() const;
  // How many encoders may be open at once.
  int most_encoders() const;
  // All that decides a segment's packets. The container is not part of it.
  void hash_into(Hasher& hasher) const;
};

// The format that an output's name asks for: by its extension, PNG frames for a pattern, and Y4M for "-". Throws an
// InputError for an unknown extension, a codec that the container cannot hold, or settings that the encoder refuses.
VideoFormat video_format(const std::filesystem::path& output, const VideoSettings& video);

// The extension of the container that a scene's codec usually has, such as ".mp4".
std::string usual_extension(const VideoSettings& video);

}  // namespace plunge
