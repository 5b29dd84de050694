"""Imported locations look as their own programs would draw them. Those programs' rules are worked here with NumPy."""
import colorsys
import shutil
import unittest

import numpy as np
from harness import SOURCE, ProgramTest
from PIL import Image

WIDTH, HEIGHT = 192, 108
CENTRE, ZOOM, DWELL = -0.16 + 1.12j, 14, 200
KALLES_COLOURS = np.array([[230, 40, 20], [250, 240, 200], [20, 90, 220], [10, 30, 40]])


def iterate(right=0.0, down=0.0, flip=False):
    """The smooth count, z and dz/dc at escape, at so many pixels from each pixel's centre."""
    x, y = np.meshgrid(np.arange(WIDTH) + 0.5 + right - WIDTH / 2, HEIGHT / 2 - np.arange(HEIGHT) - 0.5 - down)
    c = CENTRE + (x + 1j * (-y if flip else y)) * 4 / ZOOM / HEIGHT
    z, dz, steps = np.zeros_like(c), np.zeros_like(c), np.zeros(c.shape)
    for _ in range(DWELL):
        live = abs(z) <= 256
        z[live], dz[live] = z[live] ** 2 + c[live], 2 * z[live] * dz[live] + 1
        steps += live
    return np.where(abs(z) > 256, steps + 1 - np.log2(np.log2(np.maximum(abs(z), 2))), np.nan), z, dz


def kalles_picture(method=7, divisor=0.01, offset=0, waves=(), slope_angle=None):
    count = iterate(flip=True)[0]
    # Differences of the count, for a pixel of a picture 640 wide.
    rightward, downward = ((iterate(*step, flip=True)[0] - count) * 1000 * WIDTH / 640 for step in np.eye(2) / 1000)
    nearness = 2 * np.sqrt(2) * np.hypot(rightward, downward)
    value = {0: count, 1: count ** 0.5, 2: np.cbrt(count), 3: np.log(count), 5: nearness,
             6: np.where(np.sqrt(nearness) > divisor, count, np.sqrt(nearness)), 7: np.log1p(nearness),
             8: np.sqrt(nearness), 9: np.log1p(np.log1p(count)), 10: np.arctan(count), 11: count ** 0.25}[method]
    value = np.nan_to_num(value) / divisor + offset
    key, share = np.divmod(value / 1024 * len(KALLES_COLOURS), 1)
    before, after = (KALLES_COLOURS[(key.astype(int) + i) % len(KALLES_COLOURS)] for i in (0, 1))
    picture = before + (after - before) * ((1 - np.cos(np.pi * share)) / 2)[..., None]
    if waves:
        def wave(period):
            return np.full_like(value, -period / 100) if period < 0 else (1 + np.sin(np.pi * value / period)) / 2
        parts = [np.mean([wave(period) for period in periods], 0) for periods in waves]
        picture = 255 * np.stack(np.vectorize(colorsys.hsv_to_rgb, otypes="ddd")(*parts), -1)
    if slope_angle is not None:
        rise = -50 * (rightward * np.cos(np.radians(slope_angle)) + downward * np.sin(np.radians(slope_angle)))
        picture += (255 * (rise < 0)[..., None] - picture) * (0.4 * abs(np.arctan(rise)) / (np.pi / 2))[..., None]
    return np.where(np.isnan(count)[..., None], 0, picture)


def difference(got, wanted):
    """In levels of 255, for all but the pixels that are too busy for one sample to stand for them."""
    return np.nanpercentile(abs(got - wanted).max(-1), 75)


