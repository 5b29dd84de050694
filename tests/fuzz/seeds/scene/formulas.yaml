layers:
  - {source: 0.5*depth + 2*angle, across: "noise(x, y, t)", mask: distance < 4, blend: emboss}
  - {let: {w: sin(iterations), h: w/2}, color: [0.5 + h, stripe, 0.25]}
  - {color: {oklch: [0.7, 0.1, multiplier_angle]}}
  - {color: {hsv: [count, 1, 1]}, opacity: 0.5}
  - {light: {slope: 1, angle: 135, color: "#ff8040", shine: 0.4, shadow: 0}}
keyframes: [{time: 0}, {time: 1, layers: [{name: light, angle: 400}]}]
