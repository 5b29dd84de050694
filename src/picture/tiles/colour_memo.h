#pragma once

#include <array>
#include <mutex>

#include "picture/tiles/grid.h"

namespace plunge {

// The colours that a tile was last given. Most looks give a sample the same colour in every frame, and a tile is drawn
// a dozen times or more. It is never stored.
class ColourMemo {
 public:
  // Red, green, blue and alpha of each sample, in linear light from 0 to kWhite.
  using Colours = std::array<uint16_t, 4 * kTileSamples>;
  static constexpr float kWhite = 65535;

  // Calls make(colours) unless the last call had this key. Threads that overlap must pass the same key.
  template <class Make>
  const Colours& get(const Digest& key, const Make& make) {
    const std::scoped_lock lock(mutex_);
    if (key_ != key) make(colours_);
    key_ = key;
    return colours_;
  }

 private:
  std::mutex mutex_;
  Digest key_;
  Colours colours_{};
};

}  // namespace plunge
