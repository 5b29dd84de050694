# Under a negative power, a point is coloured by how soon its orbit passes close to the pole at zero.
fractal: {power: -2}
render: {samples: 4}
palette: ["#fff0c0", "#f08020", "#a01840", "#301060", "#000000", "#000000", "#000000", "#000000"]
inside: "#081028"
keyframes:
  - {time: 0, center: [-0.3, 0], radius: 1.35, dwell: 1000, palette_size: 2500}
