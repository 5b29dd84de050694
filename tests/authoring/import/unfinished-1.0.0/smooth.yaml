palette: smooth.ugr
keyframes:
  - {time: 0, center: [1, 1], radius: 0.4, dwell: 50, palette_size: 4}
  - {time: 6, radius: 0.3}
