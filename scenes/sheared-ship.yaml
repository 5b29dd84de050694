# The zoom of unskewed-ship.yaml with no stretch, in which every shape becomes a streak.
fractal: burning_ship
flip: true
ease: true
keyframes:
  - {time: 0, center: [-0.5, -0.5], radius: 1.3}
  - time: 1:10
    center: [-1.7279071495414499565432538060861, -0.00033181907567467953500674278129]
    radius: 1.79e-20
    period: 57
