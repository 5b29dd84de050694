"""Outputs, arguments, help and the example scenes."""
import os
import pty
import re
import signal
import subprocess
import unittest

import numpy as np
from harness import AUTOMATIC, FRAMES, PLUNGE, SOURCE, ZOOM, ProgramTest, fault
from PIL import Image


class Outputs(ProgramTest):
    def test_y4m_is_the_same_in_a_file_a_pipe_and_a_range(self):
        whole = self.fresh("zoom.yaml", extension=".y4m")
        self.assertSame(self.plunge("render", "zoom.yaml", "-o", "-", text=False).stdout, whole)
        os.mkfifo(self.folder / "pipe.y4m")
        process = self.start("render", "zoom.yaml", "-o", "pipe.y4m", "--frames", "27:33")
        part = self.read("pipe.y4m")
        self.assertEqual(process.wait(), 0)
        start, frame = whole.index(b"FRAME\n"), len(b"FRAME\n") + 64 * 36 * 3 // 2
        self.assertEqual(len(whole), start + FRAMES * frame)
        self.assertSame(part[start:], whole[start + 27 * frame:start + 33 * frame])
        self.assertEqual(self.names(), ["pipe.y4m", "zoom.yaml"])

    def test_trials_have_names_of_their_own(self):
        self.write("film.yaml", ZOOM.replace("64x36, fps: 2", "400x224, fps: 60").replace("time: 15", "time: 0.1")
                   .replace("time: 30", "time: 0.2"))
        self.assertEqual(self.render("film.yaml", "--draft")["frames"], 7)
        self.assertEqual(self.render("zoom.yaml", "--frames", "8:12")["frames"], 4)
        self.assertEqual(self.names(), ["film.draft.mp4", "film.yaml", "zoom.frames-8-12.mp4", "zoom.yaml"])
        shape = self.run_program("ffprobe", "-v", "error", "-of", "csv=p=0", "-show_entries",
                                 "stream=width,height,r_frame_rate", "film.draft.mp4").stdout
        self.assertEqual(shape.strip(), "200,112,30/1")

    def test_counts_match_plain_iteration(self):
        self.plunge("still", "zoom.yaml", "--time", "0", "--size", "30x200", "--memory", "32K", "-o", "counts.npy")
        y, x = np.mgrid[:200, :30]
        c = -0.743643887037151 + 0.13182590420533j + ((x + 0.5 - 15) + 1j * (100 - y - 0.5)) / 15
        z, wanted = np.zeros_like(c), np.full(c.shape, np.inf)
        for n in range(1, 201):
            z = np.where(np.isinf(wanted), z * z + c, 0)
            gone = abs(z) > 256
            wanted[gone] = n + 1 - np.log2(np.log2(abs(z[gone])))
        np.testing.assert_allclose(np.load(self.folder / "counts.npy"), wanted, atol=1e-3)
        self.assertEqual(self.names(), ["counts.npy", "zoom.yaml"])

    def test_a_png_is_the_same_however_it_is_banded(self):
        self.plunge("still", "zoom.yaml", "--size", "50x150")
        self.plunge("still", "zoom.yaml", "--size", "50x150", "--memory", "100K", "-o", "bands.png")
        self.plunge("still", "zoom.yaml", "--size", "50x150", "--bits", 16, "-o", "deep.png")
        whole, bands, deep = (Image.open(self.folder / f"{name}.png") for name in ("zoom", "bands", "deep"))
        np.testing.assert_array_equal(whole, bands)
        self.assertEqual(self.read("deep.png")[24], 16)
        np.testing.assert_allclose(np.asarray(deep, int), np.asarray(whole, int), atol=3)
        self.assertEqual(whole.text["plunge:scene"], ZOOM)

    def test_a_slow_still_resumes(self):
        words = "still", "zoom.yaml", "--size", "200x6000", "--memory", "1M", "--threads", 1
        self.plunge(*words, "-o", "whole.png")
        # A picture keeps nothing in its first two seconds, so the run is held up.
        self.plunge(*words, env={**fault(60, signal.SIGINT), "FAULT_DELAY": "10"}, code=-signal.SIGINT)
        self.assertRegex(self.plunge(*words).stderr, r"kept [1-9]\d* of 6000 rows")
        self.assertSame(self.read("zoom.png"), self.read("whole.png"))
        self.assertEqual(self.names(), ["whole.png", "zoom.png", "zoom.yaml"])

    def test_a_storyboard_runs_from_the_first_view_to_the_last(self):
        self.write("deep.yaml", ZOOM.replace("keyframes:", "render: {samples: 2}\nkeyframes:"))
        self.plunge("storyboard", "deep.yaml", "--panels", 3, "--columns", 3, "--size", "160x90")
        sheet = np.asarray(Image.open(self.folder / "deep.storyboard.png"))
        for panel, time in enumerate((0, 15, 30)):
            self.plunge("still", "deep.yaml", "--time", time, "--size", "160x90")
            columns = slice(6 + 166 * panel, 166 + 166 * panel)
            np.testing.assert_array_equal(sheet[6:96, columns], Image.open(self.folder / "deep.png"))
            self.assertGreater(sheet[96:, columns].max(), 200, "the panel has no label")

    def test_the_estimate_knows_the_videos_size(self):
        self.write("deep.yaml", AUTOMATIC)
        text = self.plunge("check", "deep.yaml", "--estimate").stdout
        self.assertRegex(text, r"render time: about .*\n.*memory: about \d+ MiB")
        guess = float(re.search(r"about ([\d.]+) KiB for the video", text)[1]) * 1024
        self.assertLess(abs(np.log2(guess / len(self.fresh("deep.yaml")))), 1)


