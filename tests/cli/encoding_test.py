"""What encoders make of a film, and what is said when they cannot."""
import re
import unittest

import numpy as np
from harness import FRAMES, ZOOM, ProgramTest
from PIL import Image

HOLD = """video: {size: 64x36, fps: 2}
keyframes:
  - {time: 0, center: [-0.19854, 1.10018], radius: 2e-3}
  - {time: 4, radius: 2e-3}
  - {time: 12, radius: 3e-4}
  - {time: 15, radius: 3e-4}
  - {time: 19, radius: 1}
"""
REST = """video: {size: 96x64, fps: 10, codec: %s}
keyframes: [{time: 0, center: [-0.745263, -0.113042], radius: 1e-4, dwell: 2000}, {time: 5.1}]
"""
CLIP = """video: {size: 256x144, fps: 60, %s}
keyframes:
  - {time: 0, center: [-0.743643887037, 0.131825904205], radius: 4e-4, dwell: 1000, palette_size: 150}
  - {time: 1.5, radius: 1.4e-4}
"""


class Encoding(ProgramTest):
    def pixels(self, name, *options, pixel_format="gray"):
        raw = self.run_program("ffmpeg", "-v", "error", "-i", name, *options, "-f", "rawvideo",
                               "-pix_fmt", pixel_format, "-", text=False).stdout
        return np.frombuffer(raw, np.uint8).astype(int)

    def test_automatic_values_rest_in_a_hold(self):
        lines = self.plunge("plan", self.write("a.yaml", HOLD)).stdout.splitlines()
        rows = [line.split(",")[6:8] for line in lines[1:]]
        self.assertEqual(rows[:9], 9 * rows[:1])
        self.assertEqual(rows[24:31], 7 * rows[24:25])
        self.assertNotEqual(rows[0], rows[24])

    def test_a_film_at_rest_ends_at_rest(self):
        self.plunge("render", self.write("a.yaml", REST % "h264"))
        luma = self.pixels("a.mp4").reshape(-1, 96 * 64)
        self.assertEqual(len(luma), 52)
        self.assertLessEqual(np.abs(np.diff(luma, axis=0)).max(), 6)

    def test_auto_is_as_good_as_medium_for_its_size_and_its_crf(self):
        def judged(settings):
            self.plunge("render", self.write("a.yaml", CLIP % settings), "--cache", "cache")
            error = np.mean((self.pixels("a.mp4") - truth)**2)
            return np.log(len(self.read("a.mp4"))), 10 * np.log10(255**2 / error)

        self.plunge("render", self.write("a.yaml", CLIP % ""), "--cache", "cache", "-o", "a.y4m")
        truth = self.pixels("a.y4m")
        (size, psnr), finer, coarser = map(judged, ["", "preset: medium", "preset: medium, crf: 21"])
        self.assertNotEqual(size, finer[0])
        self.assertAlmostEqual(psnr, finer[1], delta=1)
        self.assertGreater(psnr, np.polyval(np.polyfit(*zip(finer, coarser), 1), size) - 0.3)

    def test_auto_searches_less_in_slow_segments_and_joins_them_to_fast_ones(self):
        keyframes = "[{time: 0, center: [0, 1], radius: 1}, {time: 5, radius: 0.7}, {time: 10, radius: 0.01}]"
        scene = self.write("a.yaml", "video: {size: 64x36, fps: 6}\nkeyframes: " + keyframes)
        for name in "a.mp4", "a.y4m":
            self.plunge("render", scene, "-o", name)
        self.assertEqual(re.findall(rb"subme=(\d)", self.read("a.mp4")), [b"3", b"4"])  # x264 notes its settings.
        errors = (self.pixels("a.mp4") - self.pixels("a.y4m")).reshape(61, -1)
        self.assertLess(errors.std(axis=1).max(), 6)

    def test_auto_takes_the_ends_of_each_codecs_ranges(self):
        for codec, size, crf in [("h264", "2x2", 1), ("h264", "16x16", 51), ("h265", "16x16", 0), ("h265", "32x32", 51),
                                 ("av1", "64x64", 63)]:
            video = f"video: {{codec: {codec}, size: {size}, crf: {crf}, fps: 8}}"
            self.plunge("render", self.write("a.yaml", video + "\nkeyframes: [{time: 0}, {time: 1, radius: 1}]"))
            self.assertEqual(len(self.decoded("a.mp4")), 9, video)

    def test_a_crf_of_0_is_lossless_under_auto(self):
        scene = self.write("a.yaml", ZOOM.replace("preset: veryfast", "crf: 0"))
        for name in "a.mp4", "a.y4m":
            self.plunge("render", scene, "--frames", ":9", "-o", name)
        self.assertEqual(self.decoded("a.mp4"), self.decoded("a.y4m"))

    def test_a_crf_below_1_warns_of_players(self):
        for settings, output, warned in ("crf: 0.5", "a.mp4", 1), ("crf: 1", "a.mp4", 0), ("crf: 0", "a.y4m", 0):
            scene = self.write("a.yaml", f"video: {{size: 64x36, {settings}}}\nkeyframes: [{{}}, {{time: 0.1}}]")
            self.assertEqual(self.render(scene, "-o", output)["log"].count("a.yaml:1: video.crf"), warned)
        self.assertIn("many players", self.plunge("check", scene).stderr)

    def test_frames_may_be_open_at_either_end(self):
        self.plunge("render", "zoom.yaml", "--frames", f"{FRAMES - 3}:")
        self.assertEqual(len(self.decoded(f"zoom.frames-{FRAMES - 3}-end.mp4")), 3)
        self.assertSame(self.fresh("zoom.yaml", "--frames", ":2"), self.fresh("zoom.yaml", "--frames", "0:2"))
        refusal = self.plunge("render", "zoom.yaml", "--frames", f"{FRAMES}:", code=2).stderr
        self.assertIn(f"--frames {FRAMES}:: ", refusal)

    def test_the_flags_that_the_log_gives_for_y4m_bring_out_its_colours(self):
        view = "keyframes: [{center: [0, 0], radius: 0.1}]"
        scene = self.write("a.yaml", 'video: {size: 16x16}\ninside: "#d03020"\n' + view)
        flags = self.plunge("render", scene, "-o", "a.y4m").stderr.split("give FFmpeg ")[1].split()[:2]
        self.run_program("ffmpeg", "-i", "a.y4m", *flags, "-crf", 1, "a.mp4")
        self.assertLessEqual(np.abs(self.pixels("a.mp4", pixel_format="rgb24")[:3] - [0xD0, 0x30, 0x20]).max(), 3)

    def test_an_absent_encoder_is_refused_by_render_and_warned_of_by_the_others(self):
        listed = self.plunge("devices").stdout
        self.assertRegex(listed, r"cpu +\d+ thread(.|\n)*software +h264 +libx264")
        absent = "nvenc" if "videotoolbox" in listed else "videotoolbox"  # No machine has both.
        self.assertNotIn(absent, listed)
        self.assertRegex(self.plunge("devices", "--all").stdout, rf"{absent} +h264 +.*h264_{absent}")
        scene = self.write("zoom.yaml", ZOOM.replace("fps: 2", f"fps: 2, encoder: {absent}"))
        reason = f"zoom.yaml:1: video.encoder: .*h264_{absent}"
        self.assertRegex(self.plunge("render", scene, code=2).stderr, reason)
        self.assertRegex(self.plunge("render", self.write("b.yaml", ZOOM), scene, code=2).stderr, reason)
        self.assertEqual(self.names(), ["b.yaml", "zoom.yaml"])
        self.assertRegex(self.plunge("check", scene, "--estimate").stderr, "warning: " + reason)
        self.assertRegex(self.plunge("submit", scene, "--dry-run").stderr, "warning: " + reason)

    def test_check_and_submit_know_an_encoders_limits(self):
        scene = self.write("a.yaml", "video: {codec: av1,\n  fps: 300}\nkeyframes: [{time: 0}, {time: 1}]")
        self.assertRegex(self.plunge("check", scene).stderr, "a.yaml:2: video.fps: .*at most 240")
        self.assertRegex(self.plunge("submit", scene, "--dry-run", code=2).stderr, "at most 240")

    def test_check_hints_at_ntsc_rates_and_names_the_last_frames_radius(self):
        scene = "video: {fps: %s}\nkeyframes: [{time: 0, center: [0, 1], radius: 1}, {time: 100.4, radius: 1e-10}]"
        self.assertRegex(self.plunge("check", self.write("a.yaml", scene % 29.97)).stderr, "a.yaml:1: .*30000/1001")
        self.assertEqual(self.plunge("check", self.write("a.yaml", scene % "30000/1001")).stderr, "")
        # Frame 100 shows second 100, where the radius is 10^(-10 x 100 / 100.4).
        self.assertIn("last frame has radius 1.1e-10", self.plunge("check", self.write("a.yaml", scene % 1)).stdout)
        self.assertNotIn("last frame", self.plunge("check", self.write("a.yaml", scene % 5)).stdout)

    def test_a_julia_view_beside_a_portrait_picture_goes_below_it(self):
        view = "keyframes: [{center: [-0.12, 0.75], radius: 1, dwell: 50, palette_size: 20}]"
        self.plunge("still", self.write("a.yaml", "julia_view: beside\n" + view), "--size", "40x64")
        self.plunge("still", self.write("b.yaml", view), "--size", "40x32")
        with Image.open(self.folder / "a.png") as both, Image.open(self.folder / "b.png") as alone:
            self.assertSame(both.crop((0, 0, 40, 32)).tobytes(), alone.tobytes())
            self.assertEqual(both.getpixel((20, 48)), (0, 0, 0))  # The middle of Douady's rabbit.


unittest.main()
