palette: ["#102030", white]
inside: "#000020"
lighting: {slope: 0.5, angle: 30}
layers:
  - {source: 0.5*depth + 2*angle + t, mask: distance < 4, palette: abyss, blend: multiply}
  - {color: ["0.5 + 0.5*sin(iterations)", stripe, 0.25], opacity: 0.5}
  - {light: {slope: 1, angle: 135, color: "#ff8040", shine: 0.4}}
