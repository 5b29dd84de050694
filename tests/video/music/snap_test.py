"""plunge snap, on compressed music that FFmpeg makes."""
import unittest

import yaml
from harness import ProgramTest

SCENE = """music: {file: song.mp3, start: 1}  # From the second bar.
keyframes:
  - {time: 0, radius: 1.5}
  - {time: 3.9, radius: 0.5}  # The turn.
  - {time: 8.1, radius: 0.1}
"""


class Snap(ProgramTest):
    def make_song(self, formula):
        self.run_program("ffmpeg", "-v", "error", "-f", "lavfi", "-i", f"aevalsrc='{formula}':d=12", "song.mp3")

    def test_snaps_in_place(self):
        self.make_song("(random(0)-0.5)*exp(-60*mod(t,0.6))")
        self.plunge("snap", self.write("film.yaml", SCENE), "-o", "film.yaml")
        text = self.read("film.yaml").decode()
        for keyframe, time in zip(yaml.safe_load(text)["keyframes"], [0, 3.8, 8], strict=True):
            self.assertAlmostEqual(keyframe["time"], time, delta=0.015)
        self.assertIn("radius: 0.5}  # The turn.", text)
        self.assertEqual(self.read("film.yaml.bak").decode(), SCENE)
        self.assertEqual(self.plunge("snap", "film.yaml").stdout, text)

    def test_silence_leaves_the_scene_alone(self):
        self.make_song("0")
        done = self.plunge("snap", self.write("film.yaml", SCENE))
        self.assertEqual(done.stdout, SCENE)
        self.assertIn("song.mp3 is silent", done.stderr)

    def test_needs_music(self):
        self.assertIn("has no music", self.plunge("snap", "zoom.yaml", code=2).stderr)


if __name__ == "__main__":
    unittest.main()
