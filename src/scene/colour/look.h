#pragma once

#include "iterate/sampler/channels.h"
#include "scene/colour/layer.h"

namespace plunge {

// How samples become colours. A scene holds looks as they are written, and a frame holds one as keyframes have moved
// it.
struct Look {
  // What the film's keyframes say of its look: nothing, something, or that another look follows.
  enum class Keyed { kNot, kMoved, kFaded };

  LayerStack layers{Layer::of_palette({{{0, Srgb()}}})};  // The first lays the palette over the count.
  Light lighting{};                                       // Over all the layers.
  Srgb inside{};
  std::string name{};  // Of the look that it began as, if any. It changes no pixel.

  // The rest is set only in a frame. During a fade, `lighting` and `inside` are those of the two looks together.
  std::shared_ptr<const Look> next{};  // The look that a fade ends in...
  double fade = 0;                     // ...and its share of the colour.
  int stage = 0;                       // How many other looks have had their turn.
  Keyed keyed = Keyed::kNot;

  // It rises by 1 through each fade, and at once at a cut.
  double progress() const { return stage + fade; }
  const Palette& palette() const;
  // For the first layer, and for every other that follows the palette.
  void set_palette(const Palette& palette);
  // Gives the lighting's angle to the lights that follow it.
  void aim_lights();
  // Whether the first layer is all there is throughout the film, so that each colour is an entry of one table.
  bool is_plain() const { return layers.size() == 1 && keyed != Keyed::kFaded; }

  // These speak for the layers that can show, in both looks of a fade.
  bool any_layer(const std::function<bool(const Layer&)>& predicate) const;
  Channels channels() const;  // With those of the lighting.

  void hash_into(Hasher& hasher) const;
  // What a frame's look adds to the digest of the scene's.
  void hash_frame_into(Hasher& hasher) const;
  bool operator==(const Look&) const = default;
};

}  // namespace plunge
