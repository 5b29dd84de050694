# From the whole set into Seahorse Valley. Dwell and palette size are left to plunge.
video: {size: 1920x1080, fps: 30}
ease: true
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.25}
  - time: 24
    center: [-0.743643887037151, 0.13182590420533]
    radius: 1e-7
