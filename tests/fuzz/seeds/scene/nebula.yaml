fractal: {type: nebulabrot, dwells: [900, 90, 9], exposure: -1, seed: 7}
keyframes: [{time: 0, radius: 0.25}]
