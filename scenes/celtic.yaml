# The Celtic fractal folds the real part of z^2.
fractal: celtic
palette: verdigris
lighting: {slope: 0.6}
keyframes:
  - {time: 0, center: [-0.6, 0], radius: 2}
