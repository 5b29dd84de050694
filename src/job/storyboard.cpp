#include "job/storyboard.h"

#include <fmt/format.h>

#include "film/flatness.h"
#include "film/request.h"
#include "film/wording.h"
#include "overlay/label.h"
#include "render/renderer.h"

namespace plunge {
namespace {

constexpr int kPanelSide = 180, kGap = 6, kLabelHeight = 20;
constexpr int64_t kLargestSheet = 50'000'000;  // Pixels.
constexpr Pixel kBackground{0.008F, 0.008F, 0.01F};

int usual_columns(int panels) {
  const int square = static_cast<int>(std::ceil(std::sqrt(panels)));
  for (int columns = square; columns <= square + 1; ++columns) {
    if (panels % columns == 0) return columns;
  }
  return square;
}

std::string label_of(double time, FloatExp radius) {
  const int64_t tenths = std::llround(time * 10);
  return fmt::format("{}:{:02}.{}   radius {}", tenths / 600, tenths / 10 % 60, tenths % 10, radius_text(radius));
}

}  // namespace

Image draw_storyboard(const Scene& scene, const StoryboardLayout& layout, const Watcher& watcher) {
  const Task& task = watcher.task;
  const double end = scene.keyframes.back().time;
  const int panels = end > 0 && scene.keyframes.size() > 1 ? layout.panels : 1;
  const int columns = std::min(panels, layout.columns > 0 ? layout.columns : usual_columns(panels));
  const int rows = (panels + columns - 1) / columns;
  const Size panel = layout.panel.value_or(scaled_size(scene.video.size, kPanelSide));
  const Size cell{panel.width + kGap, panel.height + kLabelHeight + kGap};
  if (cell.area() * columns * rows > kLargestSheet) {
    throw InputError(fmt::format("the sheet would be over {} pixels; ask for fewer or smaller panels", kLargestSheet));
  }

  Samplers samplers;
  Scene small = varied(scene, {.size = panel});
  small.render.samples = scene.density ? 1 : 2;
  const Plan plan(std::move(small), survey_scene(scene, samplers, task));
  Renderer renderer(plan, samplers, {});
  Image sheet({cell.width * columns + kGap, cell.height * rows + kGap}), picture;
  std::fill_n(sheet.row(0), sheet.size().area(), kBackground);
  for (int i = 0; i < panels; ++i) {
    task.report("storyboard", static_cast<double>(i) / panels);
    const double time = panels > 1 ? end * i / (panels - 1) : end;
    const int left = kGap + i % columns * cell.width, top = kGap + i / columns * cell.height;
    renderer.draw_still(time, {0, panel.height}, picture, {task.stop});
    for (int y = 0; y < panel.height; ++y) std::copy_n(picture.row(y), panel.width, sheet.row(top + y) + left);
    draw_label(sheet, {.text = label_of(time, plan.at(time).view.radius),
                       .height = std::min(13.0, panel.width / 15.0),
                       .x = left + 2.0,
                       .y = top + panel.height + kLabelHeight / 2.0,
                       .anchor_y = 0.5});
  }
  Flatness last_view;
  last_view.add(picture);
  last_view.warn(scene, end, watcher);
  return sheet;
}

}  // namespace plunge
