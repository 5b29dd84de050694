#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "core/base/threads.h"
#include "iterate/orbit/morphing.h"
#include "iterate/orbit/natural_skew.h"
#include "scene/plan/timeline.h"

namespace plunge {
namespace {

// Where the dwell is automatic. The search ends long before, as soon as the centre's orbit escapes or settles.
constexpr int64_t kLongestPeriod = 100'000'000;

// The keys that give a view of the minibrot its skew. The angle holds for the view's rotation,
// which is therefore repeated. Nothing if neither the formula nor the scene has any skew.
std::string skew_lines(const Minibrot& minibrot, const Frame& last) {
  if (last.formula.holomorphic() && last.view.skew.is_none()) return "";
  const double rotation = last.view.rotation;
  const Skew skew = minibrot.skew.turned(-rotation).normalised();
  // An error in the angle is magnified by the square of the stretch.
  const int places = 3 + static_cast<int>(2 * std::log10(skew.stretch));
  return (rotation != 0 ? fmt::format("rotation: {}\n", rotation) : "") +
         fmt::format("stretch: {:.5g}\nstretch_angle: {:.{}f}\n", skew.stretch, skew.angle, places);
}

// Keyframes for the way from the view down to its minibrot.
void print_morphs(const Minibrot& minibrot, const Frame& last) {
  const auto print_keyframe = [&](const std::string& note, FloatExp radius) {
    fmt::print("  # {}\n  - speed: 1\n    period: {}\n    center:\n      - {}\n      - {}\n    radius: {}\n", note,
               minibrot.period, minibrot.center.re.text(), minibrot.center.im.text(),
               Decimal::significant(radius, 3).text());
    if (!last.formula.holomorphic()) fmt::print("    stretch: auto\n");
  };
  const double power = last.formula.lines()[0].degree();  // The other lines act far from zero.
  for (int nth = 1; nth <= 3; ++nth) {
    const FloatExp radius = repeat_radius(minibrot, last.view.radius, power, nth);
    if (radius < minibrot.radius * 1.1) {
      log_warning("the minibrot is too large in this view for three morphs to lie before it; try --deeper");
      break;
    }
    print_keyframe(fmt::format("The shape, {:g} times over.", std::pow(power, nth)), radius);
  }
  print_keyframe("The minibrot.", minibrot.radius);
}

void run_find(const Arguments& arguments) {
  const ThreadLimit limit(0);
  constexpr int kMostSkipped = 100;
  const auto skip =
      static_cast<int>(arguments.integer("--skip", 0, kMostSkipped).value_or(0) + (arguments.has("--deeper") ? 1 : 0));
  const Scene scene = open_and_warn(arguments);
  const Timeline timeline(scene);
  Frame last = timeline.keyed_at(timeline.end_time());
  if (View& view = last.view; timeline.skew_is_auto(timeline.end_time()))
    view.skew = natural_skew(last.formula, view.center(), view.radius, Progress().task()).turned(-view.rotation);
  const std::optional<Minibrot> found =
      find_minibrot(last.formula, last.view, scene.video.size, unless_automatic(last.dwell).value_or(kLongestPeriod),
                    skip, Progress().task());
  if (!found) {
    throw std::runtime_error(fmt::format(
        "{}: found no minibrot in the last keyframe's view; aim at some detail, or raise the dwell", scene.name));
  }
  if (arguments.has("--morphs")) return print_morphs(*found, last);
  fmt::print("period: {}\ncenter:\n  - {}\n  - {}\nradius: {}\n{}", found->period, found->center.re.text(),
             found->center.im.text(), Decimal::significant(found->radius, 3).text(), skew_lines(*found, last));
}

const bool kFindRegistered = add_command({
    .name = "find",
    .order = 22,
    .summary = "Print the period, exact centre and framing radius of the minibrot in a view",
    .description = "The view is the last keyframe's. The minibrot is the one of least period, however small it is; the "
                   "lines are ready to paste into a keyframe. For a folded formula they include the stretch that "
                   "undoes its shear.",
    .options = {scene_option(),
                {"--deeper", "", "Find the next one further down toward the view's centre"},
                {"--skip", "N", "Pass N minibrots on the way down"},
                {"--morphs", "",
                 "Print keyframes for the doubled, fourfold and eightfold shape, and then the minibrot"}},
    .examples = {{"find dive.yaml", "Find a minibrot to end the zoom on"},
                 {"find location.kfr --deeper", "Find one below the minibrot that a location shows"},
                 {"find dive.yaml --morphs >> dive.yaml", "Add the way down to it to the scene"}},
    .run = run_find,
});

}  // namespace
}  // namespace plunge