class Looks(ProgramTest):
    def still(self, name):
        self.plunge("still", name, "--size", f"{WIDTH}x{HEIGHT}", "-o", "still.png")
        return np.asarray(Image.open(self.folder / "still.png").convert("RGB")).astype(float)

    def kalles_still(self, **keys):
        keys |= {"Re": CENTRE.real, "Im": CENTRE.imag, "Zoom": ZOOM, "Iterations": DWELL,
                 "Colors": ",".join(map(str, KALLES_COLOURS[:, ::-1].flat))}
        return self.still(self.write("a.kfr", "".join(f"{key}: {value}\n" for key, value in keys.items())))

    def test_kalles_fraktalers_colour_methods(self):
        for method, divisor in {0: 0.04, 1: 0.004, 2: 0.002, 3: 0.002, 5: 0.002, 6: 0.3, 7: 0.001, 8: 0.002, 9: 0.0005,
                                10: 0.0002, 11: 0.001}.items():
            with self.subTest(method):
                got = self.kalles_still(ColorMethod=method, IterDiv=divisor, ColorOffset=300)
                self.assertLess(difference(got, kalles_picture(method, divisor, 300)), 8)
                self.assertGreater(difference(got, kalles_picture(method, divisor, 400)), 30)

    def test_kalles_fraktalers_default_is_log_distance(self):
        got = self.kalles_still()
        self.assertLess(difference(got, kalles_picture()), 4)
        self.assertSame(got.tolist(), self.kalles_still(ColorMethod=7, IterDiv=0.01).tolist())

    def test_kalles_fraktalers_waves(self):
        got = self.kalles_still(ColorMethod=0, IterDiv=0.5, ColorOffset=7, MultiColor=1,
                                MultiColors="40\t0\t0,23\t0\t0,-80\t0\t1,17\t0\t2,-100\t0\t2,")
        self.assertLess(difference(got, kalles_picture(0, 0.5, 7, waves=[[40, 23], [-80], [17, -100]])), 8)

    def test_kalles_fraktalers_slopes(self):
        for angle in 45, 290:
            got = self.kalles_still(ColorMethod=0, IterDiv=0.1, Slopes=1, SlopeRatio=40, SlopeAngle=angle)
            self.assertLess(difference(got, kalles_picture(0, 0.1, slope_angle=angle)), 8)
            self.assertGreater(difference(got, kalles_picture(0, 0.1, slope_angle=-angle)), 20)

    def deepdrill_still(self, more):
        return self.still(self.write("locations/a.ini", f"[location]\nreal = {CENTRE.real}\nimag = {CENTRE.imag}\n"
                                                        f"zoom = {ZOOM}\ndepth = {DWELL}\n{more}"))

    def save(self, name, pixels):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(np.round(pixels).astype(np.uint8)).save(self.folder / name)

    def test_deepdrills_palette_texture_and_light(self):
        def ring(place):  # Under middle grey, above which the light's highlights fall short.
            return 70 + 55 * np.cos(2 * np.pi * (place[..., None] + [0, 0.3, 0.6]))

        def tile(across, down):
            return 128 + 100 * np.stack([np.sin(2 * np.pi * across), np.sin(2 * np.pi * down), 0 * down], -1)

        self.save("palettes/ring.png", [ring(np.arange(256) / 256), np.zeros((256, 3))])
        self.save("locations/tile.png", tile(*np.meshgrid(*[(np.arange(64) + 0.5) / 64] * 2)))
        count, z, dz = iterate()
        count += np.log2(np.log2(1e32)) - 2  # It counts from 0, and its escape radius is 1e32.
        normal = np.angle(z / dz)
        palette = "[palette]\nimage = ring.png\nscale = 3\noffset = 0.2\n"
        plain = ring(count * 3 / 64 + 0.2)
        self.assertLess(difference(self.deepdrill_still(palette), plain), 4)

        got = self.deepdrill_still(palette + "[texture]\nimage = tile.png\nopacity = 1\nscale = 0.2\noffset = 0.1\n")
        self.assertLess(difference(got, tile(0.1 - (normal + np.pi) / (2 * np.pi), count / 10)), 8)

        got = self.deepdrill_still(palette + "[lighting]\nenable = yes\nalpha = 120\nbeta = 30\n")
        facing = (np.cos(normal - np.radians(120)) * np.cos(np.radians(30)) + 0.5) / np.sqrt(2)
        self.assertLess(difference(got, plain * (0.625 + 0.75 * np.maximum(facing, 0))[..., None]), 6)

    def test_a_scene_names_its_image_from_where_it_is_written(self):
        self.save("locations/my:tile.png", np.random.default_rng(1).integers(0, 256, (4, 4, 3)))
        direct = self.deepdrill_still("[texture]\nimage = my:tile.png\n")
        (self.folder / "scenes").mkdir()
        self.plunge("import", "locations/a.ini", "-o", "scenes/a.yaml")
        self.assertSame(self.still("scenes/a.yaml").tolist(), direct.tolist())

    def test_a_still_keeps_its_layers_as_keyframes_left_them(self):
        self.save("art/tile.png", np.random.default_rng(1).integers(0, 256, (4, 4, 3)))
        self.write("art/a.yaml", f"""video: {{size: {WIDTH}x{HEIGHT}}}
look: relief
layers: [{{name: tiles, image: tile.png, opacity: 0}}]
keyframes:
  - {{time: 0, center: [-0.16, 1.12], radius: 0.2, dwell: 200, palette_size: 20}}
  - {{time: 2, lighting: {{angle: 400}}, layers: [{{name: tiles, opacity: 1, offset: 1}}]}}
""")
        self.plunge("still", "art/a.yaml", "--time", "1", "-o", "art/a.png")
        self.plunge("import", "art/a.png", "-o", "again.yaml")
        wanted = np.asarray(Image.open(self.folder / "art/a.png").convert("RGB"))
        self.assertLessEqual(abs(self.still("again.yaml") - wanted).max(), 1)

    def test_a_render_that_release_1_0_began_keeps_its_colours(self):
        shutil.copytree(SOURCE / "tests/authoring/import/unfinished-1.0.0", self.folder, dirs_exist_ok=True)
        for name in "distance.kfr", "lit.ini", "smooth.yaml":
            with self.subTest(name):
                words = [name, "--size", "16x10", "--frames", "247:253"]
                self.assertEqual(self.render(*words, "-o", "new.y4m", "--work", f"{name}-work")["frames_resumed"], 3)
                self.plunge("render", *words, "-o", "fresh.y4m")
                wanted, resumed, fresh = (np.frombuffer(self.read(film)[-16 * 15:], np.uint8).astype(int)
                                          for film in (f"{name}.y4m", "new.y4m", "fresh.y4m"))
                self.assertLess(abs(resumed - wanted).mean(), 1)
                self.assertGreater(abs(fresh - wanted).mean(), 4)


if __name__ == "__main__":
    unittest.main()
