"""`plunge compose`, judged by the plan and the counts of the scenes that it writes."""
import csv
import unittest
import wave
from decimal import Decimal, localcontext

import numpy as np
import yaml
from harness import ProgramTest

SHAPE = "center: [-1.7687788000446, -0.0017389099389893], radius: 6e-7"
SMALL = "video: {size: 64x36, fps: 5}\n"


def seconds(text):
    return sum(float(part) * 60**i for i, part in enumerate(reversed(text.split(":"))))


def radii_from_nucleus(key):
    """The length of a step of Newton's method, by plain iteration."""
    with localcontext(prec=len(key["center"][0]) + 30):
        re, im = map(Decimal, key["center"])
        x = y = u = v = 0
        for _ in range(int(key["period"])):
            x, y, u, v = x * x - y * y + re, 2 * x * y + im, 2 * (x * u - y * v) + 1, 2 * (x * v + y * u)
        return ((x * x + y * y) / (u * u + v * v)).sqrt() / Decimal(key["radius"])


class Compose(ProgramTest):
    def compose(self, *words, output="film.yaml"):
        """Returns the scene, with the log under "log"."""
        log = self.plunge("compose", *(() if "--seed" in words else ("--seed", 1)), *words, "-o", output).stderr
        return {**yaml.load(self.read(output), yaml.BaseLoader), "log": log}

    def counts(self, key, **settings):
        view = {name: key[name] for name in ("center", "radius")}
        self.write("view.yaml", yaml.dump({"keyframes": [view], **settings}))
        self.plunge("still", "view.yaml", "-o", "view.npy", "--size", "48x28")
        return np.load(self.folder / "view.npy")

    def write_sound(self, name, beats, length):
        sound = np.zeros(length * 8000)
        burst = np.random.default_rng(1).normal(size=800) * np.exp(-np.arange(800) / 100)
        for time in beats:
            sound[int(time * 8000):][:800] += 6000 * burst
        self.save_sound(name, sound)

    def save_sound(self, name, sound):
        with wave.open(str(self.folder / name), "w") as file:
            file.setparams((1, 2, 8000, 0, "NONE", ""))
            file.writeframes(sound.astype("<i2").tobytes())

    def test_a_film_fits_music_whose_tempo_drifts_and_ends_on_a_minibrot(self):
        beats = 0.3 + np.cumsum(np.linspace(0.56, 0.44, 117))
        self.write_sound("drums: 1.wav", beats, 60)
        (self.folder / "films").mkdir()
        film = self.compose("--music", "drums: 1.wav", "--style", "Tree", output="films/film.yaml")
        self.assertEqual(film["music"], "../drums: 1.wav")
        self.assertNotIn("warning", film["log"] + self.plunge("check", "films/film.yaml").stderr)
        *morphs, end = [key for key in film["keyframes"] if "period" in key]
        self.assertEqual(seconds(end["time"]), 60)
        self.assertGreaterEqual(len({key["period"] for key in morphs}), 3)
        for key in morphs:
            self.assertLess(np.abs(beats - seconds(key["time"])).min(), 0.04)
            self.assertLess(radii_from_nucleus(key), 1e-6)
        counts = self.counts(morphs[-1])
        self.assertLess(np.median(np.abs(counts - counts[::-1, ::-1])), 0.01)
        self.assertLess(radii_from_nucleus(end), 1)
        # The set's area is 1.5, and the view shows it at the radius 1.7.
        self.assertAlmostEqual(np.isinf(self.counts(end)).mean(), 1.5 / 3.4**2 * 28 / 48, delta=0.015)

    def test_the_seed_alone_decides_the_scene(self):
        first, again, other = (self.plunge("compose", "--duration", 15, "--seed", seed, "--threads", threads).stdout
                               for seed, threads in ((1, 1), (1, 3), (2, 3)))
        self.assertEqual(first, again)
        ends = [complex(*map(float, yaml.load(text, yaml.BaseLoader)["keyframes"][-1]["center"]))
                for text in (first, other)]
        self.assertGreater(abs(ends[0] - ends[1]), 0.01)

    def test_a_long_film_changes_its_palette_and_still_lights_its_minibrot(self):
        keys = self.compose("--duration", "1:20", "--style", "trees")["keyframes"]
        self.assertEqual(sum("palette" in key for key in keys), 1)
        keys = self.compose("--duration", 20, "--style", "trees", "--look", "neon")["keyframes"]
        self.assertEqual(keys[-2]["lighting"], {"distance": "0"})

    def test_the_camera_and_the_colours_follow_the_song(self):
        time = np.arange(40 * 8000) / 8000
        kick = np.sin(400 * (time % 0.5)) * np.exp(-14 * (time % 0.5))
        loud = (time >= 16) & (time < 32)
        sound = 0.1 * kick + 0.02 * np.sin(1382 * time) + loud * (0.5 * kick + 0.25 * (330 * time % 1 - 0.5))
        self.save_sound("song.wav", 30000 * sound)
        film = self.compose("--music", "song.wav", "--formula", "mandelbrot")
        rows = list(csv.DictReader(self.plunge("plan", "film.yaml").stdout.splitlines()))
        speed = np.abs(np.diff([float(Decimal(row["radius"]).ln()) for row in rows]))
        self.assertGreater(speed[16 * 60:32 * 60].mean(), 2 * speed[:12 * 60].mean())
        self.assertEqual([round(seconds(key["time"])) for key in film["keyframes"] if "palette" in key], [16, 32])
        self.assertGreater(float(rows[-1]["palette_offset"]), 0.1)
        self.assertNotIn("drive", self.compose("--music", "song.wav", "--duration", 5, "--lively", 0))

    def test_a_few_seeds_give_several_kinds_of_film(self):
        films = [self.compose("--seed", seed, "--duration", 25) for seed in range(40, 45)]
        self.assertGreaterEqual(len({str(film.get("fractal")) for film in films}), 3)
        self.assertEqual(len({film["palette"][2] for film in films}), 5)
        self.assertEqual({float(film["keyframes"][0]["radius"]) > 1 for film in films}, {False, True})
        self.assertEqual({"period" in film["keyframes"][-1] for film in films}, {False, True})

    def test_a_portrait_turns_its_shapes_upright(self):
        self.compose("--style", "lines", "--duration", 20, "--size", "540x960")
        keys = [key for key in yaml.load(self.read("film.yaml"), yaml.BaseLoader)["keyframes"] if "period" in key]
        self.plunge("still", "film.yaml", "--time", keys[-2]["time"], "--size", "36x64", "-o", "view.npy")
        counts = np.load(self.folder / "view.npy")
        rows, columns = np.nonzero(counts > np.percentile(counts, 85))
        self.assertGreater(rows.std(), 1.3 * columns.std())

    def test_a_zoom_loop_ends_on_its_first_picture_after_whole_bars(self):
        self.write_sound("drums.wav", np.arange(0.2, 19, 0.5), 20)
        film = self.compose("--style", "zoom-loop", "--music", "drums.wav", "--duration", 7, "--size", "96x54")
        length = seconds(film["keyframes"][-1]["time"])
        self.assertAlmostEqual(length / 2, round(length / 2), delta=0.01)
        self.assertEqual(len(self.plunge("plan", "film.yaml").stdout.splitlines()), 1 + round(60 * length))
        ends = []
        for time in 0, length:
            self.plunge("still", "film.yaml", "--time", time, "-o", "view.npy")
            ends.append(np.load(self.folder / "view.npy"))
        cycles = (ends[1] - ends[0]) / float(film["keyframes"][0]["palette_size"])
        self.assertGreater(ends[0].std(), 3)
        self.assertGreater(np.median(cycles), 0.9)
        self.assertLess(np.percentile(np.abs(cycles - round(np.median(cycles))), 90), 0.001)

    def test_carrying_on_leaves_the_scenes_own_frames_alone(self):
        text = (SMALL + "palette: fire  # Mine.\nkeyframes:\n- {radius: 1e-6, dwell: 500, palette_size: 30}\n"
                f"- {{speed: 0.5, {SHAPE}}}\n- {{time: 4, palette_offset: 1}}\n# The end.\n")
        self.write("mine.yaml", text)
        film = self.compose("mine.yaml", "--duration", 40)
        self.assertIn(b"palette: fire  # Mine.\n", self.read("film.yaml"))
        self.assertNotIn("look", film)
        self.assertTrue(all("time" in key for key in film["keyframes"]))
        before, after = (self.plunge("plan", name).stdout.splitlines() for name in ("mine.yaml", "film.yaml"))
        self.assertEqual(after[:len(before)], before)
        self.assertEqual(len(after), 1 + 201)
        self.assertEqual({row.split(",")[7] for row in after[1:]}, {"30"})
        self.assertGreater(int(film["keyframes"][-1]["dwell"]), 20 * int(film["keyframes"][-1]["period"]))

    def test_a_shallow_view_among_bulbs_still_fills_its_time_with_morphs(self):
        self.write("valley.yaml", "keyframes: [{center: [-0.745, 0.113], radius: 0.01}]")
        self.assertLess(float(self.compose("valley.yaml", "--duration", 27)["keyframes"][-1]["radius"]), 1e-13)

    def test_a_location_is_the_first_view_and_silence_is_warned_of(self):
        self.write("place.kfr", "Re: -1.7687788000446\r\nIm: -0.0017389099389893\r\nZoom: 4e6\r\nIterations: 900\r\n")
        self.write_sound("silence.wav", [], 20)
        film = self.compose("place.kfr", "--music", "silence.wav")
        self.assertRegex(film["log"], "silence.wav is silent.*even")
        first, last = film["keyframes"][0], film["keyframes"][-1]
        self.assertEqual((first["center"][0], float(first["radius"]), last["time"]), ("-1.7687788000446", 5e-7, "0:20"))
        self.assertLess(abs(float(last["center"][0]) + 1.7687788000446), 5e-7)

    def test_another_formula_ends_on_its_own_minibrot_even_in_json(self):
        self.write("ship.yaml", '{"fractal": "burning_ship", '
                                '"keyframes": [{"center": [-1.762, -0.028], "radius": 0.04}]}')
        keys = self.compose("ship.yaml", "--duration", 15)["keyframes"]
        self.assertLess(float(keys[-1]["radius"]), 1e-8)
        with localcontext(prec=80):
            x = y = 0
            for _ in range(int(keys[-1]["period"])):
                x, y = x * x - y * y + Decimal(keys[-1]["center"][0]), 2 * abs(x * y) + Decimal(keys[-1]["center"][1])
        self.assertLess(abs(x) + abs(y), 1e-10)
        self.assertIn("formula", self.plunge("compose", "ship.yaml", "--style", "rings", code=2).stderr)

    def test_a_given_julia_set_gets_a_dive(self):
        julia = {"julia": [-0.8, 0.156]}
        self.write("julia.yaml", f"fractal: {julia}\nkeyframes: [{{}}]")
        end = self.compose("julia.yaml", "--duration", 8)["keyframes"][-1]
        self.assertLess(float(end["radius"]), 1e-5)
        self.assertGreater(np.mean(np.abs(np.diff(self.counts(end, fractal=julia), 2)) > 0.25), 0.2)

    def test_a_julia_zoom_ends_on_a_julia_set_and_a_loop_closes(self):
        keys = self.compose("--style", "julia", "--duration", 10)["keyframes"]
        counts = self.counts(keys[-1], fractal={"julia": keys[0]["julia"]})
        ranks = counts.argsort(None).argsort()
        self.assertGreater(np.corrcoef(ranks, ranks[::-1])[0, 1], 0.95)

        self.write("small.yaml", SMALL + "keyframes: [{}]")
        keys = self.compose("small.yaml", "--style", "julia-loop", "--duration", 12)["keyframes"]
        self.assertEqual(len(list(csv.DictReader(self.plunge("plan", "film.yaml").stdout.splitlines()))), 60)
        path = np.array([complex(*map(float, key["julia"])) for key in keys])
        self.assertAlmostEqual(abs(path[-1] - path[0]) / np.abs(np.diff(path)).sum(), 1 / 59, delta=1e-3)

    def test_mistakes_are_named_and_write_nothing(self):
        self.write("blank.yaml", "keyframes: [{center: [0, 0], radius: 0.01}]")
        self.write("ghost.yaml", "fractal: buddhabrot\nkeyframes: [{}]")
        self.write("sub/own.map", "0 0 0\n255 255 255\n")
        self.write("sub/own.yaml", "palette: own.map\nkeyframes: [{}]")
        for words, message in [(["--style", "tress"], "did you mean 'trees'"), (["--look", "slik"], "--look"),
                               (["--formula", "ship"], "--formula"),
                               (["--formula", "cubic", "--style", "rings"], "style"),
                               (["--duration", "2:00:00"], "an hour"), (["--duration", "soon"], "--duration"),
                               (["--music", "none.mp3"], "no such file"), (["--music", "zoom.yaml"], "zoom.yaml"),
                               (["blank.yaml"], "blank.yaml: .* no detail"), (["ghost.yaml"], "Buddhabrot"),
                               (["sub/own.yaml"], "write it beside sub/own.yaml")]:
            self.assertRegex(self.plunge("compose", *words, "-o", "film.yaml", code=2).stderr, message)
        self.assertNotIn("film.yaml", self.names())


unittest.main()
