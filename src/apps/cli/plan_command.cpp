#include <fmt/format.h>

#include "apps/cli/render_options.h"
#include "apps/cli/signals.h"
#include "scene/plan/plan.h"

namespace plunge {
namespace {

Plan plan_of(const Scene& scene) {
  Samplers samplers;
  return {scene, survey_scene(scene, samplers, Progress().task())};
}

void run_plan(const Arguments& arguments) {
  const ThreadLimit limit = limit_threads(arguments);
  const Scene scene = open_and_warn(arguments["SCENE"]);
  const Plan plan = plan_of(scene);
  const bool skews = has_skew(scene);
  const Task task{interruption()};
  fmt::print("frame,time,re,im,radius,rotation,dwell,palette_size{}\n", skews ? ",stretch,stretch_angle" : "");
  for (int64_t index = 0; index < plan.frame_count(); ++index) {
    task.check();
    const Frame frame = plan.frame(index);
    const Skew& skew = frame.view.skew;
    const Point center = frame.view.center();
    fmt::print("{},{:.13g},{},{},{},{:.15g},{},{:.12g}{}\n", index, plan.timeline().time_of(index), center.re.text(),
               center.im.text(), Decimal::significant(frame.view.radius, 15).text(), frame.view.rotation + 0.0,
               frame.dwell, frame.palette_size, skews ? fmt::format(",{},{}", skew.stretch, skew.angle) : "");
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
