# Far past the reach of doubles, to a small copy of the Burning Ship on its antenna.
fractal: burning_ship
palette: aurora
flip: true
ease: true
keyframes:
  - {time: 0, center: [-0.5, -0.5], radius: 1.3}
  - {time: 1:15, center: [-1.99177000000000315852138320371172019482, 0], radius: 3e-28}
