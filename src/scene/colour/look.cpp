#include "scene/colour/look.h"

#include <algorithm>

#include "scene/colour/texture.h"

namespace plunge {
namespace {

template <class Predicate>
bool any_shown_layer(const Look& look, Predicate predicate) {
  return std::ranges::any_of(shown_layers(look.layers), [&](const Layer* layer) { return predicate(*layer); }) ||
         (look.next && any_shown_layer(*look.next, predicate));
}

}  // namespace

const Palette& Look::palette() const { return layers.front().texture->palette(); }

void Look::set_palette(const Palette& palette) {
  std::shared_ptr<const Texture> cycle, ramp;
  for (Layer& layer : layers) {
    if (!layer.follows_palette) continue;
    std::shared_ptr<const Texture>& texture = layer.texture->repeats() ? cycle : ramp;
    if (!texture) texture = std::make_shared<const Texture>(palette, layer.texture->repeats());
    layer.texture = texture;
  }
}

bool Look::reads(LayerSource source) const {
  return any_shown_layer(*this, [source](const Layer& layer) { return layer.reads(source); });
}

bool Look::colours_interior() const {
  return any_shown_layer(*this, [](const Layer& layer) { return layer.is_interior(); });
}

bool Look::layers_are_lit() const {
  return any_shown_layer(*this, [](const Layer& layer) { return layer.is_lit(); });
}

Channels Look::channels() const {
  Channels channels;
  if (lighting.is_on() || layers_are_lit()) channels = {Channel::kGradient};
  for (const SourceInfo& info : kSources)
    if (reads(info.source)) channels |= info.channels;
  return channels;
}

void Look::hash_into(Hasher& hasher) const {
  hasher.add(palette(), inside, lighting);
  for (size_t i = 1; i < layers.size(); ++i) hasher.add(layers[i]);
}

void Look::hash_frame_into(Hasher& hasher) const {
  if (is_plain() && keyed == Keyed::kNot) return;
  std::vector<const Layer*> own, coming;
  if (!is_plain()) own = shown_layers(layers);
  if (next) coming = shown_layers(next->layers);
  hasher.add(own.size(), coming.size(), fade, inside, lighting);
  for (const Layer* layer : own) hasher.add(*layer);
  for (const Layer* layer : coming) hasher.add(*layer);
}

}  // namespace plunge
