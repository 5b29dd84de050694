#include "video/job/storyboard.h"

#include <fmt/format.h>

#include "picture/render/renderer.h"
#include "video/film/flatness.h"
#include "video/film/request.h"
#include "video/film/wording.h"
#include "video/job/contact_sheet.h"

namespace plunge {
namespace {

std::string label_of(double time, FloatExp radius) {
  const int64_t tenths = std::llround(time * 10);
  return fmt::format("{}:{:02}.{}   radius {}", tenths / 600, tenths / 10 % 60, tenths % 10, radius_text(radius));
}

}  // namespace

Picture draw_storyboard(const Scene& scene, const StoryboardLayout& layout, const Watcher& watcher) {
  const Task& task = watcher.task;
  const double end = scene.keyframes.back().time;
  const int panels = end > 0 && scene.keyframes.size() > 1 ? layout.panels : 1;
  const Size panel = layout.panel.value_or(scaled_size(scene.video.size, ContactSheet::kUsualSide));
  ContactSheet sheet(panels, layout.columns, panel);

  Samplers samplers;
  Scene small = varied(scene, {.size = panel});
  small.render.samples = scene.density ? 1 : 2;
  const Plan plan(std::move(small), survey_scene(scene, samplers, task));
  Renderer renderer(plan, samplers, {});
  Picture picture;
  for (int i = 0; i < panels; ++i) {
    task.report("storyboard", static_cast<double>(i) / panels);
    const double time = panels > 1 ? end * i / (panels - 1) : end;
    renderer.draw_still(time, {0, panel.height}, picture, {task.stop});
    sheet.place(i, picture, label_of(time, plan.at(time).view.radius));
  }
  Flatness last_view;
  last_view.add(picture);
  last_view.warn(scene, end, watcher);
  return sheet.image();
}

}  // namespace plunge
