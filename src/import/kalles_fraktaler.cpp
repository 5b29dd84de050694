#include <fmt/format.h>

#include <numbers>

#include "base/text.h"
#include "import/location.h"
#include "import/step.h"

namespace plunge {
namespace {

constexpr std::array<std::string_view, 5> kTypes = {"mandelbrot", "burning_ship", "buffalo", "celtic", "tricorn"};

// "0/1", and then steps of the form "|ax,ay,nx,ny,power,1,0;0,0,0,0,0,0,0;0": a term with a factor of 1, plus nothing.
std::optional<Formula> hybrid_formula(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '|');
  if (trimmed(parts.front()) != "0/1") return std::nullopt;
  Step step;
  for (size_t i = 1; i < parts.size(); ++i) {
    const std::vector<double> n = numbers_in(parts[i], ",;");
    if (n.size() != 15 || n[5] != 1 || std::count(n.begin() + 6, n.end(), 0.0) != 9) return std::nullopt;
    step.fold(n[0] != 0, n[1] != 0, n[2] != 0, n[3] != 0);
    step.raise(n[4]);
  }
  return step.formula();
}

Formula read_formula(const Record& file) {
  for (const char* seed : {"SeedR", "SeedI"})
    if (file[seed].decimal("0") != Decimal()) refuse_formula(file[seed], "one whose z does not start at 0");
  if (file["StretchAmount"].number(0) != 0) refuse_formula(file["StretchAmount"], "one drawn with a stretch");
  const Record plain_type = file["FractalType"], power = file["Power"];  // A hybrid takes their place.
  if (file["UseHybridFormula"].flag()) {
    const std::optional<Formula> formula = hybrid_formula(file["HybridFormula"].text());
    if (!formula)
      refuse_formula(file["HybridFormula"], fmt::format("a hybrid that is none of {}, with a power up to {:g}",
                                                        joined({kTypes.begin(), kTypes.end()}, ", "), kLargestPower));
    return *formula;
  }
  const int64_t type = plain_type.whole(0, -1'000'000, 1'000'000);
  if (type < 0 || type >= std::ssize(kTypes))
    refuse_formula(plain_type, fmt::format("type {}; it has types 0 to {}", type, kTypes.size() - 1));
  return {family_named(kTypes.at(type)), read_formula_power(power)};
}

void read_orientation(const Record& file, Location& location) {
  location.flip = !file["ImagPointsUp"].flag();
  // Releases that write RotateAngle read neither of the older keys.
  if (const Record angle = file["RotateAngle"]) {
    location.rotation = location.flip ? angle.number(0) : -angle.number(0);
    return;
  }
  location.rotation = -file["Rotate"].number(0, -1e6, 1e6) * 180 / std::numbers::pi;
  if (std::abs(file["Ratio"].number(360) - 360) > 0.01)
    location.warnings.emplace_back(
        "its Ratio made pixels non-square; here they are square, so the view is not stretched");
}

}  // namespace

Location read_kalles_fraktaler(const Record& file, Edition edition) {
  Location location{"Kalles Fraktaler"};
  require_any(file, {"Re", "Im", "Zoom", "FractalType", "Power", "HybridFormula"}, location.program);
  const Formula formula = read_formula(file);
  location.family = formula.family;
  location.view = {.center = {read_coordinate(file["Re"]), read_coordinate(file["Im"])},
                   .scale = read_zoom(file["Zoom"]),
                   .dwell = read_dwell(file["Iterations"], 200),
                   .power = formula.power};
  warn_of_missing({{"Re", "0", bool{file["Re"]}},
                   {"Im", "0", bool{file["Im"]}},
                   {"Zoom", "1", bool{file["Zoom"]}},
                   {"Iterations", "200", bool{file["Iterations"]}}},
                  location);
  read_orientation(file, location);
  read_kalles_colours(file, edition, location);
  // These only tune a setting that is read or warned of, or shift the colours by less than an iteration.
  warn_of_unread(file,
                 "Version Period HybridFormula StretchAngle Rotate Ratio FactorAR FactorAI real imag Bailout* Smooth* "
                 "IterDiv ColorMethod ColorOffset ColorPhaseStrength MultiColor Differences BlendMC MultiColors Slope* "
                 "Texture* GLSL UseSRGB "
                 "TriangleInequalityAverage",
                 location);
  return location;
}

}  // namespace plunge
