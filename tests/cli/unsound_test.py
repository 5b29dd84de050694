"""Release 1.1.0 drew wrong counts about an anchor inside a deep minibrot. Its work there is done again, and the rest is
kept. It wrote the files of wrong-in-1.1.0 from the scene there."""
import shutil
import unittest

from harness import SOURCE, ProgramTest

RIGHT_FRAMES = 5  # The first segment, whose leg ends far above the minibrot.


class Unsound(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(SOURCE / "tests/cli/wrong-in-1.1.0", self.folder, dirs_exist_ok=True)

    def test_wrong_segments_are_drawn_again(self):
        words = "scene.yaml", "-o", "new.y4m", "--work", "work"
        self.assertIn(f"done: {RIGHT_FRAMES} of 11", self.plunge("status", *words).stdout)
        self.assertIn("6 frames from plunge 1.1.0", self.plunge("merge", *words, code=1).stderr)
        stats = self.render(*words)
        self.assertEqual(stats["frames_resumed"], RIGHT_FRAMES)
        self.assertIn("6 frames from plunge 1.1.0", stats["log"])
        self.assertSame(self.read("new.y4m"), self.fresh("scene.yaml", extension=".y4m"))
        self.assertNotEqual(self.read("new.y4m"), self.read("film.y4m"))

    def test_wrong_tiles_are_computed_again(self):
        stats = self.render("scene.yaml", "-o", "new.y4m", "--cache", "cache")
        self.assertIn("from plunge 1.1.0", stats["log"])
        self.assertSame(self.read("new.y4m"), self.fresh("scene.yaml", extension=".y4m"))
        self.assertTrue(0 < stats["samples"] < self.render("scene.yaml", "-o", "uncached.y4m")["samples"])
        self.assertEqual(self.render("scene.yaml", "-o", "again.y4m", "--cache", "cache")["samples"], 0)


unittest.main()
