# The tricorn conjugates z before squaring it.
fractal: tricorn
palette: amethyst
lighting: {slope: 0.6}
keyframes:
  - {time: 0, center: [-0.3, 0], radius: 1.8}
