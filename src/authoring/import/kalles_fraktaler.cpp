#include <numbers>

#include "authoring/import/location.h"

namespace plunge {
namespace {

// These only tune a setting that is read or warned of, or shift the colours by less than an iteration.
constexpr std::string_view kHarmlessParameters =
    "Version Period FractalType Power Rotate Ratio FactorAR FactorAI real imag Bailout* Smooth* IterDiv ColorMethod "
    "ColorOffset ColorPhaseStrength MultiColor Differences BlendMC MultiColors Slope* Texture* GLSL UseSRGB "
    "TriangleInequalityAverage ";
// A picture also holds the program's settings, which say how it worked and not what it drew.
constexpr std::string_view kHarmlessSettings =
    "SettingsVersion ZoomSize MaxReferences *Glitch Glitch* *Glitches SolveGlitchNear IsolatedGlitchNeighbourhood "
    "UseArgMinAbsZAsGlitchCenter Approx* AutoApproxTerms NoApprox Window* Image* Target* Thread* AnimateZoom "
    "ArbitrarySize ReuseReference NoReuseCenter Guessing Mirror AutoIterations Jitter* Derivatives ShowCrossHair "
    "UseNanoMB* OrderM OrderN InteriorChecking RadiusScale Shrink HalfColour Save* SIMD* UseOpenCL OpenCL* EXR* "
    "ReferenceStrictZero NumberTypes UseRescaledSeries OpenResetsParameters *Always Seed";

void read_orientation(const Record& file, Location& location) {
  location.flip = !file["ImagPointsUp"].flag();
  const Record angle = file["RotateAngle"];
  const double sign = location.flip ? 1 : -1;
  // Kalles Fraktaler stretches after it rotates, and a scene before.
  location.skew = read_stretch(file["StretchAmount"], 1, sign * (file["StretchAngle"].number(0) - angle.number(0)));
  // Releases that write RotateAngle read neither of the older keys.
  if (angle) {
    location.rotation = sign * angle.number(0);
    return;
  }
  location.rotation = -file["Rotate"].number(0, -1e6, 1e6) * 180 / std::numbers::pi;
  if (std::abs(file["Ratio"].number(360) - 360) > 0.01)
    location.warnings.emplace_back(
        "its Ratio made pixels non-square; here they are square, so the view is not stretched");
}

}  // namespace

Location read_kalles_fraktaler(const Record& file) {
  Location location{"Kalles Fraktaler"};
  require_any(file, {"Re", "Im", "Zoom", "FractalType", "Power", "HybridFormula"}, location.program);
  location.view = {.center = {read_coordinate(file["Re"]), read_coordinate(file["Im"])},
                   .scale = read_zoom(file["Zoom"]),
                   .dwell = read_dwell(file["Iterations"], 200)};
  location.set_formula(read_kalles_formula(file, location));
  warn_of_missing({{"Re", "0", bool{file["Re"]}},
                   {"Im", "0", bool{file["Im"]}},
                   {"Zoom", "1", bool{file["Zoom"]}},
                   {"Iterations", "200", bool{file["Iterations"]}}},
                  location);
  read_orientation(file, location);
  read_kalles_colours(file, location);
  warn_of_unread(file, std::string(kHarmlessParameters).append(kHarmlessSettings), location);
  return location;
}

}  // namespace plunge
