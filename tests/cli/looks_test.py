"""Looks as users meet them: the command, image files, and the cache."""
import unittest

import numpy as np
from harness import ProgramTest
from PIL import Image, ImageOps

VIEW = "video: {size: 64x36}\nkeyframes: [{center: [-0.75, 0], radius: 1.2, dwell: 100, palette_size: 8}]\n"
ORIENTATION = 0x112


def photograph():
    """Smooth, and different under every turn and mirroring."""
    y, x = np.mgrid[:32, :48]
    return Image.fromarray(np.dstack([5 * x, 7 * y, 250 - 2 * x - 3 * y]).astype(np.uint8))


class LooksTest(ProgramTest):
    def still(self, settings):
        self.plunge("still", self.write("s.yaml", settings + "\n" + VIEW), "-o", "s.png")
        return np.asarray(Image.open(self.folder / "s.png").convert("RGB"), float)

    def mapped(self, name):
        return self.still(f"layers: [{{source: depth, cycles: 0.3, image: {name}}}]")

    def test_a_printed_look_draws_what_its_name_does(self):
        names = [line.split()[0] for line in self.plunge("looks").stdout.splitlines()]
        self.assertGreaterEqual(len(names), 12)
        printed = self.plunge("looks", "--show", names[-1].upper()).stdout
        np.testing.assert_array_equal(self.still(printed), self.still(f"look: {names[-1]}"))
        self.assertIn("did you mean 'silk'", self.plunge("looks", "--show", "slik", code=2).stderr)

    def test_the_sheet_shows_each_look_at_the_scenes_view(self):
        first = self.still("look: classic")
        self.plunge("looks", self.write("view.yaml", "look: silk\n" + VIEW), "--size", "64x36")
        sheet = np.asarray(Image.open(self.folder / "view.looks.png").convert("RGB"), float)
        np.testing.assert_allclose(sheet[6:42, 6:70], first, atol=1)
        self.assertGreater(np.abs(sheet[6:42, 76:140] - first).mean(), 6)

    def test_every_way_to_save_an_image_gives_its_picture(self):
        photograph().save(self.folder / "plain.png")
        wanted = self.mapped("plain.png")
        self.assertGreater(wanted.std(), 20)
        photograph().convert("RGBA").save(self.folder / "alpha.PNG")
        photograph().quantize(256).save(self.folder / "indexed.png")
        photograph().save(self.folder / "progressive.jpeg", quality=98, progressive=True)
        photograph().convert("CMYK").save(self.folder / "inks.jpg", quality=98)
        photograph().save(self.folder / "misnamed.png", "JPEG", quality=98)
        for name in "alpha.PNG", "indexed.png", "progressive.jpeg", "inks.jpg", "misnamed.png":
            self.assertLess(np.abs(self.mapped(name) - wanted).mean(), 2, name)
        grey = photograph().convert("L")
        grey.save(self.folder / "8.png")
        Image.fromarray(np.asarray(grey, np.uint16) * 257).save(self.folder / "16.png")
        np.testing.assert_allclose(self.mapped("16.png"), self.mapped("8.png"), atol=1)

    def test_a_photograph_is_turned_upright(self):
        for orientation in range(2, 9):
            exif = Image.Exif()
            exif[ORIENTATION] = orientation
            photograph().save(self.folder / "held.jpg", quality=98, exif=exif)
            ImageOps.exif_transpose(Image.open(self.folder / "held.jpg")).save(self.folder / "upright.png")
            np.testing.assert_allclose(self.mapped("held.jpg"), self.mapped("upright.png"), atol=2, err_msg=orientation)

    def test_a_transparent_image_shows_what_is_below(self):
        Image.new("RGBA", (3, 5), (255, 0, 0, 102)).save(self.folder / "veil.png")
        np.testing.assert_allclose(self.mapped("veil.png"), self.still('layers: [{palette: ["#f00"], opacity: 0.4}]'),
                                   atol=1)

    def test_a_bad_image_is_an_error_at_its_line(self):
        for name in "whole.png", "whole.jpg":
            photograph().save(self.folder / name)
            (self.folder / name.replace("whole", "cut")).write_bytes(self.read(name)[:-40])
        Image.new("1", (8193, 1)).save(self.folder / "wide.png")
        problems = {"cut.png": "damaged", "cut.jpg": "damaged", "wide.png": "8192", "absent.png": "not there",
                    self.write("empty.png", ""): "empty", self.write("text.png", "hello"): "not a PNG or a JPEG"}
        for name, problem in problems.items():
            for settings in f"layers:\n  - image: {name}\n", f"flip: true\npalette: {name}\n":
                error = self.plunge("check", self.write("s.yaml", settings + VIEW), code=2).stderr
                self.assertRegex(error, f"s.yaml:2: .*{problem}")

    def test_a_new_look_iterates_only_for_a_channel_that_the_cache_lacks(self):
        def samples(settings):
            zoom = "keyframes: [{center: [-0.75, 0.1], radius: 0.1, dwell: 300}, {time: 1, radius: 0.07}]"
            scene = self.write("s.yaml", f"video: {{size: 64x36, fps: 8}}\n{settings}\n{zoom}")
            return self.render(scene, "-o", "s.y4m", "--cache", "cache")["samples"]

        self.assertGreater(samples("look: relief"), 0)
        self.assertEqual(samples("look: chrome"), 0)
        self.assertGreater(samples("look: silk"), 0)
        self.assertEqual(samples("look: silk\npalette: fire"), 0)
        self.assertEqual(samples("look: panels"), 0)


if __name__ == "__main__":
    unittest.main()
