#pragma once

#include <string_view>

namespace plunge {

// A short zoom whose comments show what else a scene can say. Each line that starts with "# key:" works uncommented.
inline std::string_view starter_scene() {
  return R"(# A zoom into Seahorse Valley. `plunge storyboard` shows it at a glance, and `plunge render` makes the film.
version: 1
video: {size: 1920x1080, fps: 60}
ease: true                      # Start and stop gently.

keyframes:
  - time: 0
    center: [-0.75, 0]          # The middle of the picture: [real, imaginary].
    radius: 1.5                 # Half its shorter side.
  - time: 0:30                  # Seconds, m:ss or h:mm:ss.
    center: [-0.7436438870371587047521915061147745, 0.1318259042053119704931320563851395]
    radius: 1e-9                # This centre has detail down to 1e-30.
    dwell: auto                 # The iteration limit.
    palette_size: auto          # Iterations to a cycle of colours.

# More to try; remove the '# ' from a line:
# look: silk                    # `plunge looks` lists the others.
# palette: fire                 # `plunge palettes` lists the others. It replaces a look's own colours.
# fractal: {type: mandelbrot, power: 2}
# lighting: true
# render: {samples: 4, shutter: 180}
# music: song.mp3
# captions: [{text: Seahorse Valley, from: 1, to: 5}]
# depth_counter: true
# fade: {in: 1, out: 2}
# bounce: true
)";
}

}  // namespace plunge
