// Kalles Fraktaler's colouring, as layers. That program turns each point into a number x by its ColorMethod, and takes
// the colour at x / IterDiv + ColorOffset from a ring of 1024. Waves may replace the ring, and slopes shade the result.
#include <fmt/format.h>

#include <numbers>

#include "authoring/import/location.h"
#include "core/base/error.h"
#include "core/base/text.h"
#include "scene/model/look_keys.h"
#include "scene/palettes/files.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

// With the numbers that they have in a file.
enum ColorMethod : int64_t {
  kStandard = 0,
  kSquareRoot = 1,
  kCubicRoot = 2,
  kLogarithm = 3,
  kStretched = 4,
  kDistanceLinear = 5,
  kDistanceOrStandard = 6,
  kDistanceLog = 7,
  kDistanceSqrt = 8,
  kLogLog = 9,
  kArcTangent = 10,
  kFourthRoot = 11,
};
constexpr int64_t kTraditionalDifferences = 0, kUsualDifferences = 3, kAnalyticDifferences = 7;

constexpr int kBlendSteps = 4;
// It measures in the pixels of a picture 640 wide, and layers in those of one 1920 wide.
constexpr double kPixelsInItsPixel = 3;
constexpr double kLeastIterDiv = 1e-6, kMostIterDiv = 1e15;

int64_t differences(const Record& file) { return file["Differences"].whole(kUsualDifferences, -1000, 1000); }

// Its slope over that of log log |z|, which layers have. All but its analytic method take differences of the count.
double slope_scale(const Record& file, double power) {
  return kPixelsInItsPixel / (differences(file) == kAnalyticDifferences ? 1 : std::log(std::abs(power)));
}

// What turns a layer's nearness into its one over the distance. The traditional method adds up four directions.
double nearness_scale(const Record& file, double power) {
  using namespace std::numbers;
  if (differences(file) == kAnalyticDifferences) return slope_scale(file, power);
  return slope_scale(file, power) * (differences(file) == kTraditionalDifferences ? 8 * sqrt2 / pi : 2 * sqrt2);
}

// The keys of a layer whose place is `cycles` times the method's number, plus `offset`.
std::string coordinate_keys_of(int64_t method, double nearness, double cycles, double offset) {
  const auto keys = [&](std::string_view source, double scale, std::string_view transfer, double factor, double shift) {
    const double place = offset + cycles * shift;
    return fmt::format("source: {}, {}transfer: {}, cycles: {:.9g}{}", source,
                       scale == 1 ? "" : fmt::format("scale: {:.4g}, ", scale), transfer, cycles * factor,
                       place == 0 ? "" : fmt::format(", offset: {:.9g}", std::clamp(place, -1e9, 1e9)));
  };
  const auto of_count = [&](std::string_view transfer, double factor = 1) {
    return keys("iterations", 1, transfer, factor, 0);
  };
  const auto of_nearness = [&](std::string_view transfer) { return keys("nearness", nearness, transfer, 1, 0); };
  switch (method) {
    case kSquareRoot:
      return of_count("sqrt");
    case kCubicRoot:
      return of_count("cbrt");
    case kFourthRoot:
      return of_count("fourth_root");
    case kLogarithm:
      // A layer's is ln(1 + x), in which a large scale makes the 1 negligible.
      return keys("iterations", 1000, "log", 1, -std::log(1000));
    case kLogLog:
      return of_count("log_log");
    case kArcTangent:
      return of_count("atan", std::numbers::pi / 2);  // A layer's runs up to 1.
    case kDistanceLinear:
      return of_nearness("linear");
    case kDistanceLog:
      return of_nearness("log");
    case kDistanceSqrt:
      return of_nearness("sqrt");
    default:
      return of_count("linear");
  }
}

