# A Nebulabrot: three Buddhabrots of different dwells, as red, green and blue. This is a small copy of the whole
# figure, 0.005 wide, that floats beside its head.
# Make it with: plunge still scenes/nebulabrot.yaml -o nebulabrot.png
render:
  samples: 4 # Four times the samples take four times as long, and halve the grain.
fractal:
  type: nebulabrot
  dwells: [500, 5000, 50000] # Red, green and blue.
keyframes:
  - {time: 0, center: [-1.25275, -0.343], radius: 0.0014}
  # Two more to try in its place, both with dwells of [50, 500, 5000]: the whole figure, and the jewel on its brow.
  # - {time: 0, center: [-0.45, 0], radius: 1.2}
  # - {time: 0, center: [-1.15, 0], radius: 0.07}
