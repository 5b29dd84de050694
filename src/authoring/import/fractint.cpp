#include <fmt/format.h>

#include <complex>
#include <numbers>

#include "authoring/import/location.h"
#include "core/base/text.h"
#include "scene/model/keys.h"
#include "scene/syntax/values.h"

namespace plunge {
namespace {

// A type that plunge shares with Fractint, with that program's defaults.
struct FractintType {
  std::string_view name;
  int power;                       // 0 if the third parameter gives it.
  std::string_view julia_re = "";  // Empty unless it is a Julia set.
  std::string_view julia_im = "";
  double home = 0;  // The real part of the centre.
};

constexpr auto kFractintTypes = std::to_array<FractintType>({{.name = "mandel", .power = 2, .home = -0.5},
                                                             {"julia", 2, "0.3", "0.6"},
                                                             {"mandel4", 4},
                                                             {"julia4", 4, "0.6", "0.55"},
                                                             {.name = "manzpower", .power = 0, .home = -0.5},
                                                             {"julzpower", 0, "0.3", "0.6"}});

constexpr size_t kMostEntriesNamed = 8;
constexpr double kFractintDegree = std::numbers::pi / 180;

// The values of "key=a/b/c", with absent ones added up to `count`.
std::vector<Record> fractint_values(const Record& entry, std::string_view key, size_t count) {
  std::vector<Record> values = entry[key].items();
  while (values.size() < count) values.push_back(entry[""]);
  return values;
}

const FractintType* find_fractint_type(const Record& entry) {
  const std::string name = lower_case(fractint_values(entry, "type", 1)[0].text("mandel"));
  const auto* type = std::ranges::find(kFractintTypes, name, &FractintType::name);
  return type == kFractintTypes.end() ? nullptr : type;
}

Formula read_fractint_formula(const Record& entry, const FractintType& type) {
  if (const Record radius = fractint_values(entry, "invert", 1)[0]; radius.text("0") != "0" && radius.text() != "no")
    refuse_formula(radius, "one drawn turned inside out");
  const std::vector<Record> params = fractint_values(entry, "params", 4);
  Formula formula{.power = type.power != 0 ? type.power : read_formula_power(params[2])};
  if (type.power == 0 && params[3].number(0) != 0) refuse_formula(params[3], "a complex power");
  if (!type.julia_re.empty()) {
    const bool given = bool{entry["params"]};
    formula.julia =
        Point{read_coordinate(params[0], type.julia_re), read_coordinate(params[1], given ? "0" : type.julia_im)};
    return formula;
  }
  // An orbit that starts at 0 or at the pixel is the usual one.
  const std::vector<Record> start = fractint_values(entry, "initorbit", 2);
  const bool is_pixel = lower_case(start[0].text()).starts_with('p');
  for (const Record& part : {params[0], params[1], is_pixel ? start[1] : start[0], start[1]})
    if (part.decimal("0") != Decimal()) refuse_formula(part, "one whose z does not start at 0");
  return formula;
}

// A parallelogram: its centre, and the way from there to its top and as far to the right, in units of `unit`.
struct FractintFrame {
  Point center;
  FloatExp unit;
  std::complex<double> right, up;
};

// The picture's height over its width. It is that of the screen, unless the entry draws in a window.
double fractint_aspect(const Record& entry) {
  const std::vector<Record> window = fractint_values(entry, "viewwindows", 2);
  const double aspect = window[1].number(0, 0, 1000);
  return aspect > 0 ? aspect : 0.75;
}

// "x/y/magnification/x magnification/rotation/skew". The magnification is 1 over half the height.
FractintFrame frame_of_magnification(const Record& entry) {
  if (entry["center-mag"].items().size() < 3) entry["center-mag"].fail("needs at least x/y/magnification");
  const std::vector<Record> values = fractint_values(entry, "center-mag", 6);
  const FloatExp magnification = values[2].decimal("").to_floatexp();
  if (magnification.is_zero()) values[2].must_be("a magnification other than 0");
  const double across = values[3].number(1) == 0 ? 1 : values[3].number(1);
  const std::complex<double> turn =
      std::polar(1.0, -values[4].number(0) * kFractintDegree) * (magnification < 0 ? -1.0 : 1.0);
  return {{read_coordinate(values[0]), read_coordinate(values[1])},
          1 / abs(magnification),
          turn * (fractint_aspect(entry) / 0.75 / across),
          turn * std::complex(std::tan(values[5].number(0) * kFractintDegree), 1.0)};
}

// "left/right/bottom/top", and perhaps "x/y" of the bottom left corner. The first four then give the other diagonal.
FractintFrame frame_of_corners(const Record& entry) {
  std::vector<Decimal> values;
  for (const Record& item : entry["corners"].items()) values.push_back(read_coordinate(item));
  if (values.size() != 4 && values.size() != 6) entry["corners"].fail("needs four or six numbers");
  const size_t third = values.size() == 6 ? 4 : 0;
  const Point top_left{values[0], values[3]}, bottom_right{values[1], values[2]},
      bottom_left{values[third], values[third == 0 ? 2 : 5]};
  const int64_t last_place = std::ranges::min(values, {}, &Decimal::last_place).last_place();
  if (last_place < -kMostDigits) entry["corners"].fail("has too many digits");
  const FloatExp resolution = Decimal::parse(fmt::format("1e{}", last_place - 1)).value_or(Decimal()).to_floatexp();
  const ComplexExp diagonal = bottom_right.minus(top_left, resolution);
  const FloatExp unit = abs(diagonal) / 2;
  if (unit.is_zero()) entry["corners"].fail("has no width or height");
  const auto half_side = [&](const Point& end) {
    const ComplexExp side = end.minus(bottom_left, resolution);
    return std::complex((side.re / unit).to_double(), (side.im / unit).to_double()) / 2.0;
  };
  return {top_left.moved({diagonal.re / 2, diagonal.im / 2}, std::max(resolution, unit * 1e-12)), unit,
          half_side(bottom_right) * fractint_aspect(entry), half_side(top_left)};
}

// Splits the frame into a scale, a flip, a rotation and a stretch. It takes an offset w to a w + b conj(w).
void place_fractint_frame(FractintFrame frame, const Record& source, Location& location) {
  location.flip = (std::conj(frame.right) * frame.up).imag() < 0;
  const std::complex<double> up = location.flip ? -frame.up : frame.up, i(0, 1);
  // Like Fractint, it takes a frame that is within 2% of the picture's shape to have square pixels.
  const bool is_square = std::abs(up / (i * frame.right) - 1.0) < 0.02;
  const std::complex<double> right = is_square ? frame.right * (std::abs(up) / std::abs(frame.right)) : frame.right;
  const std::complex<double> a = is_square ? right : (right - i * up) / 2.0, b = right - a;
  const double longest = std::abs(a) + std::abs(b), shortest = std::abs(a) - std::abs(b);
  if (!(shortest * kLargestStretch * kLargestStretch > longest)) source.fail("has no width or height");
  const FloatExp radius = frame.unit * std::sqrt(longest * shortest);
  if (radius > kLargestRadius) source.fail(fmt::format("gives a radius above {:g}", kLargestRadius));
  location.view.center = std::move(frame.center);
  location.view.scale = Decimal::significant(radius, 15);
  location.view.scale_is_zoom = false;
  location.rotation = std::arg(a) / kFractintDegree;
  if (!is_square) location.skew = Skew{std::sqrt(longest / shortest), std::arg(b / a) / 2 / kFractintDegree};
}

void read_fractint_view(const Record& entry, const FractintType& type, Location& location) {
  const Record magnification = entry["center-mag"], corners = entry["corners"];
  const FractintFrame home{{Decimal::significant(type.home, 2), {}}, 1.5, 1, {0, 1}};
  place_fractint_frame(magnification ? frame_of_magnification(entry)
                       : corners     ? frame_of_corners(entry)
                                     : home,
                       magnification.otherwise(corners), location);
  warn_of_missing({{"center-mag", "the whole set", magnification || corners}}, location);
  location.view.dwell = read_dwell(fractint_values(entry, "maxiter", 1)[0], 150);
}

const TextTree& choose_fractint_entry(const TextTree& entries, std::string_view name, std::string_view wanted) {
  if (entries.items.empty())
    fail_at(name, 1, "the file is not a location from Fractint: it has no entry, as in 'name { type=mandel ... }'");
  std::vector<std::string_view> names;
  for (const auto& entry : entries.items) {
    if (wanted.empty() || lower_case(entry->text) == lower_case(wanted)) return *entry;
    names.emplace_back(entry->text);
  }
  fail_at(name, 1,
          fmt::format("there is no entry '{}'; {}", excerpt(wanted), excerpt(did_you_mean(wanted, names), 400)));
}

// How to pick one of the other entries whose type plunge has. Empty if there are none.
std::string other_fractint_entries(const TextTree& entries, const TextTree& chosen, std::string_view name) {
  std::vector<std::string> others;
  for (const auto& entry : entries.items)
    if (entry.get() != &chosen && entry->kind == TextTree::Kind::kMap && find_fractint_type({*entry, name}) != nullptr)
      others.push_back(excerpt(entry->text, 30));
  if (others.empty()) return "";
  const size_t count = others.size();
  others.resize(std::min(count, kMostEntriesNamed));
  return fmt::format("add #NAME to the file's name to choose another entry: {}{}",
                     joined({others.begin(), others.end()}, ", "),
                     count > others.size() ? fmt::format(" and {} more", count - others.size()) : "");
}

}  // namespace

Location read_fractint(const TextTree& entries, std::string_view name, const ImportOptions& options) {
  const TextTree& chosen = choose_fractint_entry(entries, name, options.entry);
  if (chosen.kind != TextTree::Kind::kMap)
    fail_at(name, chosen.line, fmt::format("the entry '{}' is cut short: it has no '}}'", excerpt(chosen.text)));
  const Record entry(chosen, name);
  const std::string others = other_fractint_entries(entries, chosen, name);
  Location location{"Fractint"};
  require_any(entry, {"type", "center-mag", "corners"}, location.program);
  const FractintType* type = find_fractint_type(entry);
  if (type == nullptr) {
    const Record written = fractint_values(entry, "formulaname", 1)[0].otherwise(entry["type"].items()[0]);
    refuse_formula(entry["type"], fmt::format("{}, in the entry '{}'{}{}", excerpt(written.text()),
                                              excerpt(chosen.text), others.empty() ? "" : "; ", others));
  }
  if (options.entry.empty() && !others.empty())
    location.warnings.push_back(fmt::format("this is its first entry, '{}'; {}", excerpt(chosen.text, 30), others));
  const Formula formula = read_fractint_formula(entry, *type);
  read_fractint_view(entry, *type, location);
  location.set_formula(formula);
  read_fractint_colours(entry, options, location);
  warn_of_unread(entry,
                 "float passes periodicity symmetry mathtolerance cyclerange cyclelimit savename savetime video sound "
                 "batch overwrite bfdigits recordcolors comment textsafe rseed aspectdrift",
                 location);
  return location;
}

}  // namespace plunge
