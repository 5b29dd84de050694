"""What looks draw, through the tiles, the levels and the filter."""
import unittest

import numpy as np
from harness import ProgramTest
from PIL import Image

WIDTH, HEIGHT = 96, 54
VALLEY = "center: [-0.75, 0.14], dwell: 400, palette_size: 40"
RAMP = "palette: [black, white], repeat: false"


def rms(a, b):
    return np.sqrt(np.mean((a - b) ** 2))


class LookPicturesTest(ProgramTest):
    def scene(self, settings, keyframes):
        return self.write("s.yaml", f"video: {{size: {WIDTH}x{HEIGHT}, fps: 24}}\n{settings}\nkeyframes: [{keyframes}]")

    def picture(self, name):
        return np.asarray(Image.open(self.folder / name).convert("RGB"), float)

    def still(self, settings, keyframes=f"{{{VALLEY}, radius: 0.04}}", *options):
        self.plunge("still", self.scene(settings, keyframes), "-o", "s.png", *options)
        return self.picture("s.png")

    def frames(self, settings, keyframes, first, end):
        self.plunge("render", self.scene(settings, keyframes), "-o", "%d.png", "--frames", f"{first}:{end}")
        return [self.picture(f"{i}.png") for i in range(first, end)]

    def test_sources_have_their_closed_forms_outside_the_unit_circle(self):
        """The Julia set of 0 is the circle. At distance r from its middle, the estimate of distance is r ln r."""
        y, x = np.mgrid[:HEIGHT, :WIDTH]
        z = 3 + np.exp(1j * np.radians(30)) * (x + 0.5 - WIDTH / 2 + 1j * (HEIGHT / 2 - y - 0.5)) * 1.6 / HEIGHT
        distance = abs(z) * np.log(abs(z))
        wanted = {"source: depth, cycles: -0.2, offset: 0.3": 0.3 + 0.2 * np.log2(distance),
                  "source: distance, scale: 0.0002": 0.0002 * distance * 1080 / 1.6,
                  "source: angle, cycles: 4, offset: 0.5": (4 * np.angle(z) / (2 * np.pi) + 0.5) % 1}
        zoom = "{center: [3, 0], radius: 1.6, rotation: 30, dwell: 50}, {time: 2, radius: 0.4}"
        for layer, place in wanted.items():
            wraps = "angle" in layer
            settings = f"fractal: {{julia: [0, 0]}}\nlayers: [{{{layer}, {'palette: gray' if wraps else RAMP}}}]"
            grey = 255 * (1 - abs(2 * place - 1) if wraps else place.clip(0, 1))
            self.assertLess(rms(self.still(settings, zoom, "--time", 1)[..., 1], grey), 1.5, layer)
            self.assertLess(rms(self.frames(settings, zoom, 24, 25)[0][..., 1], grey), 1.5, layer)

    def test_the_multiplier_fills_the_cardioid(self):
        y, x = np.mgrid[:HEIGHT, :WIDTH]
        c = -0.2 + (x + 0.5 - WIDTH / 2 + 1j * (HEIGHT / 2 - y - 0.5)) * 0.4 / HEIGHT
        for lighting in "false", "true":
            got = self.still(f"lighting: {lighting}\nlayers: [{{source: multiplier, {RAMP}}}]",
                             "{center: [-0.2, 0], radius: 0.2}")
            self.assertLess(rms(got[..., 1], 255 * abs(1 - np.sqrt(1 - 4 * c))), 1.5)

    def test_a_layer_that_repeats_the_palette_changes_nothing(self):
        settings = "render: {prefilter: false}\npalette: abyss\nlighting: {slope: 0.8, distance: 1}\ninside: '#f00'\n"
        for more in "", "julia_view: beside\nflip: true\n":
            self.assertLess(rms(self.still(settings + more + "layers: [{}]"), self.still(settings + more)), 0.5)

    def test_the_julia_view_takes_the_look(self):
        picture = self.still("julia_view: beside\nlayers: [{palette: ['#f00']}]")
        self.assertGreater(picture[:, WIDTH // 2:, 0].mean(), 100)
        self.assertLessEqual(picture[..., 1:].max(), 1)

    def test_prefiltering_takes_out_patterns_that_are_finer_than_the_samples(self):
        for layer in ("source: iterations, cycles: 3, palette: gray, blend: overlay", f"source: field_lines, {RAMP}",
                      "source: iterations, across: escape_angle, image: stars", "source: depth, waves: {value: 0.2}",
                      "source: stripe, cycles: 60", "source: iterations, cycles: 3, palette: gray, blend: emboss"):
            truth, plain, prefiltered = (
                self.still(f"layers: [{{{layer}}}]\nrender: {{samples: {samples}, prefilter: {on}}}",
                           "{center: [-0.77, 0.2], radius: 0.05, dwell: 400, palette_size: 200}")
                for samples, on in ((100, "false"), (4, "false"), (4, "true")))
            self.assertLess(rms(prefiltered, truth), (1 if "emboss" in layer else 0.85) * rms(plain, truth), layer)

    def test_kept_colours_follow_all_that_moves(self):
        """A film that starts at a frame has kept none."""
        layers = (f"layers: [{{name: top, cycles: 2}}, {{source: nearness, scale: 9, {RAMP}, opacity: 0.3}},"
                  "{source: iterations, palette: gray, blend: emboss}]")
        for move in ("dwell: 30", "palette_size: 20", "palette_offset: 0.3", "radius: 0.035", "rotation: 40",
                     "lighting: {angle: 0}", "layers: [{name: top, offset: 0.3}]"):
            zoom = f"{{{VALLEY}, radius: 0.04, palette_offset: 0, rotation: 0}}, {{time: 0.5, {move}}}"
            film = self.frames(layers, zoom, 0, 13)
            self.assertGreater(rms(film[0], film[12]), 3, move)
            np.testing.assert_array_equal(self.frames(layers, zoom, 12, 13)[0], film[12], move)

    def test_a_fade_between_looks_is_gradual_and_the_same_from_any_start(self):
        zoom = f"{{{VALLEY}, radius: 0.04}}, {{time: 1, look: rays, crossfade: 0.75}}, {{time: 1.5, radius: 0.03}}"
        film = self.frames("look: silk", zoom, 0, 37)
        self.assertLess(max(map(rms, film, film[1:])), rms(film[6], film[24]) / 4)
        for index in 7, 15, 30:
            np.testing.assert_array_equal(self.frames("look: silk", zoom, index, index + 1)[0], film[index])


if __name__ == "__main__":
    unittest.main()
