#include <fmt/format.h>

#include "authoring/import/location.h"
#include "core/base/text.h"
#include "scene/model/keys.h"
#include "scene/palettes/named.h"

namespace plunge {
namespace {

constexpr int64_t kMostPlaces = 100'000;

struct Span {
  Decimal middle, length;
};

// Exact, to one place past the last digit of either end.
Span span_of(const Record& first, const Record& second) {
  const Decimal a = read_coordinate(first, ""), b = read_coordinate(second, "");
  const int64_t place = std::min<int64_t>({a.last_place(), b.last_place(), 0}) - 1, bits = 64 - 4 * place;
  if (place < -kMostPlaces)
    first.fail(
        fmt::format("is over a rectangle's limit of {} decimal places; give x, y and radius instead", kMostPlaces));
  const Big sum = a.to_big(bits) + b.to_big(bits), difference = b.to_big(bits) - a.to_big(bits);
  return {Decimal::rounded(sum / Big(2, 64), place),
          Decimal::rounded(difference.to_floatexp() < 0 ? Big() - difference : difference, place)};
}

void read_view(const Record& job, StatedView& view, std::vector<std::string>& warnings) {
  view.center = {read_coordinate(job["x"], "-0.5"), read_coordinate(job["y"])};
  view.scale = job["radius"].decimal("2");
  if (job["x1"] || job["x2"] || job["y1"] || job["y2"]) {
    const Span re = span_of(job["x1"], job["x2"]), im = span_of(job["y1"], job["y2"]);
    if (!job["x"]) view.center.re = re.middle;
    if (!job["y"]) view.center.im = im.middle;
    if (!job["radius"]) view.scale = re.length.to_floatexp() > im.length.to_floatexp() ? re.length : im.length;
    warnings.emplace_back(job["radius"] ? "it has both a rectangle and a radius: x, y and radius are used"
                                        : "its rectangle's longer side is taken as the radius; later versions of the "
                                          "program take half the shorter side");
  }
  if (view.radius() <= 0 || view.radius() > kLargestRadius)
    job["radius"].must_be(fmt::format("above 0 and at most {:g}", kLargestRadius));
}

// `style` is the job that gives the type: in an animation, the first.
StatedView read_shot(const Record& job, const Record& style, Location& location) {
  StatedView view{.scale_is_zoom = false};
  read_view(job, view, location.warnings);
  const Record dwell = job["dwell"].otherwise(job["iterations"]);
  view.dwell = read_dwell(dwell, 100);
  const double cycle = job["palette"].number(0, 0, 1e18);
  view.palette_size = cycle >= 1e-3 ? cycle : static_cast<double>(view.dwell.value_or(0));
  if (style["autoDwell"].flag() && !dwell) {
    view.dwell.reset();
    if (!style["palette"]) view.palette_size.reset();
  }
  const bool rectangle{job["x1"]};
  warn_of_missing({{"x", "-0.5", rectangle || job["x"]},
                   {"y", "0", rectangle || job["y"]},
                   {"radius", "2", rectangle || job["radius"]},
                   {"dwell", "100", dwell || !view.dwell}},
                  location);
  if (lower_case(style["type"].text()) == "multibrot")
    view.power = read_formula_power(job["multibrotExp"].otherwise(job["exponent"]));
  return view;
}

Family read_family(const Record& type) {
  const std::string name = lower_case(type.text("mandelbrot"));
  if (name == "mandelbrot" || name == "multibrot") return family_named("mandelbrot");
  if (name == "ship") return family_named("burning_ship");
  if (name == "mandelbar") return family_named("tricorn");
  refuse_formula(type, excerpt(name));
}

void read_job_colours(const Record& job, Location& location) {
  const std::string name = job["colorfunc"].text("ultrafrac");
  const std::optional<Palette> named = named_palette(name);
  if (!named)
    location.warnings.push_back(fmt::format("its palette '{}' is unknown, so the default stands in", excerpt(name)));
  Palette& palette = location.palette = named.value_or(named_palettes().front().palette);
  if (job["palette_reverse"].flag()) {
    std::ranges::reverse(palette.stops);
    for (Palette::Stop& stop : palette.stops) stop.position = 1 - stop.position;
  }
  location.palette_offset = job["paletteOffset"].otherwise(job["palette_offset"]).number(0);
}

void note_what_is_left(const Record& job, Location& location) {
  if (job["buddha"].flag())
    location.warnings.emplace_back(
        "it also asks for a Buddhabrot: for that, set the type to buddhabrot in a copy of the scene");
  if (job["antibuddha"].flag())
    location.warnings.emplace_back(
        "it also asks for an anti-Buddhabrot: for that, set the type to anti_buddhabrot in a copy of the scene");
  if (job["x_px_offset"].number(0) != 0 || job["y_px_offset"].number(0) != 0)
    location.warnings.emplace_back("its pixel offsets are left out, so the view is not shifted");
  if (location.view.power < 0) location.warnings.emplace_back("plunge colours negative powers in its own way");
}

Location read_job(const Record& job) {
  Location location{"leamare's renderer"};
  const bool moves = static_cast<bool>(job["animate"]);
  if (moves && (!job["from"] || !job["to"])) job["animate"].fail("needs both 'from' and 'to'");
  const Record first = moves ? job["from"] : job;
  if (!moves)
    require_any(job, {"x", "y", "radius", "x1", "dwell", "iterations", "type", "colorfunc", "width", "amp", "filename"},
                location.program);
  location.family = read_family(first["type"]);
  location.view = read_shot(moves ? job["to"] : job, first, location);
  if (moves) {
    location.start = read_shot(first, first, location);
    location.duration = static_cast<double>(job["animate"].whole(1, 1, 10'000'000)) / FrameRate().per_second();
    location.warnings.emplace_back(
        "its centre moved in a straight line; here the target glides to the middle and stays in view");
    if (const int64_t skip = job["skip"].whole(0, 0, 10'000'000))
      location.warnings.push_back(fmt::format("it skips {0} frames: for that, render with --frames {0}:", skip));
  }
  read_job_colours(first, location);
  note_what_is_left(first, location);
  // An animation takes its type and colours from its first job alone.
  warn_of_unread(job,
                 "*width *height *amp *filename *chunks *precision *perturbations *escapeRadius *multibrotExp "
                 "to.type to.colorfunc to.palette* to.autoDwell to.buddha to.antibuddha",
                 location);
  return location;
}

}  // namespace

Location read_leamare(const Record& file, int64_t job) {
  const std::vector<Record> jobs = file.is_list() ? file.items() : std::vector{file};
  if (job < 1 || job > std::ssize(jobs)) file.fail(fmt::format("has no job {}: it holds {}", job, jobs.size()));
  Location location = read_job(jobs[job - 1]);
  if (jobs.size() > 1)
    location.warnings.push_back(
        fmt::format("this is job {} of its {}; plunge import --job N takes another", job, jobs.size()));
  return location;
}

}  // namespace plunge
