#pragma once

#include <map>

#include "picture/render/sampled_frame.h"
#include "picture/tiles/grid.h"
#include "scene/colour/shader.h"

namespace plunge {

// A level, or a pixel grid, as a picture uses it.
struct PlacedLevel {
  // A window fades out over this share of its size, outside of it.
  static constexpr double kFeather = 0.05;

  std::shared_ptr<const Level> level{};
  GridPoint center{};        // The picture's centre.
  double density = 1;        // Samples along a pixel.
  double window = HUGE_VAL;  // The share of the picture's width and height that it covers.
  double opacity = 1;
};

// A level's weight over those below it, which falls from 1 to 0 across the rim of its window.
struct LevelWindow {
  static constexpr double kInner = 1 / PlacedLevel::kFeather, kOuter = kInner + 1;
  double across, down, opacity;

  // From a position in the picture to widths of the rim.
  std::complex<float> scaled(PicturePoint at) const {
    return {static_cast<float>(at.x * across), static_cast<float>(at.y * down)};
  }
  bool holds(PicturePoint at) const {
    return opacity == 1 && std::abs(at.x) * across <= kInner && std::abs(at.y) * down <= kInner;
  }
};

// The levels of a frame, coarsest first, each drawn over the last.
//
// A level that is drawn alone pops when the next takes over. So each finer level is drawn within a window that grows
// with the zoom and reaches the picture's edge just as the coarser one runs short of samples; the feathered rim has
// then left the picture. The finest fades in first. All these samples would be needed an octave or two later
// anyway.
struct Layout {
  // A plate goes on past the picture's edges, where a coarser level serves.
  enum class Extent { kPicture, kPlate };

  Size size{};
  Extent extent = Extent::kPicture;
  Skew lattice{};                             // The skew of the levels.
  Transform<PictureSpace, GridSpace> turn{};  // Of directions alone. It has what the view's skew adds to the lattice's.
  Transform<PictureSpace, GridSpace> rotation{};  // The same without that,
  GradientMap gradient_map{};                     // and the map of gradients that makes up for it.
  bool filtered = true;                           // Otherwise each pixel is one sample.
  std::vector<PlacedLevel> levels{};

  bool is_turned() const { return turn({1, 0}) != GridPoint{1, 0} || turn({0, 1}) != GridPoint{0, 1}; }
  LevelWindow window(const PlacedLevel& placed) const;
  // The half width and half height of the part of the picture that a level touches.
  PicturePoint reach(const PlacedLevel& placed) const;
};

// Makes layouts, and keeps the latest levels, since placing a level takes arithmetic at full precision.
class LayoutMaker {
 public:
  explicit LayoutMaker(Samplers& samplers) : samplers_(samplers) {}

  // Of a blend of lattices, it takes the one with the greater weight.
  Layout make(const SampledFrame& sampled, Layout::Extent extent = Layout::Extent::kPicture);

 private:
  std::shared_ptr<const Level> level(const std::shared_ptr<Sampler>& sampler, const SampledFrame& sampled,
                                     int64_t number, Channels channels, const Skew& lattice);

  Samplers& samplers_;
  std::map<Digest, std::shared_ptr<const Level>> levels_;
};

// From directions in a view's picture to those on levels of the given skew.
Transform<PictureSpace, GridSpace> turn_onto(const Skew& lattice, const View& view);

// Samples along a pixel of a pixel grid.
inline int split_for(int samples) { return static_cast<int>(std::ceil(std::sqrt(samples))); }

}  // namespace plunge
