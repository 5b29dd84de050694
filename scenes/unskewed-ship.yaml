# A zoom to a small Burning Ship that is sheared by a factor of 127, which `stretch: auto` undoes on the way down.
fractal: burning_ship
flip: true
ease: true
keyframes:
  - {time: 0, center: [-0.5, -0.5], radius: 1.3, stretch: auto}
  - time: 1:10
    center: [-1.7279071495414499565432538060861, -0.00033181907567467953500674278129]
    radius: 1.79e-20
    period: 57
