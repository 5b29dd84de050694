# Under a negative power, a point is coloured by how soon its orbit passes close to the pole at zero.
fractal: {power: -2}
render: {samples: 16}
palette: amethyst
keyframes:
  - {time: 0, center: [-0.3, 0], radius: 1.8, dwell: 200}
