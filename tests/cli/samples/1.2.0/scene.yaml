video: {size: 16x10, fps: 1}
keyframes:
  - {time: 0, center: [0, 1], radius: 1e-14}
  - {time: 12, radius: 4e-15}
