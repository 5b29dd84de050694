# Distance shading alone draws every filament, however thin, as a crisp line.
render: {samples: 9}
palette: ["#fffaf0"]
inside: "#101830"
lighting: {distance: 1}
keyframes:
  - {time: 0, center: [-0.19854, 1.10018], radius: 1.1e-3}