// MultiColors has a period, an unused number and a part (hue, saturation or value) for each wave. The wave is
// sin(pi x / period), and a negative period is a level in hundredths.
std::string waves_text(const Record& list) {
  std::array<std::vector<std::string>, 3> parts;
  const std::string text = list.text();
  for (const std::string_view wave : words(text, ",")) {
    const std::vector<double> numbers = numbers_in(wave, " \t");
    if (numbers.size() != 3 || std::abs(numbers[0]) > 1e15 || (numbers[2] != 0 && numbers[2] != 1 && numbers[2] != 2))
      list.must_be("threes of a period, a start and a type from 0 to 2, with commas between the threes");
    const double period = std::trunc(numbers[0]);
    std::vector<std::string>& part = parts.at(static_cast<size_t>(numbers[2]));
    part.push_back(fmt::format("{}", period > 0 ? 2 * period : std::max(period / 100, -1.0)));
    if (part.size() > kMostWaves) list.fail(fmt::format("has more than {} waves of one type", kMostWaves));
  }
  const auto listed = [](const std::vector<std::string>& part) {
    return part.empty() ? "0" : joined({part.begin(), part.end()}, ", ");
  };
  return fmt::format("{{hue: [{}], saturation: [{}], value: [{}]}}", listed(parts[0]), listed(parts[1]),
                     listed(parts[2]));
}

// Method 6 is the standard one near the set, and the ring's first colour wherever the root of the nearness is under
// IterDiv. One layer blacks that region out, and a second adds the colour.
void add_far_region(double nearness, double divisor, Location& location) {
  const auto step = [&](std::string_view far, std::string_view near, std::string_view blend) {
    return fmt::format(
        R"({{name: far, source: nearness, scale: {:.6g}, repeat: false, blend: {}, palette: [{{at: 0, color: "{}"}}, )"
        R"({{at: 0.5, color: "{}"}}, {{at: 0.5, color: "{}"}}, {{at: 1, color: "{}"}}]}})",
        std::clamp(nearness / (2 * divisor * divisor), 1e-12, 1e12), blend, far, far, near, near);
  };
  location.layers.push_back(step("#000000", "#ffffff", "multiply"));
  location.layers.push_back(step(colour_text(location.palette.at(location.palette_offset)), "#000000", "add"));
}

Palette usual_palette() {
  const TextTree tree =
      parse_key_lines("Colors: 255,255,255,128,0,64,160,0,0,192,128,0,64,128,0,0,255,255,64,128,255,0,0,255", "");
  return kalles_palette(Record(tree, "")["Colors"], kBlendSteps);
}

void read_method(const Record& file, Location& location) {
  // A file with an IterDiv and no ColorMethod is from before there was a choice.
  const int64_t method = file["ColorMethod"].whole(file["IterDiv"] ? kStandard : kDistanceLog, -1000, 1000);
  const double divisor = file["IterDiv"].number(method == kDistanceLog ? 0.01 : 1, -kMostIterDiv, kMostIterDiv);
  const double offset = file["ColorOffset"].number(0), twist = file["ColorPhaseStrength"].number(0, -1e8, 1e8) / 100;
  const bool has_waves = file["MultiColor"].flag();
  location.palette = file["Colors"] ? kalles_palette(file["Colors"], kBlendSteps) : usual_palette();
  if (method == kStretched || method < 0 || method > kFourthRoot || std::abs(divisor) < kLeastIterDiv) {
    location.warnings.emplace_back(
        "its ColorMethod or IterDiv does not carry over: the colours are kept, but placed automatically");
    if (has_waves) location.warnings.emplace_back("its MultiColor setting does not carry over");
    return;
  }
  location.palette_offset = offset / kKallesRing;
  const double nearness = nearness_scale(file, location.view.power);
  const bool is_plain = (method == kStandard || method == kDistanceOrStandard) && divisor > 0 && divisor < 1e14;
  if (is_plain) location.view.palette_size = kKallesRing * divisor;
  if ((!is_plain || twist != 0) && (!has_waves || file["BlendMC"].flag())) {
    location.layers.push_back(
        fmt::format("{{name: colours, {}{}}}", coordinate_keys_of(method, nearness, 1 / (kKallesRing * divisor), 0),
                    twist == 0 ? "" : fmt::format(", across: {{source: escape_angle, cycles: {}}}", twist)));
  }
  if (has_waves) {
    const double rate = std::clamp(1 / divisor, -6e5, 6e5);  // Within a layer's limit, also under the arc tangent.
    location.layers.push_back(
        fmt::format("{{name: waves, {}, waves: {}{}}}", coordinate_keys_of(method, nearness, rate, offset),
                    waves_text(file["MultiColors"]), file["BlendMC"].flag() ? ", opacity: 0.5" : ""));
  }
  if (method == kDistanceOrStandard && divisor > 0) add_far_region(nearness, divisor, location);
}

