#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/base/task.h"
#include "video/encode/format.h"

namespace plunge {

// What a video holds beside its pictures. A container that has no place for one of these goes without it.
struct VideoExtras {
  std::string scene{};        // The YAML.
  std::string fingerprint{};  // Plain ASCII, for read_fingerprint().
  std::optional<Music> music{};
  // The length of the whole film. The music fades out there, and follows the frames' numbers, so that part of a film
  // has its part of the sound. 0 means that the film ends with the last segment.
  int64_t film_frames = 0;
};

// Copies segments into one video, one straight after another whatever their frame numbers. The output appears only
// when it is whole. Throws if a segment is damaged or differs from the others in its stream.
void join_segments(const std::vector<std::filesystem::path>& segments, const std::filesystem::path& output,
                   const VideoFormat& format, const VideoExtras& extras, const Task& task);

// The fingerprint that a video was joined with. Nothing if it has none, or is absent, cut short or not a video.
std::optional<std::string> read_fingerprint(const std::filesystem::path& video);

// Writes a video of these frames again, with the same coded pictures and new extras. The container must hold sound.
// Returns false, and leaves the file as it is, if it is not whole, or another program has changed its format.
bool replace_extras(const std::filesystem::path& video, const VideoFormat& format, Range frames,
                    const VideoExtras& extras, const Task& task);

}  // namespace plunge
