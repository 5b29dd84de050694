# A morph through fractional powers, from the Mandelbrot set to the Multibrot of power 6.
palette: aurora
ease: true
keyframes:
  - {time: 0, center: [-0.5, 0], radius: 1.3, power: 2}
  - {time: 10, center: [0, 0], power: 6}
