"""plunge beats, and the keys that overrule what it finds."""
import csv
import unittest

import numpy as np
import yaml
from harness import ProgramTest

# A bass drum every half second in opposite polarities, joined by hats from 12 seconds on.
DRUM = "0.5*sin(400*mod(t,0.5))*exp(-14*mod(t,0.5))+gte(t,12)*(random(0)-0.5)*exp(-40*mod(t,0.25))"


class Beats(ProgramTest):
    def setUp(self):
        super().setUp()
        self.run_program("ffmpeg", "-v", "error", "-f", "lavfi", "-i", f"aevalsrc='{DRUM}|-({DRUM})':d=20:s=16000",
                         "song.flac")

    def columns(self, name):
        rows = list(csv.DictReader(self.plunge("beats", name).stdout.splitlines()))
        return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}

    def scene(self, keys):
        return self.write("film.yaml", f"music: {{file: song.flac, {keys}}}\nkeyframes: [{{time: 0}}, {{time: 5}}]")

    def test_lists_beats_bars_and_sections(self):
        table, count = self.columns("song.flac"), np.arange(40)
        np.testing.assert_allclose(table["time"], count / 2, atol=0.012)
        np.testing.assert_array_equal(table["bar"], count // 4)
        np.testing.assert_array_equal(table["section"], count >= 24)

    def test_a_scene_overrules_the_beat(self):
        table = self.columns(self.scene("start: 1, tempo: 100, first_beat: 1.3, beats_per_bar: 3"))
        np.testing.assert_allclose(table["time"], np.arange(0.3, 19, 0.6), atol=0.001)
        np.testing.assert_array_equal(table["bar"], np.arange(32) // 3)
        self.assertEqual(yaml.safe_load(self.plunge("snap", "film.yaml").stdout)["keyframes"][1]["time"], 5.1)

    def test_refuses_what_cannot_be(self):
        for keys, word in ("tempo: 0", "tempo"), ("beats_per_bar: 0", "beats_per_bar"), ("first_beat: 21", "20.0 s"):
            self.assertRegex(self.plunge("beats", self.scene(keys), code=2).stderr, f"film.yaml:1: .*{word}")
        self.assertIn("absent.mp3", self.plunge("beats", "absent.mp3", code=2).stderr)


if __name__ == "__main__":
    unittest.main()
