#pragma once

#include <memory>
#include <optional>

#include "iterate/fractal/view.h"
#include "scene/colour/phase_curve.h"
#include "scene/model/scene.h"
#include "scene/plan/lattice_track.h"

namespace plunge {

// All that a picture shows. A Timeline gives what the scene says of it, and a Plan fills in what is automatic.
struct Frame {
  View view{};
  Formula formula{};
  int64_t dwell = kAutomatic;
  double palette_size = kAutomatic;  // With a curve, the length of a cycle at the frame's usual count.
  double palette_offset = 0;
  std::shared_ptr<const PhaseCurve> curve{};  // With `palette_size: auto`, in place of count / palette_size.
  std::shared_ptr<const Look> look{};
  std::optional<LatticeTrack::Blend> lattices{};  // Of its levels. Unnamed, they have the view's own skew.

  void hash_into(Hasher& hasher) const {
    hasher.add(view, formula, dwell, palette_offset, curve ? curve->digest() : digest_of(palette_size));
    look->hash_frame_into(hasher);
    if (lattices) hasher.add("lattices", lattices->from, lattices->weight, lattices->to);
  }
};

}  // namespace plunge
