"""The grade, through each command that draws. tests/picture/grade has its arithmetic."""
import unittest

import numpy as np
from harness import ProgramTest
from PIL import Image

FLAT = "palette: ['#c0c0c0']\nkeyframes: [{time: 0, center: [2, 2], radius: 0.5%s}, {time: 1, radius: 0.4%s}]\n"
ZOOM = """keyframes:
  - {time: 0, center: [-0.745, 0.113], radius: 0.02, dwell: 200, palette_size: 40}
  - {time: 1, radius: 0.01}
"""
LAMP = "palette: [black]\ninside: white\nkeyframes: [{radius: 4, dwell: 30}]\n"
ALL = "grade: {exposure: 0.5, contrast: 1.2, saturation: 1.3, hue: 30, glow: 0.5, vignette: 0.4}\n"


def linear(codes):
    values = np.asarray(codes) / 255
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


class Grade(ProgramTest):
    def scene(self, text):
        return self.write("film.yaml", "video: {size: 64x36, fps: 20}\n" + text)

    def pixels(self, name):
        return np.asarray(Image.open(self.folder / name).convert("RGB"), int)

    def still(self, text, *words):
        self.plunge("still", self.scene(text), *words)
        return self.pixels("film.png")

    def test_its_defaults_change_no_fingerprint(self):
        self.plunge("render", self.scene(ZOOM), "--shard", "0/1")
        self.scene(ZOOM + "grade: {exposure: 0, contrast: 1, saturation: 1, hue: 0, glow: 0, vignette: 0}")
        self.assertEqual(self.render("film.yaml")["frames_resumed"], 21)

    def test_keyframes_move_it_under_the_captions(self):
        self.scene(FLAT % (", grade: {exposure: 0}", ", grade: {exposure: -2}") + "captions: [{text: █, size: 400}]")
        self.plunge("render", "film.yaml", "-o", "%d.png")
        for frame in 0, 10, 20:
            picture = self.pixels(f"{frame}.png")
            self.assertAlmostEqual(linear(picture[0, 0, 0]) / linear(192), 2 ** (-frame / 10), delta=0.01)
            self.assertEqual(picture.max(), 255)

    def test_it_iterates_nothing_and_is_what_a_still_shows(self):
        self.render(self.scene(ZOOM), "--cache", "cache")
        self.assertEqual(self.render(self.scene(ZOOM + ALL), "--cache", "cache", "-o", "%d.png")["samples"], 0)
        self.assertLess(abs(self.pixels("20.png") - self.still(ZOOM + ALL)).mean(), 6)
        self.assertGreater(abs(self.pixels("20.png") - self.still(ZOOM)).mean(), 15)

    def test_a_still_is_alike_in_bands_and_at_any_size(self):
        text = LAMP + ALL + "render: {samples: 1}"
        small = self.still(text, "--size", "200x120")
        self.assertSame(self.still(text, "--size", "200x120", "--memory", "200K").tolist(), small.tolist())
        large = linear(self.still(text, "--size", "2000x1200")).reshape(120, 10, 200, 10, 3).mean((1, 3))
        self.assertLess(abs(large - linear(small)).mean(), 0.002)
        self.assertGreater((small > 20).mean(), 3 * (small > 200).mean())

    def test_a_still_carries_its_grade(self):
        first = self.still(FLAT % (", grade: {hue: 9}", ", grade: {exposure: -1}") + "grade: {vignette: 0.5}")
        self.plunge("still", "film.png", "-o", "again.png")
        self.assertSame(self.pixels("again.png").tolist(), first.tolist())

    def test_it_applies_to_a_buddhabrot(self):
        picture = self.still("fractal: buddhabrot\ngrade: {saturation: 0}\nkeyframes: [{dwell: 50}]", "--size", "16x16")
        self.assertGreater(picture.max(), 50)
        self.assertLessEqual(np.ptp(picture, axis=2).max(), 1)


unittest.main()
