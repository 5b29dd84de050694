video: {size: 16x10, fps: 1}
keyframes:
  - {time: 0, center: [-0.73890015203956770999221970468770999, 0.15060891980633550553953865584374841], radius: 1.2e-14,
     dwell: 128000, palette_size: 900}
  - {time: 4.5, radius: 1e-14}
  - {time: 5, radius: 8.89e-27}
  - {time: 10, radius: 2.17e-30}
