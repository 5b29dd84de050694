# Into the fleet on the Burning Ship's antenna. It is drawn flipped, as is the custom.
fractal: burning_ship
look: neon
flip: true
ease: true
keyframes:
  - {time: 0, center: [-0.5, -0.5], radius: 1.3}
  - {time: 8, center: [-1.762, -0.035], radius: 0.05}
