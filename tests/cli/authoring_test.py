"""The commands that write and inspect scenes."""
import csv
import unittest
from decimal import Decimal

import numpy as np
import yaml
from harness import FRAMES, SOURCE, ProgramTest
from PIL import Image

LOCATION = "Re: -0.7436438870371587047521915061147745\nIm: 0.1318259042053119704931320563851395\nZoom: 2e20\n"


class Authoring(ProgramTest):
    def test_new_writes_a_sound_scene_and_replaces_nothing(self):
        self.plunge("new", "dive")
        self.assertEqual(self.plunge("check", "dive.yaml").stderr, "")
        before = self.read("zoom.yaml")
        self.plunge("new", "zoom.yaml", code=2)
        self.assertEqual(self.read("zoom.yaml"), before)

    def test_import_keeps_an_earlier_scene(self):
        before = self.read("zoom.yaml")
        for _ in range(2):
            self.plunge("import", self.write("a.kfr", LOCATION), "-o", "zoom.yaml")
        self.plunge("import", "a.kfr", "-o", "a.kfr", code=2)
        self.assertEqual(self.names(), ["a.kfr", "zoom.yaml", "zoom.yaml.bak"])
        self.assertEqual(self.read("zoom.yaml.bak"), before)

    def test_import_names_music_from_the_scenes_folder(self):
        self.write("films/keep", "")
        self.plunge("import", self.write("a.kfr", LOCATION), "-o", "films/a.yaml", "--duration", "1:30",
                    "--music", self.write("my: song.mp3", ""))
        self.assertEqual(yaml.safe_load(self.read("films/a.yaml"))["music"], "../my: song.mp3")
        self.assertEqual(len(self.plunge("plan", "films/a.yaml").stdout.splitlines()), 5401 + 1)
        self.assertRegex(self.plunge("check", "films/a.yaml", code=2).stderr, r"a.yaml:\d+: music: .*cannot use it")

    def test_import_says_how_long_the_film_is(self):
        self.assertIn("1m 07s long: 4021 frames", self.plunge("import", self.write("a.kfr", LOCATION)).stderr)

    def test_a_file_is_known_by_its_text_or_refused_by_its_format(self):
        for name, text in ("place.txt", LOCATION), ("scene.par", "keyframes: [{radius: 1}]"):
            self.plunge("check", self.write(name, text))
        for name, words in ("a.upr", "Ultra Fractal"), ("a.xyz", "nor is it in a format"):
            self.assertIn(words, self.plunge("check", self.write(name, "a: b: {"), code=2).stderr)

    def test_a_view_with_over_a_million_digits_can_be_named(self):
        digits = "0." + "1234567" * 142_860
        scene = self.write("a.yaml", f"keyframes:\n- time: 0\n  center: [{digits}, 1]\n  radius: 1e-1000000\n"
                                     "  dwell: 1e8\n  palette_size: 100\n")
        row = self.plunge("plan", scene).stdout.splitlines()[1]
        self.assertTrue(digits[:1_000_000] in row, "digits were lost")

    def test_a_last_view_of_one_colour_is_warned_of(self):
        for center, words in (("0.3, 0.7", "digits"), ("-0.1, 0", "inside the set"), ("0, 1", None)):
            scene = self.write("a.yaml", "video: {size: 32x18, fps: 1}\nkeyframes:\n- {time: 0, dwell: 200}\n"
                                         f"- {{time: 2, center: [{center}], radius: 2e-9, palette_size: 30}}")
            for command in (["still"], ["render", "-o", "a.y4m"], ["storyboard", "--panels", 2, "--size", "32x18"]):
                log = self.plunge(*command, scene).stderr
                if words:
                    self.assertRegex(log, f"warning: a.yaml:4: the last view is one flat colour.*{words}")
                else:
                    self.assertNotIn("flat", log)

    def test_plan_prints_every_frame_and_digit(self):
        self.assertEqual(len(self.plunge("plan", "zoom.yaml").stdout.splitlines()), FRAMES + 1)
        scene = self.write("a.yaml", "keyframes: [{center: [1e-995, 1], zoom: 2e1000, dwell: 9e14, palette_size: 8}]")
        row, = csv.DictReader(self.plunge("plan", scene).stdout.splitlines())
        self.assertEqual([Decimal(row[name]) for name in ("re", "im", "radius", "dwell")],
                         [Decimal("1e-995"), 1, Decimal("1e-1000"), 9 * 10**14])

    def test_check_warns_of_a_size_that_no_video_can_have(self):
        scene = self.write("odd.yaml", "flip: true\nvideo: {size: 65x36}\nkeyframes: [{time: 0}, {time: 1}]")
        self.assertRegex(self.plunge("check", scene).stderr, "odd.yaml:2: .*even")
        self.assertRegex(self.plunge("render", scene, code=2).stderr, "odd.yaml:2: video.size: .*even")

    def test_find_gives_a_period_at_1e_1000(self):
        self.assertEqual(yaml.safe_load(self.plunge("find", SOURCE / "scenes/e1000.yaml").stdout)["period"], 4498)

    def test_find_gives_the_views_where_the_shape_doubles(self):
        text = "keyframes:\n  - {center: [-1.7687788000446, -0.0017389099389893], radius: 6e-7}\n"
        text += self.plunge("find", self.write("shape.yaml", text), "--morphs").stdout
        keys = yaml.load(text, yaml.BaseLoader)["keyframes"]
        self.assertEqual([key["period"] for key in keys[1:]], ["107"] * 4)
        # At r radii from the middle, each view has the counts that the one before has at r^2, plus the period.
        radii = np.hypot(*np.mgrid[-47.5:48, -47.5:48]) / 48
        medians = []
        for nth, key in enumerate(keys[:4]):
            view = f"keyframes: [{{center: {keys[1]['center']}, radius: {key['radius']}}}]"
            self.plunge("still", self.write("view.yaml", view), "-o", "view.npy", "--size", "96x96")
            ring = abs(radii - 0.9 ** 0.5**nth) < 0.04 / 2**nth
            medians.append(np.median(np.load(self.folder / "view.npy")[ring]))
        np.testing.assert_allclose(np.diff(medians), 107, atol=0.6)
        self.plunge("check", self.write("longer.yaml", text))

    def test_find_prints_the_skew_that_auto_reaches(self):
        start = "fractal: burning_ship\nkeyframes:\n  - {radius: 1.5, dwell: 500, palette_size: 9, stretch: auto}\n"
        scene = self.folder / "ship.yaml"
        scene.write_text(start + "  - {time: 1, center: [-1.72790715015, -0.00033173624], radius: 1e-9, rotation: 30}")
        found = yaml.safe_load(self.plunge("find", scene).stdout)
        self.assertGreater(found["stretch"], 100)
        lines = self.plunge("find", scene).stdout.splitlines()
        scene.write_text(start + "  - time: 1\n" + "".join(f"    {line}\n" for line in lines if "stretch" not in line))
        names, *_, last = (line.split(",") for line in self.plunge("plan", scene).stdout.splitlines())
        self.assertEqual(names[8:], ["stretch", "stretch_angle"])
        self.assertAlmostEqual(float(last[8]), found["stretch"], delta=0.01)
        self.assertAlmostEqual(float(last[9]) % 180, found["stretch_angle"], delta=1e-5)

    def test_the_sheet_shows_each_palette_in_its_row(self):
        names = [line.split()[0] for line in self.plunge("palettes", "-o", "sheet.png").stdout.splitlines()]
        with Image.open(self.folder / "sheet.png") as sheet:
            middle = sheet.height * (2 * names.index("base") + 1) // (2 * len(names))
            self.assertEqual(sheet.getpixel((sheet.width // 2, middle)), (255, 255, 255))


unittest.main()
