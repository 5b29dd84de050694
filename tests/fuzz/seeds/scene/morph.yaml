fractal: {julia: [-0.8, 0.156], power: 2}
palette: ["#000000", white]
keyframes:
  - time: 0
  - {time: 4, julia: [0.3, 0.5], power: 4.5, center: [1, 0]}
