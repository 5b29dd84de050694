#include "import/location.h"
#include "plan/timeline.h"

namespace plunge {

Location read_still(const Scene& scene, double time) {
  const Moment moment = Timeline(scene).at(time);
  const View& view = moment.view;
  Location location{.program = "plunge",
                    .shot = {.center = view.offset == ComplexExp() ? view.anchor : view.center(),
                             .scale = Decimal::significant(view.radius, 15),
                             .scale_is_zoom = false,
                             .dwell = moment.dwell,
                             .palette_size = moment.palette_size,
                             .power = moment.formula.power},
                    .family = moment.formula.family,
                    .julia = moment.formula.julia,
                    .density = scene.density,
                    .julia_view = scene.julia_view,
                    .flip = scene.flip,
                    .rotation = view.rotation,
                    .look = scene.look,
                    .palette_offset = moment.palette_offset,
                    .size = scene.video.size,
                    .samples = scene.render.samples};
  if (!moment.palette_size && !scene.density)
    location.warnings.emplace_back(
        "its palette size was automatic, which follows the whole zoom, so the colours may be shifted");
  return location;
}

}  // namespace plunge
