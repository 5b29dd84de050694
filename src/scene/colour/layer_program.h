#pragma once

#include "scene/colour/layer.h"
#include "scene/expression/sample_program.h"

namespace plunge {

// All the formulas of a layer in one frame, as one program.
struct LayerProgram {
  // What the program reads: a source or, if it has none, a coordinate on the screen.
  struct Input {
    std::optional<LayerSource> source{};
    bool is_y = false;
    bool is_variance = false;
  };

  // The numbers of results, each of which is followed by its variance.
  struct Results {
    std::optional<size_t> along{}, across{};  // Places in the texture.
    std::optional<size_t> mask{}, colour{};   // The colour's red, which green and blue follow.
  };

  // With `prefilter` each result is a mean over the sample's patch. The layer's formulas must have no frame parts.
  static LayerProgram of(const Layer& layer, bool prefilter);

  Results results;
  SampleProgram program;
  std::vector<Input> inputs{};  // In the program's order.
};

}  // namespace plunge
