"""--set, which changes a scene's keys from the command line."""
import unittest

from harness import ZOOM, ProgramTest

TEXT = "captions.0.text=It's \"one\",\n$HOME"
CHANGES = ["--set", "video.fps=1", "--set", TEXT]
CHANGED = ZOOM.replace("fps: 2", "fps: 1") + r"""captions: [{text: "It's \"one\",\n$HOME"}]"""


class Set(ProgramTest):
    def test_every_command_that_reads_a_scene_takes_it(self):
        for command in "check plan find snap still storyboard looks render status merge submit compose explore".split():
            done = self.plunge(command, "--set", "video.fps=fast", "zoom.yaml", code=2, timeout=60)
            self.assertTrue(done.stderr.startswith('--set "video.fps=fast": '), command)
        self.assertIn("name one", self.plunge("looks", *CHANGES, code=2).stderr)

    def test_shards_are_merged_with_the_changes_that_they_had(self):
        self.plunge("render", "zoom.yaml", "--shard", "0/2", *CHANGES)
        self.assertIn("of 31", self.plunge("status", "zoom.yaml").stdout)
        self.plunge("render", "zoom.yaml", "--shard", "1/2", *CHANGES)
        self.plunge("merge", "zoom.yaml")
        self.plunge("render", self.write("written.yaml", CHANGED))
        self.assertEqual(self.decoded("zoom.mp4"), self.decoded("written.mp4"))
        self.assertEqual(self.read("zoom.yaml").decode(), ZOOM)

    def test_slurm_jobs_get_them(self):
        self.assertEqual(self.plunge("submit", "zoom.yaml", "--dry-run", *CHANGES).stdout.count("--set=video.fps=1"), 2)

    def test_a_queue_redoes_a_film_when_they_change(self):
        kept = [self.render("zoom.yaml", "--frames", ":3", "-o", "films/", "--set", f"palette={name}")["frames_resumed"]
                for name in ("fire", "fire", "blue")]
        self.assertEqual(kept, [0, 3, 0])


if __name__ == "__main__":
    unittest.main()
