version: 1
video: {size: 640x360, fps: 30000/1001, codec: av1, crf: 30, preset: slow}
render: {samples: 4, pixelation: 1.5, shutter: 180}
fractal: {type: tricorn, power: 3}
julia_view: inset
palette:
  - {at: 0, color: "#000"}
  - {at: 0.25, color: "#ff8000"}
inside: "#0000ff"
lighting: {slope: 0.5, angle: 45, relief: 2, distance: 1}
flip: true
ease: true
bounce: true
captions:
  - {text: Hello, from: 1, to: 2.5, place: top}
depth_counter: true
fade: {in: 1, out: 2}
keyframes:
  - {time: 0, center: &home [-0.75, 0], radius: 2, dwell: 100, palette_size: auto, rotation: -90}
  - {speed: 2, center: [0.1000000000000000000000000000001, 1e-5], zoom: 1024, ease: false}
  - {time: "1:30", center: *home, radius: 1e-1000, fly: true, dwell: 17_000_000, palette_offset: 0.5}
