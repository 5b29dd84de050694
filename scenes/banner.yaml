# The README's picture: plunge render scenes/banner.yaml -o banner.gif
video: {size: 360x180, fps: 12.5}
look: jewel
fade: 0.25
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.2}
  - {time: 1.6, look: steps, crossfade: 0.5}
  - {time: 2.9, look: silk, crossfade: 0.5}
  - {time: 4.2, look: jewel, crossfade: 0.5}
  - {time: 5, center: [-0.19854, 1.10018], radius: 4e-4}
