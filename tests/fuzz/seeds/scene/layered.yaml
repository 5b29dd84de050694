look: silk
fractal: {hybrid: [celtic, {type: tricorn, power: 3}, {opcodes: "absx sqr rot{30}"}]}
layers:
  - {name: a, source: depth, transfer: log, across: angle, image: checker, blend: multiply, opacity: 0.5}
  - {source: count, waves: {hue: [100, -0.5], value: 30}}
keyframes:
  - {time: 0, stretch: auto, layers: [{name: a, offset: 1}]}
  - {time: 2, radius: 1e-3, stretch: 2, stretch_angle: 40, look: neon, crossfade: 1, lighting: {angle: 90}}
