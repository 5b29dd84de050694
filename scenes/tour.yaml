# Several legs: in, a pause while the colours cycle, a flight to another valley and another look, and out again.
look: chrome
ease: true
captions:
  - {text: Elephant Valley, from: 9, to: 13}
  - {text: Seahorse Valley, from: 25, to: 29}
fade: 1
keyframes:
  - {time: 0, center: [-0.75, 0], radius: 1.25}
  - {time: 10, center: [0.28439, 0.01359], radius: 3e-4, palette_offset: 0}
  - {time: 13, radius: 3e-4, palette_offset: 1}
  - {time: 26, center: [-0.745263, -0.113042], radius: 3e-5, fly: true, rotation: 0, look: rays, crossfade: 4}
  - {time: 29, radius: 3e-5}
  - {time: 40, center: [-0.75, 0], radius: 1.25, rotation: 360}
