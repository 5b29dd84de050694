#pragma once

#include "core/base/digest.h"
#include "scene/model/scene.h"

namespace plunge {

struct MusicInfo {
  double seconds = 0;  // From `start` to the file's end; silence follows if the film is longer.
  Digest digest{};     // Of the file's contents and the settings, for a video's fingerprint.
};

// Throws an InputError if the file has no sound that can be decoded, or ends before `start`.
MusicInfo inspect_music(const Music& music);
// Its `seconds` alone, which spares reading the whole file.
double music_seconds(const Music& music);

Digest digest_of_file(const std::filesystem::path& path);

// Whether libav would take its sound from other files, which it names. That goes by its contents, not its extension.
bool is_playlist(const std::filesystem::path& file);

}  // namespace plunge
