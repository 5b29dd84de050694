"""Looks as users meet them: the command, image files, and the cache."""
import struct
import unittest
import zlib

import numpy as np
from harness import ProgramTest
from PIL import Image, ImageOps

VIEW = "video: {size: 64x36}\nkeyframes: [{center: [-0.75, 0], radius: 1.2, dwell: 100, palette_size: 8}]\n"
ORIENTATION = 0x112


def photograph():
    """Smooth, and different under every turn and mirroring."""
    y, x = np.mgrid[:32, :48]
    return Image.fromarray(np.dstack([5 * x, 7 * y, 250 - 2 * x - 3 * y]).astype(np.uint8))


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_of(values, depth, colour_type, interlaced=False, chunks=b""):
    """PIL writes few of the kinds. Interlacing is Adam7's."""
    passes = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
    rows = [row for x, y, dx, dy in (passes if interlaced else [(0, 0, 1, 1)]) for row in values[y::dy, x::dx]]
    data = b"".join(b"\0" + np.packbits(row.reshape(-1, 1) >> np.arange(depth)[::-1] & 1).tobytes() for row in rows)
    header = struct.pack(">IIBBBBB", values.shape[1], values.shape[0], depth, colour_type, 0, 0, interlaced)
    chunks = chunk(b"IHDR", header) + chunks + chunk(b"IDAT", zlib.compress(data)) + chunk(b"IEND", b"")
    return b"\x89PNG\r\n\x1a\n" + chunks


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

    def test_a_look_file_finds_its_own_files_and_is_blamed_at_its_line(self):
        (self.folder / "shared").mkdir()
        photograph().save(self.folder / "shared/photo.png")
        look = "look: silk\nlayers: [{image: photo.png, mask: x > 0}]\n"
        for encoding in ("utf-8-sig", "utf-16"):
            (self.folder / "shared/mine.yaml").write_bytes(look.replace("\n", "\r\n").encode(encoding))
            np.testing.assert_array_equal(self.still("look: shared/mine.yaml"),
                                          self.still(look.replace("photo", "shared/photo")))
        scene = self.write("s.yaml", "look: shared/mine.yaml\n" + VIEW)
        for text, problem in ("inside: black\nlayers: [{mask: sin(}]", "mine.yaml:2:"), ("look: mine.yaml", "built-in"):
            (self.folder / "shared/mine.yaml").write_text(text)
            self.assertIn(problem, self.plunge("check", scene, code=2).stderr)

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

    def mapped_bytes(self, data):
        (self.folder / "made.png").write_bytes(data)
        return self.mapped("made.png")

    def test_every_kind_of_interlaced_png_gives_its_picture(self):
        random = np.random.default_rng(1)
        for colour_type, channels, depths in ((0, 1, (1, 2, 4, 8, 16)), (2, 3, (8, 16)), (3, 1, (1, 2, 4, 8)),
                                              (4, 2, (8, 16)), (6, 4, (8, 16))):
            for depth in depths:
                values = random.integers(0, 2**depth, (9, 11, channels))
                plain, chunks = np.rint(values * 255 / (2**depth - 1)), b""
                if colour_type == 3:
                    table = random.integers(0, 256, (2**depth, 3), np.uint8)
                    plain, chunks = table[values[..., 0]], chunk(b"PLTE", table.tobytes())
                Image.fromarray(plain.astype(np.uint8).squeeze()).convert("RGBA").save(self.folder / "plain.png")
                np.testing.assert_array_equal(self.mapped_bytes(png_of(values, depth, colour_type, True, chunks)),
                                              self.mapped("plain.png"), f"type {colour_type}, {depth} bits")

    def test_a_png_is_turned_upright_wherever_its_exif_stands(self):
        plain = png_of(np.asarray(photograph()), 8, 2)
        for orientation in range(1, 9):
            exif = Image.Exif()
            exif[ORIENTATION] = orientation
            photograph().save(self.folder / "held.png", exif=exif)
            ImageOps.exif_transpose(Image.open(self.folder / "held.png")).save(self.folder / "upright.png")
            wanted = self.mapped("upright.png")
            np.testing.assert_array_equal(self.mapped("held.png"), wanted)
        late = plain[:-12] + chunk(b"eXIf", exif.tobytes()) + plain[-12:]
        np.testing.assert_array_equal(self.mapped_bytes(late), wanted)

    def test_a_harmless_flaw_in_a_jpeg_is_passed_over_but_hides_no_cut(self):
        for progressive in False, True:
            photograph().save(self.folder / "good.jpg", progressive=progressive)
            good, wanted = self.read("good.jpg"), self.mapped("good.jpg")
            for flawed in (good.replace(b"JFIF\0\1", b"JFIF\0\7"), good.replace(b"\xff\xdb", b"\0\1\xff\xdb", 1),
                           good[:-2] + b"\0\0\0" * 9 + good[-2:], good + b"trailer", good[:-2]):
                np.testing.assert_array_equal(self.mapped_bytes(flawed), wanted)
                for end in len(good) - 9, flawed.rfind(b"\xff\xda"), flawed.rfind(b"\xff\xc4"):
                    (self.folder / "made.png").write_bytes(flawed[:end])
                    self.assertIn("damaged", self.plunge("check", "s.yaml", code=2).stderr)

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
