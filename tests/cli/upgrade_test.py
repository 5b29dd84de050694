"""A film that release 1.0.0 began has what has changed since: text, a hold, a short last segment and a portrait Julia
view. It must keep its segments, and draw the rest as 1.0.0 did."""
import shutil
import unittest

import numpy as np
from harness import SOURCE, ProgramTest

FILM = "scene.yaml", "--work", "work"
WIDTH, HEIGHT, FRAMES = 60, 80, 6


class Upgrade(ProgramTest):
    def setUp(self):
        super().setUp()
        self.restore()

    def restore(self):
        shutil.copytree(SOURCE / "tests/cli/begun-by-1.0.0", self.folder, dirs_exist_ok=True)

    def luma(self):
        frames = self.read("film.y4m").split(b"FRAME\n")[1:]
        planes = [np.frombuffer(frame, np.uint8, WIDTH * HEIGHT) for frame in frames]
        return np.array(planes, int).reshape(-1, HEIGHT, WIDTH)

    def test_its_segments_are_kept(self):
        self.assertEqual(self.render(*FILM, "-o", "film.y4m")["frames_resumed"], FRAMES)

    def test_missing_segments_are_drawn_as_they_were(self):
        self.plunge("merge", *FILM, "-o", "film.y4m")
        old = self.luma()
        self.restore()
        for segment in (self.folder / "work/segments").iterdir():
            segment.unlink()
        self.assertEqual(self.render(*FILM, "-o", "film.y4m")["frames_resumed"], 0)
        difference = np.abs(self.luma() - old)
        self.assertLess(difference[:, HEIGHT // 4:].mean(), 0.1)
        self.assertLess(difference[:, :HEIGHT // 4].mean(), 2)  # The text is here, and Pango draws it now.

    def test_a_caption_that_is_given_a_style_is_drawn_again(self):
        self.write("scene.yaml", self.read("scene.yaml").decode().replace("place: top", "place: top, size: 99"))
        self.assertEqual(self.render(*FILM, "-o", "film.y4m")["frames_resumed"], 1)

    def test_its_preset_is_medium(self):
        self.plunge("render", *FILM, "-o", "film.mp4")
        self.assertIn(b" subme=7 ", self.read("film.mp4"))  # x264 writes its settings into the stream.
        self.assertNotIn(b" subme=7 ", self.fresh("scene.yaml"))


unittest.main()
