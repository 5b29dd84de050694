#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "apps/cli/signals.h"
#include "core/base/text.h"
#include "scene/plan/plan.h"

namespace plunge {
namespace {

Plan plan_of(const Scene& scene) {
  Samplers samplers;
  return {scene, survey_scene(scene, samplers, Progress().task())};
}

// The driven tracks that the usual columns do not show.
std::vector<std::string> further_columns(const Scene& scene) {
  std::vector<std::string> tracks;
  for (const Drive& drive : scene.drive) {
    constexpr std::array kShown{"speed", "radius", "rotation", "dwell", "palette_size", "stretch", "stretch_angle"};
    if (std::ranges::count(kShown, drive.track) == 0) tracks.push_back(drive.track);
  }
  return tracks;
}

// A layer's name may hold anything.
std::string csv_field(const std::string& text) {
  return text.find_first_of(",\"\r\n") == std::string::npos ? text : '"' + replaced(text, "\"", "\"\"") + '"';
}

std::string final_value(const std::string& track, const Timeline& timeline, const Frame& frame, double time) {
  if (find_parameter(track) != nullptr) return fmt::format("{:.15g}", timeline.number(track, time) + 0.0);
  if (track == "zoom") return Decimal::significant(2 / frame.view.radius, 15).text();
  if (track.ends_with(".x") || track.ends_with(".y"))
    return fmt::format("{:.15g}", timeline.drive().amount(track, time).value_or(0) + 0.0);
  const Point point = track.starts_with("julia") ? frame.formula.julia.value_or(Point()) : frame.view.center();
  return (track.ends_with(".re") ? point.re : point.im).text();
}

void run_plan(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  const Scene scene = open_and_warn(arguments);
  const Plan plan = plan_of(scene);
  const bool skews = has_skew(scene);
  const Task task{interruption()};
  const std::vector<std::string> tracks = further_columns(scene);
  std::string further = skews ? ",stretch,stretch_angle" : "";
  for (const std::string& track : tracks) further += "," + csv_field(track);
  fmt::print("frame,time,re,im,radius,rotation,dwell,palette_size{}\n", further);
  for (int64_t index = 0; index < plan.frame_count(); ++index) {
    task.check();
    const Frame frame = plan.frame(index);
    const Skew& skew = frame.view.skew;
    const Point center = frame.view.center();
    const double time = plan.timeline().time_of(index);
    further = skews ? fmt::format(",{},{}", skew.stretch, skew.angle) : "";
    for (const std::string& track : tracks) further += "," + final_value(track, plan.timeline(), frame, time);
    fmt::print("{},{:.13g},{},{},{},{:.15g},{},{:.12g}{}\n", index, std::abs(time), center.re.text(), center.im.text(),
               Decimal::significant(frame.view.radius, 15).text(), frame.view.rotation + 0.0, frame.dwell,
               frame.palette_size, further);
  }
}

const bool kPlanRegistered = add_command({
    .name = "plan",
    .order = 25,
    .summary = "Print every frame's view, dwell and palette size as CSV",
    .description = "Where a value is auto, the zoom is probed first.",
    .options = {scene_option(), threads_option()},
    .examples = {{"plan dive.yaml > plan.csv", "Save it for a spreadsheet or a plot"}},
    .run = run_plan,
});

}  // namespace
}  // namespace plunge
