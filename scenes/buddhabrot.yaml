# The Buddhabrot: where the orbits of escaping points go, instead of when they leave.
# Make it with: plunge still scenes/buddhabrot.yaml -o buddhabrot.png
video: {size: 1200x1500}
fractal:
  type: buddhabrot
  exposure: 0 # Stops above the automatic exposure.
# The palette gives the hue, from faint to bright, between a quarter and 0.7 of the way round.
palette: ["#000000", "#401060", "#c03820", "#ffa030", "#fff0c0", "#ffffff"]
keyframes:
  # Turned, so that the figure sits upright. A higher dwell gives thinner, sharper veils.
  - {time: 0, center: [-0.5, 0], radius: 1.12, rotation: 90, dwell: 5000}
