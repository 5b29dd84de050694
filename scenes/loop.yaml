# A seamless wallpaper loop: into a spiral and back, with motion blur.
palette: abyss
render: {shutter: 180}
lighting: {slope: 0.5}
ease: true
bounce: true
keyframes:
  - {time: 0, center: [-0.658448, 0.466852], radius: 4e-3}
  - {time: 6, radius: 7e-5}
