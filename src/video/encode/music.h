#pragma once

#include "core/base/digest.h"
#include "scene/model/scene.h"

namespace plunge {

// Throws an InputError if the file has no sound that can be decoded, or ends before `start`.
void check_music(const Music& music);
// Of the file's contents and the settings, for a video's fingerprint. It checks the music too.
Digest soundtrack_digest(const Music& music);

// Whether libav would take its sound from other files, which it names. That goes by its contents, not its extension.
bool is_playlist(const std::filesystem::path& file);

}  // namespace plunge
