#pragma once

#include <array>
#include <complex>
#include <span>

#include "iterate/fractal/formula.h"
#include "iterate/fractal/transform.h"
#include "scene/colour/blurred_palette.h"
#include "scene/colour/layer_program.h"
#include "scene/colour/look.h"

namespace plunge {

inline constexpr int kShadedSide = 64, kShadedSamples = kShadedSide * kShadedSide;

// A square of samples, by rows from the top. Planes that no layer reads may be null. Vectors have x to the right and y
// upward, and lengths are in samples.
struct SamplePlanes {
  using Pair = std::array<const float*, 2>;

  double base_count = 0, base_phase = 0;
  const float* counts = nullptr;  // Less the base.
  float count_limit = 0;          // A sample whose value there is not below this has not escaped.
  const float* phases = nullptr;  // Times `phase_scale`, the count's phase less the base's.
  float phase_scale = 1;
  Pair gradient{};
  const float *escape_angle = nullptr, *stripe = nullptr, *triangle = nullptr;
  const float *cross_trap = nullptr, *point_trap = nullptr;
  Pair multiplier{}, dome{};
  const float* period = nullptr;
  const float* phase_variance = nullptr;  // As the spreads of the counts give it.
  GridPoint corner{};                     // Of the first sample, in its grid.
};

// Takes gradients by the samples' x and y to what they would be if the samples lay square in the picture. They do not
// while a skew changes.
struct GradientMap {
  float xx = 1, xy = 0, yx = 0, yy = 1;

  bool is_identity() const { return *this == GradientMap(); }
  // The output may be the input.
  void apply(SamplePlanes::Pair in, size_t count, float* x, float* y) const;
  bool operator==(const GradientMap&) const = default;
};

// How those samples lie in the picture and in the plane.
struct ShadingContext {
  double samples_per_pixel = 1;      // Along a pixel of a picture whose shorter side is 1080.
  double log2_step = 0;              // Of the distance between samples in the plane.
  std::complex<float> to_plane = 1;  // Turns a direction among the samples into one in the plane.
  std::complex<float> light = 1;     // The direction of the light among the samples.
  double palette_offset = 0;
  Formula formula{};
  int64_t dwell = 0;
  bool prefilter = true;
  GradientMap gradient_map{};                     // The planes of the gradient have been through it already.
  Transform<PictureSpace, GridSpace> rotation{};  // Of directions, before any flip.
  bool flip = false;
  GridPoint center{};                              // The picture's.
  Transform<GridSpace, PictureSpace> to_screen{};  // From an offset from that, to radii rightward and upward.
};

// A light, in the terms of one grid's samples.
struct GridLight {
  GridLight(const Light& light, const ShadingContext& context);

  std::complex<float> direction;  // Toward the light, in the gradient's axes.
  float strength, shine, shadow;
  float steepness;       // From a gradient to the surface's slope.
  float distance_scale;  // From a gradient to one over the distance, in widths of a filament's shadow; or 0.
  bool prefilter;
};

// A layer, with what is made for it once and serves all the squares of a frame.
struct ReadyLayer {
  const Layer& layer;
  std::shared_ptr<const BlurredPalette> table{};  // If it has a palette.
  std::optional<LayerProgram> program{};          // If it has formulas.
  bool by_spreads = false;                        // It is the first, and is prefiltered just as a plain look is.
};

// Colours samples with a look's layers, before its lighting. Samples that have not escaped get the inside colour, under
// any layers of the interior.
//
// With `prefilter`, a layer gives the mean of its texture over the patch that the sample stands for, judged by how
// its coordinates change from that sample to its neighbours in the square.
struct LookShader {
  // The look must outlive it.
  LookShader(const Look& look, ShadingContext context);

  bool reads_spreads() const;
  void shade(const SamplePlanes& planes, std::span<Pixel, kShadedSamples> colours) const;

  const Look& look;
  const ShadingContext context;
  const std::vector<ReadyLayer> layers, next_layers;  // Those that show.
};

}  // namespace plunge
