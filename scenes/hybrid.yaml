# Two steps of the Mandelbrot set and one of the Burning Ship, in turn. `plunge find` gave the last keyframe's place.
fractal:
  hybrid: [mandelbrot, mandelbrot, burning_ship]
ease: true
keyframes:
  - {time: 0, center: [-0.6, 0], radius: 1.3, stretch: auto}
  - {time: 40, center: [-1.413414864707702013449, -0.149353072812864569045], radius: 4.64e-11, period: 90}
