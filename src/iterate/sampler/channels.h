#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "core/base/digest.h"

namespace plunge {

// What a sample can hold besides its count. A channel is one or more planes of floats, which are zero where it has no
// meaning. To add one, give it a row in kChannelTable and write its planes in the sampler.
enum class Channel : uint8_t {
  // x and y of the gradient of log log |z|, per step of the batch. It points away from the set, and its length is about
  // one over the distance to it.
  kGradient,
  // The angle of z at the step that escapes, in turns from 0 to 1.
  kEscapeAngle,
  // The next four are taken over an orbit's last steps; see tail.h. These are the means of cos 4 arg z and sin 4 arg z.
  kStripe,
  // The triangle-inequality average, from 0 to 1.
  kTriangle,
  // How near z came to the axes, and to zero; 1 at most.
  kCrossTrap,
  kPointTrap,
  // The attracting cycle, for formulas of whole power: its multiplier's real and imaginary parts; its period,
  // which is 0 if none was found and means the same if it is above the dwell; and x and y of a vector as long as the
  // multiplier, which points the way in which that grows. It is the normal of a dome over each component of the inside.
  kInterior,
};

struct ChannelInfo {
  Channel channel;
  std::string_view name;  // Part of its stored records' keys, like the version.
  int version = 1;        // Rises when its values change.
  int planes = 1;
  bool per_step = false;     // It is a derivative, and so doubles with the spacing of the samples.
  bool needs_escape = true;  // The sampler writes it only for points that escape.
};

inline constexpr std::array kChannelTable = {
    ChannelInfo{.channel = Channel::kGradient, .name = "gradient", .planes = 2, .per_step = true},
    ChannelInfo{.channel = Channel::kEscapeAngle, .name = "escape angle"},
    ChannelInfo{.channel = Channel::kStripe, .name = "stripe", .planes = 2},
    ChannelInfo{.channel = Channel::kTriangle, .name = "triangle"},
    ChannelInfo{.channel = Channel::kCrossTrap, .name = "cross trap"},
    ChannelInfo{.channel = Channel::kPointTrap, .name = "point trap"},
    ChannelInfo{.channel = Channel::kInterior, .name = "interior", .planes = 5, .needs_escape = false},
};

constexpr const ChannelInfo& info_of(Channel channel) { return kChannelTable[static_cast<size_t>(channel)]; }

// The planes of all channels are numbered in the order of the table.
constexpr size_t plane_number(Channel channel, int component = 0) {
  for (size_t i = 0; i < static_cast<size_t>(channel); ++i) component += kChannelTable[i].planes;
  return component;
}
inline constexpr size_t kChannelPlanes = plane_number(kChannelTable.back().channel, kChannelTable.back().planes);

// A set of channels.
class Channels {
 public:
  constexpr Channels() = default;
  constexpr Channels(std::initializer_list<Channel> channels) {
    for (const Channel channel : channels) bits_ |= 1U << static_cast<unsigned>(channel);
  }

  constexpr bool empty() const { return bits_ == 0; }
  constexpr bool has(Channel channel) const { return contains({channel}); }
  constexpr bool contains(Channels other) const { return (other - *this).empty(); }
  constexpr int planes() const {
    int sum = 0;
    for (const ChannelInfo& info : kChannelTable) sum += has(info.channel) ? info.planes : 0;
    return sum;
  }
  // Calls visit(info, number) for each plane of each channel.
  template <class Visit>
  void for_each_plane(const Visit& visit) const {
    for (const ChannelInfo& info : kChannelTable)
      for (int i = 0; i < info.planes && has(info.channel); ++i) visit(info, plane_number(info.channel, i));
  }
  void hash_into(Hasher& hasher) const { hasher.add(bits_); }

  friend constexpr Channels operator|(Channels a, Channels b) { return of_bits(a.bits_ | b.bits_); }
  friend constexpr Channels operator&(Channels a, Channels b) { return of_bits(a.bits_ & b.bits_); }
  friend constexpr Channels operator-(Channels a, Channels b) { return of_bits(a.bits_ & ~b.bits_); }
  constexpr Channels& operator|=(Channels other) { return *this = *this | other; }
  constexpr bool operator==(const Channels&) const = default;

 private:
  static constexpr Channels of_bits(uint32_t bits) {
    Channels channels;
    channels.bits_ = bits;
    return channels;
  }

  uint32_t bits_ = 0;
};

}  // namespace plunge
