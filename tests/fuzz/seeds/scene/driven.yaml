video: {fps: 4}
bounce: true
fractal: {julia: [-0.8, 0.15]}
layers: [{name: flash, opacity: 0}]
drive:
  speed: 1 + sin(t)
  radius: 2^-smooth(t > 1, 0.5)
  center: {x: 0.1*cos(t), re: 1e-3*t}
  julia: [0.01*zoom, 0]
  stretch: 1 + t/9
  layers.flash.opacity: decay(frac(t) < 0.1, 0.2)
keyframes: [{time: 0, radius: 1}, {time: 2, radius: 1e-3, dwell: 99}, {time: 3.1, rotation: 9}]
