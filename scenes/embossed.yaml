# A still with slope lighting and distance shading: plunge still scenes/embossed.yaml
render: {samples: 9}
palette: verdigris
lighting: {slope: 0.9, angle: 135, relief: 1, distance: 0.6}
keyframes:
  - {time: 0, center: [-0.796186, 0.183227], radius: 3e-4}
