"""Work folders and caches that earlier releases left must open, and those of later ones are refused.

`formats_test.py --make` adds this release's samples. Those of a release that has shipped are never changed.
"""
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from harness import PLUNGE, SOURCE, ProgramTest, fault

SAMPLES = SOURCE / "tests/cli/samples"
# Y4M segments, unlike H.264's, do not depend on the version of a codec library.
SCENE = """video: {size: 16x10, fps: 1}
keyframes:
  - {time: 0, center: [0, 1], radius: 1e-14}
  - {time: 12, radius: 4e-15}
"""
# Later releases may choose other automatic values, and would then need other samples.
FIXED = SCENE.replace("1e-14}", "1e-14, dwell: 250, palette_size: 8}")


def make_samples():
    folder = SAMPLES / subprocess.check_output([PLUNGE, "--version"], text=True).split()[1]
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    (folder / "scene.yaml").write_text(SCENE)
    (folder / "fixed.yaml").write_text(FIXED)
    render = [PLUNGE, "render", "scene.yaml", "-o", "film.y4m"]
    subprocess.run(render, cwd=folder, check=True)
    subprocess.run([PLUNGE, "render", "fixed.yaml", "-o", "-", "--cache", "cache"], cwd=folder, check=True,
                   stdout=subprocess.DEVNULL)
    subprocess.run([*render, "--work", "work", "--shard", "0/1"], cwd=folder, env=fault(3, suffix=".segment"))


class Formats(ProgramTest):
    def samples(self):
        releases = sorted(SAMPLES.iterdir())
        self.assertTrue(releases)
        for release in releases:
            self.folder = Path(shutil.copytree(release, tempfile.mkdtemp(dir=self.folder), dirs_exist_ok=True))
            yield release.name

    def test_a_work_folder_keeps_its_segments_and_automatic_values(self):
        for release in self.samples():
            self.assertIn("10 of 13", self.plunge("status", "scene.yaml", "-o", "new.y4m", "--work", "work").stdout)
            stats = self.render("scene.yaml", "-o", "new.y4m", "--work", "work")
            self.assertEqual(stats["frames_resumed"], 10, release)
            kept = len(self.read("film.y4m")) - 3 * (len(b"FRAME\n") + 16 * 10 * 3 // 2)
            self.assertSame(self.read("new.y4m")[:kept], self.read("film.y4m")[:kept])

    def test_a_render_finishes_in_the_look_that_it_began_with(self):
        shutil.copytree(SAMPLES / "1.0.0", self.folder, dirs_exist_ok=True)
        command = "scene.yaml", "-o", "new.y4m", "--work", "work"
        max((self.folder / "work/segments").iterdir()).unlink()
        self.kill_after(1, *command)  # Its record is now this release's own.
        stats = self.render(*command)
        self.assertEqual(stats["frames_resumed"], 10)
        self.assertIn("plunge 1.0.0 began this render", stats["log"])
        self.assertSame(self.read("new.y4m"), self.read("film.y4m"))
        self.assertNotEqual(self.fresh("scene.yaml", extension=".y4m"), self.read("film.y4m"))

    def test_a_cache_keeps_its_samples(self):
        for release in self.samples():
            if release == "1.0.0":
                self.write("fixed.yaml", self.read("fixed.yaml").decode() + "render: {prefilter: false}\n")
            self.assertEqual(self.render("fixed.yaml", "-o", "new.y4m", "--cache", "cache")["samples"], 0, release)
            self.assertSame(self.read("new.y4m"), self.fresh("fixed.yaml", extension=".y4m"))

    def test_newer_versions_are_refused_untouched(self):
        for kind, commands in ("work", ["render", "status", "merge", "still"]), ("cache", ["render", "still"]):
            self.write(f"{kind}/plunge-{kind}.v2", "")
            self.write(f"{kind}/segments/{'0' * 32}.segment", "from the future")
            before = self.files(".")
            for command in commands:
                self.assertIn("newer plunge", self.plunge(command, "zoom.yaml", f"--{kind}", kind, code=2).stderr)
            self.assertEqual(self.files("."), before)


if __name__ == "__main__":
    make_samples() if sys.argv[1:] == ["--make"] else unittest.main()
