#include "scene/colour/look.h"

#include <algorithm>

#include "scene/colour/texture.h"

namespace plunge {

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

void Look::aim_lights() {
  for (Layer& layer : layers)
    if (layer.light && layer.follows_lighting) layer.light->angle = lighting.angle;
}

bool Look::any_layer(const std::function<bool(const Layer&)>& predicate) const {
  return std::ranges::any_of(shown_layers(layers), [&](const Layer* layer) { return predicate(*layer); }) ||
         (next && next->any_layer(predicate));
}

Channels Look::channels() const {
  Channels channels;
  if (lighting.is_on() || any_layer([](const Layer& layer) { return layer.is_lit() || layer.light; }))
    channels = {Channel::kGradient};
  for (const Look* look = this; look != nullptr; look = look->next.get())
    for (const Layer* layer : shown_layers(look->layers))
      for (const SourceInfo& info : kSources)
        if (layer->reads(info.source)) channels |= info.channels;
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
