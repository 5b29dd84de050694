"""Shards, lanes, the queue and the cache."""
import os
import unittest

from harness import AUTOMATIC, FRAMES, PLUNGE, ZOOM, ProgramTest

RECOLOURED = ZOOM.replace("#000040", "#004000")


class Shards(ProgramTest):
    def test_shards_side_by_side_merge_to_the_whole(self):
        words = self.write("deep.yaml", AUTOMATIC), "--size", "48x28"
        for process in [self.start("render", *words, "--shard", f"{i}/3", "--threads", i + 1) for i in (2, 0)]:
            self.assertEqual(process.wait(), 0)
        self.assertIn("missing shards: 1/3\n", self.plunge("status", "deep.yaml").stdout)
        self.assertIn("(1/3)", self.plunge("merge", "deep.yaml", code=1).stderr)
        self.render(*words, "--shard", "1/3")
        self.assertEqual(self.render(*words, "--shard", "1/3")["samples"], 0)
        self.plunge("merge", "deep.yaml")
        self.assertSame(self.read("deep.mp4"), self.fresh(*words))
        self.assertEqual(self.names(), ["deep.mp4", "deep.yaml", "zoom.yaml"])

    def test_machines_with_no_shared_folder_cut_alike(self):
        frames = [self.render("zoom.yaml", "--shard", f"{i}/3", "--work", f"host{i}")["frames"] for i in range(3)]
        self.assertEqual(sum(frames), FRAMES)
        for i in range(3):
            self.run_program("cp", "-rT", f"host{i}", "zoom.mp4.work")
        self.plunge("merge", "zoom.yaml")
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml"))

    def test_gnu_parallel_with_more_shards_than_segments(self):
        self.run_program("sh", "-c", 'seq 0 7 | parallel -j2 -q "$0" render zoom.yaml --shard {}/8', PLUNGE,
                         env={**os.environ, "HOME": str(self.folder)})
        self.plunge("merge", "zoom.yaml")
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml"))

    def test_lanes_and_memory_change_no_byte(self):
        wanted = self.fresh("zoom.yaml", "--threads", 1)
        self.assertEqual(self.render("zoom.yaml", "--threads", 12)["lanes"], 3)
        self.assertSame(self.read("zoom.mp4"), wanted)
        self.assertEqual(self.render("zoom.yaml", "--threads", 12, "--memory", "64K")["lanes"], 1)
        self.assertSame(self.read("zoom.mp4"), wanted)


class Queue(ProgramTest):
    def setUp(self):
        super().setUp()
        self.scenes = ["zoom.yaml", self.write("green.yaml", RECOLOURED)]

    def test_a_rerun_skips_what_is_finished(self):
        words = *self.scenes, "-o", "films", "--work", "work"
        self.assertEqual(self.render(*words)["frames_resumed"], 0)
        self.assertEqual(self.names("films"), ["green.mp4", "zoom.mp4"])
        self.write("zoom.yaml", "# Only a comment.\n" + ZOOM)
        stats = self.render(*words)
        self.assertEqual((stats["frames_resumed"], stats["samples"]), (2 * FRAMES, 0))
        self.write("green.yaml", RECOLOURED.replace("#ff8000", "#ff0000"))
        self.assertEqual(self.render(*words)["frames_resumed"], FRAMES)
        self.assertSame(self.read("films/green.mp4"), self.fresh("green.yaml"))
        (self.folder / "films/zoom.mp4").write_bytes(self.read("films/zoom.mp4")[:-500])
        self.assertEqual(self.render(*words)["frames_resumed"], FRAMES)

    def test_status_and_merge_follow_its_folders(self):
        folders = "-o", "films/", "--work", "work"
        self.render(*self.scenes, *folders, "--shard", "0/1")
        self.assertIn("films/green.mp4: ready to merge", self.plunge("status", "green.yaml", *folders).stdout)
        self.plunge("merge", "green.yaml", *folders)
        self.assertSame(self.read("films/green.mp4"), self.fresh("green.yaml"))

    def test_all_are_checked_first(self):
        done = self.plunge("render", *self.scenes, self.write("bad.yaml", "keyframs: []"),
                           self.write("copy/zoom.yaml", ZOOM), code=2)
        self.assertIn("bad.yaml:1", done.stderr)
        self.assertIn("would also write zoom.mp4", done.stderr)
        self.assertNotIn("zoom.mp4", self.names())

    def test_a_failure_does_not_stop_the_rest(self):
        (self.folder / "zoom.mp4").mkdir()
        self.assertIn("1 of 2 scenes failed", self.plunge("render", *self.scenes, code=1).stderr)
        self.assertEqual(len(self.decoded("green.mp4")), FRAMES)


class Cache(ProgramTest):
    def test_new_colours_and_codecs_iterate_nothing(self):
        first = self.render("zoom.yaml", "--cache", "cache")["samples"]
        self.assertGreater(first, 0)
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml"))
        self.write("green.yaml", RECOLOURED.replace("palette_size: 40", "palette_size: 15"))
        self.assertEqual(self.render("green.yaml", "--cache", "cache", "-o", "green.y4m")["samples"], 0)
        self.assertSame(self.read("green.y4m"), self.fresh("green.yaml", extension=".y4m"))
        self.write("smooth.yaml", ZOOM.replace("fps: 2", "fps: 3"))
        self.assertLess(self.render("smooth.yaml", "--cache", "cache")["samples"], first / 3)
        self.assertSame(self.read("smooth.mp4"), self.fresh("smooth.yaml"))

    def test_runs_share_it_and_it_keeps_the_survey(self):
        self.write("deep.yaml", AUTOMATIC)
        for process in [self.start("render", scene, "--cache", "cache") for scene in ("zoom.yaml", "deep.yaml")]:
            self.assertEqual(process.wait(), 0)
        self.write("deep.yaml", 'palette: ["#000", "#fff"]\n' + AUTOMATIC)
        self.assertEqual(self.render("deep.yaml", "zoom.yaml", "--cache", "cache", "-o", "again")["samples"], 0)

    def test_the_work_folder_holds_the_orbits_that_it_may_drop(self):
        self.kill_after(1, self.write("deep.yaml", AUTOMATIC), "--cache", "cache")
        self.assertTrue(self.files("deep.mp4.work/orbits"))
        self.assertTrue(self.files("cache/references"))

    def test_its_size_is_capped_and_remembered(self):
        self.write("cache/tiles/mine.pack", "mine")
        for options in ["--cache-size", "60K"], ["--size", "96x54"]:
            self.render("zoom.yaml", "--cache", "cache", *options)
            self.assertIn(sum(map(len, self.files("cache").values())), range(10_000, 60 * 1024))
        self.assertEqual(self.read("cache/tiles/mine.pack"), b"mine")


if __name__ == "__main__":
    unittest.main()
