#include "scene/colour/palette.h"

#include <algorithm>
#include <cmath>

namespace plunge {

Pixel to_linear(const Srgb& colour) {
  const auto decode = [](double value) {
    return static_cast<float>(value > 0.04045 ? std::pow((value + 0.055) / 1.055, 2.4) : value / 12.92);
  };
  return {decode(colour.r), decode(colour.g), decode(colour.b)};
}

Palette Palette::evenly_spaced(const std::vector<Srgb>& colours) {
  Palette palette;
  for (const Srgb& colour : colours)
    palette.stops.push_back({static_cast<double>(palette.stops.size()) / static_cast<double>(colours.size()), colour});
  return palette;
}

Srgb Palette::at(double phase) const {
  phase -= std::floor(phase);
  const auto next = std::ranges::upper_bound(stops, phase, {}, &Stop::position);
  const Stop from = next == stops.begin() ? Stop{stops.back().position - 1, stops.back().colour} : *(next - 1);
  const Stop to = next == stops.end() ? Stop{stops.front().position + 1, stops.front().colour} : *next;
  const double share = to.position > from.position ? (phase - from.position) / (to.position - from.position) : 0;
  return {std::lerp(from.colour.r, to.colour.r, share), std::lerp(from.colour.g, to.colour.g, share),
          std::lerp(from.colour.b, to.colour.b, share)};
}

void Palette::hash_into(Hasher& hasher) const {
  hasher.add(stops.size());
  for (const Stop& stop : stops) hasher.add(stop.position, stop.colour);
}

}  // namespace plunge
