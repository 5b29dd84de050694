# A Julia set that dances to four bars of its song, and ends as it began.
music: {file: song.opus, start: 8, fade_out: 0, tempo: 120, first_beat: 0}
loop: true
look: neon
grade: {glow: 0.3}
drive:
  julia: [0.012 * cos(2 * pi * bars / 4), 0.012 * sin(2 * pi * bars / 4)]
  zoom: 1 + 0.05 * beat
  grade.hue: 90 * bars
  grade.glow: 0.6 * beat
keyframes:
  - {time: 0, center: [0, 0], radius: 1, julia: [-0.79, 0.16], dwell: 600, palette_size: 60}
  - {time: 8}
