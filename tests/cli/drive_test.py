"""Driven films follow their music, and are the same however they are rendered."""
import csv
import io
import math
import struct
import unittest
import wave

import numpy as np
from harness import ProgramTest

ROUTE = """video: {size: 64x36, fps: 8, preset: veryfast}
music: song.wav
keyframes:
  - {time: 0, center: [-0.743643887037151, 0.13182590420533], radius: 0.01, dwell: 300}
  - {time: 12, radius: 0.001}
"""
DRIVEN = ROUTE + """render: {shutter: 180}
bounce: true
layers: [{name: flash, palette: [white], opacity: 0}]
drive:
  speed: 0.3 + smooth(loudness, 1)
  zoom: 1 + 0.1*band(50, 70)
  rotation: 5*total(bass)
  palette_size: 1 + 0.1*sin(t)
  layers.flash.opacity: 0.5*(bass > 0.9)
"""


class Drive(ProgramTest):
    def sing(self, is_loud):
        with wave.open(str(self.folder / "song.wav"), "wb") as song:
            song.setparams((1, 2, 8000, 0, "NONE", ""))
            tone = (math.sin(2 * math.pi * 60 * i / 8000) * 20000 * is_loud(i / 8000) for i in range(8000 * 25))
            song.writeframes(b"".join(struct.pack("<h", round(sample)) for sample in tone))

    def setUp(self):
        super().setUp()
        self.sing(lambda time: 2 <= time % 6 < 4)
        self.write("zoom.yaml", DRIVEN)

    def test_the_plan_follows_the_music_on_the_way_back_too(self):
        rows = list(csv.DictReader(io.StringIO(self.plunge("plan", "zoom.yaml").stdout)))
        self.assertEqual(list(rows[0])[8:], ["zoom", "layers.flash.opacity"])
        for second in range(1, 24, 2):
            row = rows[8 * second]
            self.assertEqual(float(row["layers.flash.opacity"]), 0.5 * (second % 6 == 3), second)
            self.assertEqual(float(row["time"]), min(second, 24 - second))
            self.assertAlmostEqual(float(row["zoom"]) * float(row["radius"]), 2)

    def test_parts_shards_and_resumed_renders_are_the_whole(self):
        self.plunge("render", "zoom.yaml", "-o", "whole/%d.png")
        self.plunge("render", "zoom.yaml", "-o", "part/%d.png", "--frames", "109:115")
        self.assertLessEqual(self.files("part").items(), self.files("whole").items())
        whole = self.fresh("zoom.yaml")
        self.kill_after(2, "zoom.yaml")
        self.assertIn("80 of 192", self.plunge("status", "zoom.yaml").stdout)
        for shard in "0/2", "1/2":
            self.plunge("render", "zoom.yaml", "--shard", shard)
        self.plunge("merge", "zoom.yaml")
        self.assertSame(self.read("zoom.mp4"), whole)

    def test_a_pulse_of_one_frame_shows_on_that_frame_alone(self):
        def film(drive):
            self.write("pulse.yaml", f"""video: {{size: 64x36, fps: 20}}
layers: [{{name: flash, palette: [white], opacity: 0}}]
drive: {{{drive}}}
keyframes:
  [{{time: 0, center: [-0.2, 0.9], radius: 0.3, dwell: 30, palette_size: 9}}, {{time: 2, radius: 0.25}}]""")
            frames = self.plunge("render", "pulse.yaml", "-o", "-", text=False).stdout.split(b"FRAME\n")[1:]
            return np.array([list(frame[:64 * 36]) for frame in frames])

        plain, pulse = film("rotation: 0"), "(abs(t - 0.85) < 0.01)"
        for drive in ("palette_offset: 0.05*P", "layers.flash.opacity: 0.05*P", "radius: 1 + 9*P", "zoom: 1 + 0.1*P",
                      "center.x: 2*P", "rotation: 70*P", "dwell: 1 - 0.7*P", "palette_size: 1 + P", "power: 0.1*P",
                      "lighting.slope: 0.7*P", "stretch: 1 + P"):
            change = np.abs(film(drive.replace("P", pulse)) - plain).mean(axis=1)
            self.assertGreater(change[17], 2.5 * np.delete(change, 17).max(), drive)

    def test_a_still_is_the_same_as_with_the_driven_value_written_out(self):
        self.write("driven.yaml", ROUTE + "drive: {lighting.slope: t/8, lighting.angle: 8*t}")
        self.write("plain.yaml", ROUTE + "lighting: {slope: 0.5, angle: 167}")
        for name in "driven", "plain":
            self.plunge("still", f"{name}.yaml", "--time", 4)
        self.assertEqual(self.decoded("driven.png"), self.decoded("plain.png"))

    def test_the_work_folder_keeps_the_analysis_but_not_for_another_song(self):
        self.write("zoom.yaml", ROUTE + "drive: {palette_offset: bass}")
        self.kill_after(1, "zoom.yaml")
        notes = self.folder / "zoom.mp4.work/notes"
        (note,) = [path for path in notes.iterdir() if b"plunge song" in path.read_bytes()]
        kept = note.read_bytes()
        self.sing(lambda time: time > 1)
        self.assertEqual(self.render("zoom.yaml", "--shard", "0/1")["frames_resumed"], 0)
        self.assertEqual(note.read_bytes(), kept)
        # As if an earlier release had heard this song as this one hears the first.
        (new,) = [path for path in notes.iterdir() if path != note and b"plunge song" in path.read_bytes()]
        new.write_bytes(kept)
        self.plunge("render", "zoom.yaml")
        self.sing(lambda time: 2 <= time % 6 < 4)
        self.plunge("render", "zoom.yaml", "-o", "first.mp4")
        self.assertEqual(self.decoded("zoom.mp4"), self.decoded("first.mp4"))

    def test_every_command_hears_the_music(self):
        self.plunge("storyboard", "zoom.yaml", "--panels", 2, "--size", "32x18")
        self.plunge("looks", "zoom.yaml", "--size", "16x16")
        self.plunge("render", "zoom.yaml", "--draft", "--frames", "0:2")
        self.plunge("still", "zoom.yaml")
        self.assertIn("followed its music", self.plunge("import", "zoom.png").stderr)
        self.write("zoom.yaml", ROUTE + "drive: {rotation: 1/bass}")
        self.assertIn("zoom.yaml:6: drive.rotation", self.plunge("check", "zoom.yaml", code=2).stderr)


if __name__ == "__main__":
    unittest.main()
