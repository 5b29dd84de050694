"""Kills at random moments, and a disk that fills at random points, always end in the unbroken run's video.

SOAK_KILLS and SOAK_SEED set the length and the seed; the long form is SOAK_KILLS=200.
"""
import os
import random
import signal
import subprocess
import time
import unittest

from harness import AUTOMATIC, ProgramTest, fault

KILLS, SEED = int(os.environ.get("SOAK_KILLS", 16)), int(os.environ.get("SOAK_SEED", 1))


class Soak(ProgramTest):
    def setUp(self):
        super().setUp()
        self.write("zoom.yaml", AUTOMATIC)
        self.random = random.Random(SEED)
        began = time.monotonic()
        self.plunge("render", "zoom.yaml", env={**fault(), "FAULT_COUNT": "steps"})
        self.seconds = time.monotonic() - began
        self.steps, self.wanted = int(self.read("steps")), self.read("zoom.mp4")
        for name in "steps", "zoom.mp4":
            (self.folder / name).unlink()

    def kill(self, *words):
        """Half come by the clock, and half between two changes to the disk, where a clock seldom strikes."""
        how = self.random.choice([signal.SIGKILL] * 4 + [signal.SIGTERM])
        if self.random.random() < 0.5:
            code = self.plunge(*words, env=fault(self.random.randint(1, self.steps), how), code=None).returncode
        else:
            process = self.start(*words)
            try:
                process.wait(self.random.random() * self.seconds)
            except subprocess.TimeoutExpired:
                process.send_signal(how)
            code = process.wait()
        self.assertIn(code, (0, -how))
        return code != 0

    def fill_disk(self, *words):
        done = self.plunge(*words, env=fault(self.random.randint(1, self.steps)), code=None)
        if done.returncode != 0:
            self.assertEqual(done.returncode, 1, done.stderr)
            self.assertIn("No space left", done.stderr)
        return done.returncode != 0

    def soak(self, strike, count):
        video, struck, finished = self.folder / "zoom.mp4", 0, 0
        while struck < count:
            hit = strike("render", "zoom.yaml", *self.random.choice([[], [], ["--cache", "cache"], ["--threads", 12]]))
            struck += hit
            if struck == count:
                self.plunge("render", "zoom.yaml")
            if video.exists() or not hit:
                self.assertSame(video.read_bytes(), self.wanted)
                video.unlink()
                finished += 1
        self.assertEqual([name for name in self.names() if name != "cache"], ["zoom.yaml"])
        print(f"{strike.__name__}: struck {struck} times, and all {finished} videos were right")

    def test_kills(self):
        self.soak(self.kill, KILLS)

    def test_full_disks(self):
        self.soak(self.fill_disk, KILLS // 2)


if __name__ == "__main__":
    unittest.main()
