# A dive that drifts in the quiet parts of its song, rushes in the drops, and flashes with the bass drum.
music: song.opus
look: silk
grade: {exposure: -0.7, glow: 0.2, vignette: 0.4}
drive:
  speed: 0.1 + smooth(loudness, 0.5)
  zoom: 1 + 0.06 * beat * energy
  grade.exposure: 1.2 * bass
  palette_offset: 0.1 * total(bass)
captions:
  - {image: logo.png, place: top_right, size: 100, opacity: 0.7}
fade: {out: 2}
keyframes:
  - {time: 0, center: [-0.7436423016578859, 0.1318265198125947], radius: 0.012, rotation: 0}
  - {time: 32, radius: 5e-6, rotation: 120}
