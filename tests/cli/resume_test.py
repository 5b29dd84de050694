"""Kills, damage, edits and locks."""
import shutil
import signal
import unittest

from harness import AUTOMATIC, FRAMES, SEGMENT, ZOOM, ProgramTest, fault


class Resume(ProgramTest):
    def test_kills_cost_only_the_segment_in_flight(self):
        self.kill_after(2, "zoom.yaml")
        self.kill_after(1, "zoom.yaml")
        self.assertEqual(self.names(), ["zoom.mp4.work", "zoom.yaml"])
        stats = self.render("zoom.yaml")
        self.assertEqual((stats["frames"], stats["frames_resumed"]), (FRAMES, 3 * SEGMENT))
        self.assertIn(f"kept 30 of {FRAMES} frames", stats["log"])
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml"))
        self.assertEqual(len(self.decoded("zoom.mp4")), FRAMES)
        self.assertEqual(self.names(), ["zoom.mp4", "zoom.yaml"])

    def test_signals_and_a_full_disk_spare_the_earlier_video(self):
        self.write("zoom.mp4", "earlier")
        for how in signal.SIGINT, signal.SIGTERM:
            done = self.plunge("render", "zoom.yaml", env=fault(1, how, ".segment"), code=-how)
            self.assertIn("stopped", done.stderr)
        done = self.plunge("render", "zoom.yaml", env=fault(1, suffix="zoom.mp4"), code=1)
        self.assertIn("the disk is full", done.stderr)
        self.assertEqual(self.read("zoom.mp4"), b"earlier")
        self.assertEqual(self.render("zoom.yaml")["frames_resumed"], FRAMES)

    def test_damage_to_every_file_is_redone(self):
        self.write("deep.yaml", AUTOMATIC)
        wanted = self.fresh("deep.yaml")
        self.kill_after(2, "deep.yaml", "--work", "sound")
        for name, damage in dict(cut=lambda b: b[:len(b) // 2], empty=lambda b: b"",
                                 flipped=lambda b: b[:len(b) // 2] + b"\x55\xaa" + b[len(b) // 2 + 2:]).items():
            with self.subTest(name):
                shutil.copytree(self.folder / "sound", self.folder / name)
                for file, data in self.files(name).items():
                    (self.folder / name / file).write_bytes(damage(data))
                stats = self.render("deep.yaml", "--work", name)
                self.assertEqual(stats["frames_resumed"], 0)
                self.assertIn("redoing 2 damaged", stats["log"])
                self.assertSame(self.read("deep.mp4"), wanted)
                self.assertNotIn(name, self.names())

    def test_a_segment_lost_during_the_run_is_redone(self):
        process = self.pause_after(3, "zoom.yaml")
        next((self.folder / "zoom.mp4.work/segments").glob("*.segment")).unlink()
        process.send_signal(signal.SIGCONT)
        self.assertEqual(process.wait(), 0)
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml"))

    def test_edits_keep_what_they_do_not_touch(self):
        self.write("colours.map", "0 0 64\n255 255 255\n255 128 0\n")
        scene = ZOOM.replace('["#000040", "#ffffff", "#ff8000"]', "colours.map")
        self.kill_after(5, self.write("zoom.yaml", scene), "--work", "before")
        edits = [("comment", "# Take two.\n" + scene, [], 50),
                 ("last leg", scene.replace("radius: 0.002", "radius: 0.004"), [], 30),
                 ("crf", scene.replace("fps: 2", "fps: 2, crf: 30"), [], 0),
                 ("size", scene, ["--size", "80x44"], 0),
                 ("reuse", scene, ["--no-reuse"], 0),
                 ("palette file", scene, [], 0)]
        for name, text, options, kept in edits:
            with self.subTest(name):
                if name == "palette file":
                    self.write("colours.map", "0 64 0\n255 255 0\n")
                shutil.copytree(self.folder / "before", self.folder / "zoom.mp4.work")
                stats = self.render(self.write("zoom.yaml", text), *options)
                self.assertEqual(stats["frames_resumed"], kept)
                self.assertIn(f"kept {kept} of {FRAMES} frames", stats["log"])
                self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml", *options))
                self.assertNotIn("zoom.mp4.work", self.names())

    def test_png_frames_resume(self):
        words = "zoom.yaml", "--frames", "0:12", "-o", "frames/%03d.png"
        self.kill_after(8, *words, suffix=".png")
        damaged = self.folder / "frames/002.png"
        data = damaged.read_bytes()
        damaged.write_bytes(data[:-100] + bytes(8) + data[-92:])
        (self.folder / "frames/005.png").unlink()
        self.assertEqual(self.render(*words)["frames_resumed"], 6)
        resumed = self.files("frames")
        self.assertEqual(self.render(*words)["frames_resumed"], 0)
        self.assertEqual(self.names("frames"), [f"{i:03}.png" for i in range(12)])
        self.assertSame(resumed, self.files("frames"))

    def test_a_second_run_is_refused_and_a_dead_one_blocks_nobody(self):
        first = self.pause_after(2, "zoom.yaml")
        self.assertIn("already at work", self.plunge("render", "zoom.yaml", code=1).stderr)
        first.kill()
        self.assertEqual(self.render("zoom.yaml")["frames_resumed"], 2 * SEGMENT)

    def test_only_plunges_own_files_are_removed(self):
        theirs = ["notes.txt", "segments/mine.segment", "orbits/mine.pack", "stores/mine/a.pack"]
        for name in theirs:
            self.write(f"work/{name}", "mine")
        self.render("zoom.yaml", "--work", "work")
        self.assertEqual(self.files("work"), {name: b"mine" for name in theirs})
        (self.folder / "empty").mkdir()
        self.render("zoom.yaml", "--work", "empty", "--frames", "0:2")
        self.assertEqual(self.names("empty"), [])

    def test_other_jobs_in_the_work_folder_spare_an_unfinished_film(self):
        self.kill_after(3, "zoom.yaml", "--work", "work")
        self.render("zoom.yaml", "--work", "work", "--frames", "0:20")
        self.render(self.write("other.yaml", ZOOM.replace("#000040", "#004000")), "--work", "work")
        self.plunge("still", "zoom.yaml", "--work", "work")
        self.assertEqual(self.render("zoom.yaml", "--work", "work")["frames_resumed"], 3 * SEGMENT)
        self.assertNotIn("work", self.names())

    def test_a_smaller_render_spares_a_larger_one(self):
        self.kill_after(3, "zoom.yaml")
        self.assertIn("unfinished render, at 64x36", self.render("zoom.yaml", "--size", "32x18")["log"])
        self.render(self.write("zoom.yaml", ZOOM.replace("64x36", "48x28")))
        self.assertIn("finished", self.plunge("status", "zoom.yaml").stdout)
        self.assertEqual(self.render(self.write("zoom.yaml", ZOOM))["frames_resumed"], 3 * SEGMENT)
        self.assertNotIn("zoom.mp4.work", self.names())

    def test_films_in_one_work_folder_leave_the_segments_that_they_share(self):
        self.kill_after(5, "zoom.yaml", "--work", "work")
        self.write("copy/zoom.yaml", ZOOM.replace("radius: 0.002", "radius: 0.004"))
        self.assertEqual(self.render("copy/zoom.yaml", "-o", "copy.mp4", "--work", "work")["frames_resumed"], 30)
        self.assertEqual(len(self.names("work/segments")), 5)
        self.plunge("merge", "copy/zoom.yaml", "-o", "copy.mp4", "--work", "work")
        self.assertEqual(self.render("zoom.yaml", "--work", "work")["frames_resumed"], 5 * SEGMENT)

    def test_namesakes_in_other_folders_are_other_films(self):
        self.write("a/keep", ""), self.write("b/zoom.yaml", ZOOM.replace("#000040", "#004000"))
        self.kill_after(2, "zoom.yaml", "-o", "a/zoom.mp4", "--work", "work")
        self.render("b/zoom.yaml", "-o", "b/zoom.mp4", "--work", "work")
        self.assertEqual(self.render("zoom.yaml", "-o", "a/zoom.mp4", "--work", "work")["frames_resumed"], 2 * SEGMENT)

    def test_a_merge_under_a_new_name_clears_only_its_own_runs(self):
        self.render("zoom.yaml", "--shard", "0/1", "--work", "work")
        self.kill_after(2, "zoom.yaml", "-o", "zoom.y4m", "--work", "work")
        self.plunge("merge", "zoom.yaml", "-o", "final.mp4", "--work", "work")
        self.assertEqual(self.render("zoom.yaml", "-o", "zoom.y4m", "--work", "work")["frames_resumed"], 2 * SEGMENT)
        self.assertNotIn("work", self.names())
        self.assertIn("zoom.y4m: written", self.plunge("status", "zoom.yaml", "-o", "zoom.y4m").stdout)

    def test_a_partial_merge_never_replaces_a_finished_film(self):
        self.render("zoom.yaml")
        film = self.read("zoom.mp4")
        self.kill_after(2, "zoom.yaml", "-o", "again.mp4", "--work", "work")
        for name in "zoom.mp4", "peek.mp4":
            self.plunge("merge", "zoom.yaml", "-o", name, "--work", "work", "--partial")
        self.assertSame(self.read("zoom.mp4"), film)
        self.assertSame(self.read("zoom.partial.mp4"), self.read("peek.mp4"))

    def test_a_small_film_spares_a_large_trial(self):
        words = "zoom.yaml", "-o", "zoom.mp4", "--frames", "0:50"
        self.kill_after(2, *words)
        self.render("zoom.yaml", "--size", "32x18")
        self.assertEqual(self.render(*words)["frames_resumed"], 2 * SEGMENT)

    def test_a_trial_is_never_merged_over_the_film(self):
        self.write("zoom.mp4", "the film")
        self.render("zoom.yaml", "--frames", "0:20", "--shard", "0/1", "--work", "work")
        self.plunge("merge", "zoom.yaml", "--work", "work", code=1)
        self.assertEqual(self.read("zoom.mp4"), b"the film")
        self.plunge("merge", "zoom.yaml", "--frames", "0:20", "--work", "work")
        self.assertEqual(len(self.decoded("zoom.frames-0-20.mp4")), 20)

    def test_stores_of_forgotten_runs_are_cleared(self):
        self.kill_after(1, "zoom.yaml")
        self.write(f"zoom.mp4.work/stores/{'a' * 32}/{'b' * 32}.pack", "old")
        self.render("zoom.yaml")
        self.assertNotIn("zoom.mp4.work", self.names())

    def test_places_that_cannot_be_written_are_bad_arguments(self):
        for option, name in ("--work", "zoom.yaml/work"), ("--cache", "zoom.yaml/cache"), ("--stats", "dive.kfr"):
            self.assertIn(name, self.plunge("render", "zoom.yaml", option, name, code=2).stderr)

    def test_status_and_partial_merge_beside_a_running_render(self):
        self.assertIn("not started", self.plunge("status", "zoom.yaml").stdout)
        process = self.pause_after(2, "zoom.yaml", "--size", "48x28")
        status = self.plunge("status", "zoom.yaml").stdout
        for words in "running", f"20 of {FRAMES}", "time spent", "time left":
            self.assertIn(words, status)
        self.plunge("merge", "zoom.yaml", "--partial")
        self.plunge("merge", "zoom.yaml", code=1)
        self.assertNotIn("zoom.mp4", self.names())
        process.send_signal(signal.SIGCONT)
        self.assertEqual(process.wait(), 0)
        self.assertEqual(self.decoded("zoom.partial.mp4"), self.decoded("zoom.mp4")[:20])
        self.assertIn("finished", self.plunge("status", "zoom.yaml", "--size", "48x28").stdout)


if __name__ == "__main__":
    unittest.main()
