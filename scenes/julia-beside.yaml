# A zoom side by side with the Julia set of its centre.
julia_view: beside
palette: verdigris
ease: true
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.25}
  - {time: 12, center: [0.28439, 0.01359], radius: 3e-4}
