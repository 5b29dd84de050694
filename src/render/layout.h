#pragma once

#include <map>

#include "plan/plan.h"
#include "tiles/grid.h"

namespace plunge {

// Where a picture's samples come from.
struct Sampling {
  enum class Kind {
    kPixelGrid,  // The picture's own grid: for stills, and for frames that share little with their neighbours.
    kLevels,     // The level that has enough samples, with finer ones in the middle: for video.
    kOneLevel,   // That level alone: for browsing, where nothing needs to be the same as in the next frame.
  };
  Kind kind = Kind::kLevels;
  int samples = 1;  // A pixel, at least.
  double pixelation = 2;

  void hash_into(Hasher& hasher) const { hasher.add(kind, samples, kind == Kind::kPixelGrid ? 0 : pixelation); }
};

// One exposure of the fractal.
struct Shot {
  Frame frame;
  Size size;
  Sampling sampling;
  // The highest dwell of the frames that are soon to come. It changes no pixel.
  int64_t dwell_ahead = 0;

  void hash_into(Hasher& hasher) const { hasher.add(frame, size.width, size.height, sampling); }
};

// A grid as a picture uses it. Picture positions are in pixels from its centre, with y downward.
struct Layer {
  // A window fades out over this share of its size, outside of it.
  static constexpr double kFeather = 0.05;

  std::shared_ptr<const Level> level;
  std::complex<double> center;  // The picture's centre, in samples.
  double density = 1;           // Samples along a pixel.
  double window = HUGE_VAL;     // The share of the picture's width and height that it covers.
  double opacity = 1;
};

// The layers of a shot, coarsest first, each drawn over the last.
//
// A level that is drawn alone pops when the next takes over. So each finer level is drawn within a window that grows
// with the zoom and reaches the picture's edge just as the coarser one runs short of samples; the feathered rim has
// then left the picture. The finest fades in first. All these samples would be needed an octave or two later
// anyway.
struct Layout {
  Size size;
  std::complex<double> turn = 1;  // From picture directions to grid directions.
  bool filtered = true;           // Otherwise each pixel is one sample.
  std::vector<Layer> layers;

  bool is_turned() const { return turn != 1.0; }
  // A layer's weight over those below it falls from 1 to 0 across its window's rim.
  struct Window {
    static constexpr double kInner = 1 / Layer::kFeather, kOuter = kInner + 1;
    double across, down, opacity;

    // From a position in the picture to widths of the rim.
    std::complex<double> scaled(std::complex<double> at) const { return {at.real() * across, at.imag() * down}; }
    bool holds(std::complex<double> at) const {
      return opacity == 1 && std::abs(at.real()) * across <= kInner && std::abs(at.imag()) * down <= kInner;
    }
  };
  Window window(const Layer& layer) const;
  // The half width and half height of the part of the picture that a layer touches.
  std::complex<double> reach(const Layer& layer) const;
};

// Makes layouts, and keeps the latest levels, since placing a level takes arithmetic at full precision.
class LayoutMaker {
 public:
  explicit LayoutMaker(Samplers& samplers) : samplers_(samplers) {}

  Layout make(const Shot& shot, Channels channels);

 private:
  std::shared_ptr<const Level> level(const std::shared_ptr<Sampler>& sampler, const Shot& shot, int64_t number,
                                     Channels channels);

  Samplers& samplers_;
  std::map<Digest, std::shared_ptr<const Level>> levels_;
};

// Samples along a pixel of a pixel grid.
inline int split_for(int samples) { return static_cast<int>(std::ceil(std::sqrt(samples))); }

}  // namespace plunge