// The grey under which `hard_light` takes a colour this share of the way to white, or to black if it is negative, in
// sRGB values. That blend lightens in linear light, so no grey suits all colours. This one suits the dark parts of a
// colour, where an error would show most.
double grey_for_shift(double share) {
  if (share <= 0) return (1 + share) / 2;
  constexpr double kDark = 0.13;
  const auto linear = [](double value) { return double{to_linear({value, value, value}).r}; };
  const double linear_share = (linear(std::lerp(kDark, 1, share)) - linear(kDark)) / (1 - linear(kDark));
  return 1.055 * std::pow(std::lerp(linear(0.5), 1, linear_share), 1 / 2.4) - 0.055;
}

// The colour goes toward white or black by the arc tangent of the slope toward the light.
void read_slopes(const Record& file, Location& location) {
  constexpr int kStepsEachWay = 4;
  const double steepness = std::max(file["SlopePower"].number(50), 1.0) * slope_scale(file, location.view.power);
  const double most = std::clamp(file["SlopeRatio"].number(20) / 100, 0.0, 1.0);
  std::vector<std::string> greys;
  for (int step = -kStepsEachWay; step <= kStepsEachWay; ++step) {
    const double grey = grey_for_shift(most * step / kStepsEachWay);
    greys.push_back(yaml_text(colour_text({grey, grey, grey})));
  }
  // Its angle is that of the side in shadow, clockwise from the right.
  location.lighting.angle = std::remainder(-file["SlopeAngle"].number(45), 360) + 180;
  location.layers.push_back(
      fmt::format("{{name: slopes, source: slope, scale: {:.4g}, transfer: atan, cycles: 0.5, offset: 0.5, "
                  "repeat: false, blend: hard_light, palette: [{}]}}",
                  steepness, joined({greys.begin(), greys.end()}, ", ")));
}

void read_palette_alone(const Record& file, Location& location) {
  if (file["Slopes"].flag()) location.lighting.slope = 0.7;
  if (!file["Colors"]) return;
  location.palette = kalles_palette(file["Colors"], kBlendSteps);
  const double cycle = kKallesRing * file["IterDiv"].number(1, -kMostIterDiv, kMostIterDiv);
  if (file["ColorMethod"].number(0) != 0 || cycle < 1e-3 || cycle > 1e18) return;
  location.view.palette_size = cycle;
  location.palette_offset = file["ColorOffset"].number(0) / kKallesRing;
}

}  // namespace

void read_kalles_colours(const Record& file, Location& location) {
  if (const Record inside = file["InteriorColor"]) location.inside = kalles_colours(inside).front();
  for (const char* key : {"TextureEnabled", "Flat", "InvTransition", "ExponentialMap"})
    if (file[key].flag()) location.warnings.push_back(fmt::format("its {} setting does not carry over", key));
  if (file["UseOpenGL"].flag() && file["GLSL"] && file["GLSL"].text().find("KF_Colour()") == std::string::npos)
    location.warnings.emplace_back("its GLSL colouring does not carry over");
  // A look that cannot be read is no reason to refuse the view.
  try {
    Location coloured = location;
    if (file["Colors"] || file["ColorMethod"] || file["MultiColor"].flag()) read_method(file, coloured);
    if (file["Slopes"].flag()) read_slopes(file, coloured);
    location = std::move(coloured);
  } catch (const InputError& error) {
    read_palette_alone(file, location);
    location.warnings.push_back(fmt::format("only its palette carries over, as {}", error.what()));
  }
}

}  // namespace plunge