class Arguments(ProgramTest):
    def test_mistakes_are_refused_before_any_work(self):
        self.write("taken.mp4.work", "")
        for line, word in [("render", "SCENE"), ("rendre zoom.yaml", "render"), ("render absent.yaml", "absent.yaml"),
                           ("render zoom.yaml --sise 2x2", "--sise"), ("render zoom.yaml -o a.mp5", "mp5"),
                           ("render zoom.yaml -o zoom.yaml/a.mp4", "zoom.yaml/a.mp4"),
                           ("render zoom.yaml -o absent/a.mp4", "absent"), ("render zoom.yaml -o a.png", "%"),
                           (f"render zoom.yaml -o {'a' * 300}.mp4", "too long"),
                           ("render zoom.yaml -o taken.mp4", "taken.mp4.work"),
                           ("render zoom.yaml --cache zoom.yaml", "cache"),
                           ("render zoom.yaml --stats absent/a.json", "absent"),
                           ("render --stats zoom.yaml zoom.yaml", ".json"),
                           ("render zoom.yaml --frames 50:62", "0:61"), ("render zoom.yaml --frames 5:5", "--frames"),
                           ("render zoom.yaml --frames 5", "--frames"), ("render zoom.yaml --size 65x36", "even"),
                           ("render zoom.yaml --size 0x4", "--size"), ("render zoom.yaml --shard 3/3", "--shard"),
                           ("render zoom.yaml --shard 0/2 -o -", "pipe"), ("render zoom.yaml --threads 0", "--threads"),
                           ("render zoom.yaml --memory 512", "unit"), ("render zoom.yaml --cache-size 1G", "--cache"),
                           ("render zoom.yaml zoom.yaml -o a.mkv", "folders"), ("still zoom.yaml -o a.jpg", ".png"),
                           ("still zoom.yaml --time 31", "ends"), ("still zoom.yaml --time soon", "--time"),
                           ("still zoom.yaml --bits 12", "--bits"), ("storyboard zoom.yaml --size 9000x9000", "sheet")]:
            with self.subTest(line):
                self.assertIn(word, self.plunge(*line.split(), code=2).stderr)
                self.assertEqual(self.names(), ["taken.mp4.work", "zoom.yaml"])

    def test_the_manual_names_every_command_and_option(self):
        self.run_program(SOURCE / "scripts/generate-docs", "--check", env={**os.environ, "PLUNGE": str(PLUNGE)})
        manual, options = ((SOURCE / f"docs/reference/{page}.md").read_text() for page in ("commands", "options"))
        commands = re.findall(r"^  (\w+)  +[A-Z]", self.plunge("--help").stdout, re.M)
        self.assertIn("render", commands)
        for command in commands:
            self.assertIn(f"## {command}\n", manual)
            text = self.plunge(command, "--help").stdout
            self.assertIn(f"Examples:\n  plunge {command}", text)
            for option in re.findall(r"^  (?:-\w, )?(--[\w-]+)", text, re.M):
                self.assertIn(option, options)

    def test_a_terminal_gets_a_bar(self):
        ours, theirs = pty.openpty()
        # The render waits on the pipe that nobody reads, until its bar has been seen.
        with subprocess.Popen([PLUNGE, "render", "zoom.yaml", "-o", "-"], cwd=self.folder, stdout=subprocess.PIPE,
                              stderr=theirs, env={**os.environ, "TERM": "xterm"}) as process:
            os.close(theirs)
            seen = b""
            while b"left" not in seen:
                seen += os.read(ours, 1000)
            process.stdout.read()
        os.close(ours)
        self.assertRegex(seen.decode(), rf"\r\[#*\.*\] frame \d+/{FRAMES}, radius [\d.e-]+, [\d.]+ frames/s, .* left")


if __name__ == "__main__":
    unittest.main()
