# From the whole set into Seahorse Valley, down to a small copy of it. Dwell and palette size are left to plunge.
video: {size: 1920x1080, fps: 30}
look: silk
ease: true
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.25}
  - time: 20
    center: [-0.7436423016578859, 0.1318265198125947] # From `plunge find`.
    radius: 5e-6
