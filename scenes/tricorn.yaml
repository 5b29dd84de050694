# The tricorn conjugates z before squaring it.
fractal: tricorn
look: chrome
keyframes:
  - {time: 0, center: [-0.3, 0], radius: 1.8}
