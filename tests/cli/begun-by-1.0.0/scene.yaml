# work/ is what release 1.0.0 left after: plunge render scene.yaml -o film.y4m --work work --shard 0/1
video: {size: 60x80, fps: 1}
julia_view: beside
depth_counter: true
fade: {in: 1}
captions: [{text: Deeper, from: 1, to: 3, place: top}]
keyframes:
  - {time: 0, center: [-0.19854, 1.10018], radius: 2e-3}
  - {time: 2, radius: 2e-3}
  - {time: 5, radius: 3e-4}
