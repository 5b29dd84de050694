# The Buffalo folds both parts of z^2.
fractal: buffalo
palette: ultrafrac
lighting: {slope: 0.6}
keyframes:
  - {time: 0, center: [-0.7, -0.5], radius: 1.2, dwell: 300}
