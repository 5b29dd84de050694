# A Julia set whose constant moves along the edge of the Mandelbrot set.
look: flame
lighting: {distance: 0.1}
ease: true
keyframes:
  - {time: 0, center: [0, 0], radius: 1, julia: [-0.74, 0.2]}
  - {time: 10, julia: [-0.8, 0.156]}
