# The Celtic fractal folds the real part of z^2.
fractal: celtic
look: mosaic
keyframes:
  - {time: 0, center: [-0.6, 0], radius: 2}
