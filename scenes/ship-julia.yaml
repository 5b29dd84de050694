# A Julia set of the Burning Ship, in a palette whose stops have positions.
fractal: {type: burning_ship, julia: [0.88, -1.15]}
palette:
  - {at: 0, color: "#0b1026"}
  - {at: 0.45, color: "#1f6f8b"}
  - {at: 0.7, color: "#f6e7c1"}
  - {at: 0.8, color: "#e2703a"}
keyframes:
  - {center: [0, 0], radius: 1.3, rotation: 90}
