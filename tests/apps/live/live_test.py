"""plunge live, streaming and with a stand-in for mpv. Nothing here depends on speed; scripts/bench measures that."""
import json
import os
import re
import signal
import subprocess
import unittest

import numpy as np
from harness import PLUNGE, ProgramTest

SMALL = ["live", "--size", "64x36", "--seed", 1]
FRAME_BYTES = len("FRAME\n") + 64 * 36 * 3 // 2


class Live(ProgramTest):
    def with_mpv(self, script):
        self.write("bin/mpv", f'#!/bin/sh\necho "$@" >options\necho $$ >pid\n{script}\n')
        (self.folder / "bin/mpv").chmod(0o755)
        return {**os.environ, "PATH": f"{self.folder}/bin:{os.environ['PATH']}"}

    def test_streams_a_zoom_that_ffmpeg_decodes(self):
        done = self.plunge(*SMALL, "-o", "-", "--fps", 20, "--duration", 1, "--stats", "stats.json", text=False)
        (self.folder / "out.y4m").write_bytes(done.stdout)
        frames = self.decoded("out.y4m")
        self.assertEqual(len(frames), 20)
        self.assertNotEqual(frames[0], frames[-1])
        self.assertEqual(json.loads(self.read("stats.json"))["frames"], 20)
        self.plunge("check", self.write("place.yaml", re.search("diving to (.*)", done.stderr.decode())[1]))

    def test_goes_on_to_a_second_dive_and_ends_with_its_reader(self):
        with subprocess.Popen([PLUNGE, *map(str, SMALL), "-o", "-", "--speed", "4", "--stats", "stats.json"],
                              cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as live:
            self.assertTrue(live.stdout.readline().startswith(b"YUV4MPEG2 W64 H36 F30:1 "))
            os.set_blocking(live.stderr.fileno(), False)
            log = b""
            while log.count(b"diving to") < 2:
                luma = np.frombuffer(live.stdout.read(FRAME_BYTES), np.uint8, 64 * 36, len("FRAME\n"))
                self.assertGreater(luma.std(), 3)
                log += live.stderr.read() or b""
            live.stdout.close()
            self.assertEqual(live.wait(), 0)
        self.assertEqual(json.loads(self.read("stats.json"))["dives"], 2)

    def test_feeds_mpv_until_it_quits(self):
        self.plunge(*SMALL, "--", "--fs", "--title=a b", env=self.with_mpv("head -c 9 <&3 >seen"))
        self.assertEqual(self.read("seen"), b"YUV4MPEG2")
        self.assertTrue(self.read("options").endswith(b" --fs --title=a b fd://3\n"))
        self.assertIn("mpv failed", self.plunge(*SMALL, env=self.with_mpv("exit 2"), code=1).stderr)

    def test_takes_the_window_of_a_screensavers_preview(self):
        for words in ["--window-id", "0x1f"], ["--", "--wid=", "--window-id", "0x1F"], ["--", "-window-id", "31"]:
            self.plunge(*SMALL, *words, env=self.with_mpv("head -c 9 <&3 >seen"))
            self.assertTrue(self.read("options").endswith(b"bt.709 --wid=31 fd://3\n"))

    def test_a_signal_also_ends_a_paused_mpv(self):
        live = self.start(*SMALL, env=self.with_mpv("head -c 9 <&3 >seen; exec sleep 1000"))
        self.wait_for(lambda: (self.folder / "seen").exists() and self.read("seen"), live)
        live.terminate()
        self.assertEqual(live.wait(), -signal.SIGTERM)
        self.assertRaises(ProcessLookupError, os.kill, int(self.read("pid")), 0)

    def test_says_what_to_install(self):
        done = self.plunge(*SMALL, env={**os.environ, "PATH": str(self.folder)}, code=1)
        self.assertIn("apt install mpv", done.stderr)

    def test_refuses_bad_arguments(self):
        for words in (["--size", "65x36"], ["--size", "9000x64"], ["--fps", "0"], ["--cpu", "0"], ["--cpu", "half"],
                      ["--look", "slik"], ["--duration", "0"], ["-o", "film.mp4"], ["zoom.yaml"]):
            self.assertIn(words[-1], self.plunge("live", *words, code=2).stderr)


if __name__ == "__main__":
    unittest.main()
