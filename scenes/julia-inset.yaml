# A zoom that shows the Julia set of its centre.
julia_view: inset
palette: amethyst
ease: true
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.25}
  - {time: 15, center: [-0.715182, 0.2300282], radius: 4e-5}
