#pragma once

#include <optional>
#include <span>
#include <string>

#include "scene/model/scene.h"

namespace plunge::compose {

// A keyframe to be written, with what only its text holds.
struct Cue : Keyframe {
  int64_t period = 0;
  std::string palette{};  // As a scene spells it. It is faded to, over `crossfade` seconds.
  bool is_stop = false;
  bool is_exact = false;  // Its time and radius must not be rounded.
  std::string note{};     // A comment to stand above it.
};

enum class OldKeyframes { kKeep, kReplace };

// A valid scene's text, with the cues as its last or its only keyframes. A list in brackets takes no comments.
std::string with_cues(const std::string& scene, std::span<const Cue> cues, OldKeyframes old);

}  // namespace plunge::compose
