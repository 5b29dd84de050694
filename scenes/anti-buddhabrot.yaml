# The anti-Buddhabrot: where the orbits of the points inside the set go. Each bulb draws a ring of bubbles.
# Make it with: plunge still scenes/anti-buddhabrot.yaml -o anti-buddhabrot.png
fractal:
  type: anti_buddhabrot
  exposure: 0.5 # Stops above the automatic exposure.
keyframes:
  # A low dwell shows the orbits on their way; a high one, only the cycles that they settle into.
  - {time: 0, center: [-0.5, 0.77], radius: 0.27, dwell: 1000}
  # The whole figure, to try in its place:
  # - {time: 0, center: [-0.45, 0], radius: 1.15, dwell: 40}
