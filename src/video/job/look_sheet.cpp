#include "video/job/look_sheet.h"

#include "core/base/error.h"
#include "picture/render/renderer.h"
#include "scene/model/look_reader.h"
#include "scene/palettes/looks.h"
#include "video/film/request.h"
#include "video/job/contact_sheet.h"

namespace plunge {

Picture draw_look_sheet(const Scene& scene, double time, std::optional<Size> panel, const Task& task) {
  if (scene.density) throw InputError(scene.name + ": looks do not apply to a Buddhabrot; try `plunge palettes`");
  const auto count = static_cast<int>(named_looks().size());
  const Size size = panel.value_or(scaled_size(scene.video.size, ContactSheet::kUsualSide));
  ContactSheet sheet(count, 0, size);
  Samplers samplers;
  const Survey survey = survey_scene(scene, samplers, task);
  Scene small = varied(scene, {.size = size});
  small.render.samples = 4;
  for (Keyframe& keyframe : small.keyframes) {
    keyframe.look.reset();
    keyframe.numbers.erase_at_home(Parameter::Home::kLook);
  }
  std::erase_if(small.drive, [](const Drive& drive) {
    return drive.track.starts_with("lighting.") || drive.track.starts_with("layers.");
  });
  Picture picture;
  for (int i = 0; i < count; ++i) {
    task.report("looks", static_cast<double>(i) / count);
    small.look = built_in_look(i);
    const Plan plan(small, survey);
    Renderer(plan, samplers, {}).draw_still(time, {0, size.height}, picture, {task.stop});
    sheet.place(i, picture, small.look.name);
  }
  return sheet.image();
}

}  // namespace plunge
