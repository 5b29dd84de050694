"""`check` warns of more than three strong flashes a second, whatever causes them, and of nothing else."""
import unittest

from harness import SOURCE, ProgramTest

PLACE = "center: [-0.745263, -0.113042], radius: 1e-3, dwell: 1000, palette_size: 100"
SLOW = f"keyframes: [{{time: 0, {PLACE}}}, {{time: 20, radius: 1e-4}}]"
BANDS = "palette: [black, white]\n"


def alternating(first, second, seconds, more=""):
    """Keyframes that swap between two settings, in the middle of a long film."""
    swaps = [f"{{time: {10 + i * seconds:.3f}, {(first, second)[i % 2]}{more if i else ''}}}" for i in range(12)]
    return f"keyframes: [{{time: 0, {PLACE}}}, {', '.join(swaps)}, {{time: 60}}]"


class Flashes(ProgramTest):
    def verdict(self, text):
        log = self.plunge("check", self.write("film.yaml", text)).stderr
        return "red" if "may flash red" in log else "flashes" if "may flash" in log else ""

    def test_the_limit_is_three_a_second(self):
        for rate, wanted in (2, ""), (3, ""), (3.2, "flashes"), (12, "flashes"):
            self.assertEqual(self.verdict(f"drive: {{grade.exposure: 2*sin(2*pi*{rate}*t)}}\n{SLOW}"), wanted, rate)

    def test_weak_changes_and_those_among_bright_levels_are_allowed(self):
        for colour, stops, wanted in ("#808080", 0.2, ""), ("#808080", 0.5, "flashes"), ("#f5f5f5", 0.1, ""):
            text = f"palette: ['{colour}']\ndrive: {{grade.exposure: {stops}*sin(50*t)}}\n{SLOW}"
            self.assertEqual(self.verdict(text), wanted, (colour, stops))

    def test_a_short_burst_is_found_and_placed(self):
        self.write("film.yaml", f"drive: {{grade.exposure: -4 * (frac(10*t) < 0.1) * (t > 7) * (t < 7.6)}}\n{SLOW}")
        self.assertRegex(self.plunge("check", "film.yaml").stderr, r"film.yaml:2: from about 0:0[67] ")

    def test_cuts_fades_and_keyframes(self):
        for first, second, more in (("palette: [black]", "palette: [white]", ", crossfade: 0"),
                                    ("palette: [black]", "palette: [white]", ""),
                                    ("grade: {exposure: -3}", "grade: {exposure: 0}", "")):
            self.assertEqual(self.verdict(alternating(first, second, 0.1, more)), "flashes", first + more)
            self.assertEqual(self.verdict(alternating(first, second, 0.25, more)), "", first + more)

    def test_saturated_red_counts_at_equal_luminance(self):
        self.assertEqual(self.verdict(alternating("palette: ['#ff0000']", "palette: ['#808080']", 0.1)), "red")
        self.assertEqual(self.verdict(alternating("palette: ['#009400']", "palette: ['#808080']", 0.1)), "")

    def test_layers_and_cycling(self):
        layer = "layers: [{name: flash, palette: [white], opacity: 0}]\n"
        self.assertEqual(self.verdict(f"{layer}drive: {{layers.flash.opacity: sin(40*t)}}\n{SLOW}"), "flashes")
        cycling = "keyframes: [{time: 0, palette_offset: 0}, {time: 100, palette_offset: %s}]"
        self.assertEqual(self.verdict(BANDS + cycling % 400), "flashes")
        self.assertEqual(self.verdict(BANDS + cycling % 200), "")
        self.assertEqual(self.verdict("palette: [black, white, black, white]\n" + cycling % 200), "flashes")
        self.assertEqual(self.verdict("palette: ['#808080', '#888888']\n" + cycling % 900), "")

    def test_a_fast_zoom_through_bands(self):
        # Forty octaves about i, where the count grows by only 0.8 in each.
        zoom = "keyframes: [{time: 0, center: [0, 1], radius: 1e-3, palette_size: %s}, {time: %s, radius: 1e-15}]"
        for size, seconds, wanted in (2, 4, "flashes"), ("auto", 4, "flashes"), (100, 4, ""), ("auto", 13, ""):
            self.assertEqual(self.verdict(BANDS + zoom % (size, seconds)), wanted, (size, seconds))

    def test_the_examples_are_calm(self):
        self.assertNotIn("may flash", self.plunge("check", *sorted((SOURCE / "scenes").glob("*.yaml"))).stderr)


unittest.main()
