"""`cmake --install`, the Debian package and the archive, used away from the checkout."""
import json
import os
import re
import unittest
from pathlib import Path

from harness import BUILD, FRAMES, SOURCE, ZOOM, ProgramTest


class Package(ProgramTest):
    def use(self, prefix):
        prefix = self.folder / prefix
        self.run_program(prefix / "bin/plunge", "render", "zoom.yaml")
        self.assertEqual(len(self.decoded("zoom.mp4")), FRAMES)
        self.run_program(prefix / "bin/plunge", "check", prefix / "share/plunge/scenes/seahorse.yaml")
        self.assertIn("keyframes", json.loads((prefix / "share/plunge/scene.schema.json").read_text())["properties"])
        # On a machine with no fonts at all, captions are set in the font that came with plunge.
        self.write("text.yaml", ZOOM + "captions: [{text: Deep, size: 300}]\ndepth_counter: true")
        frame = (prefix / "bin/plunge", "render", "text.yaml", "--frames", "2:3", "-o", "-")
        bare = self.run_program(*frame, text=False, env={**os.environ, "FONTCONFIG_FILE": str(self.folder / "absent")})
        self.assertNotIn(b"Fontconfig", bare.stderr)
        self.assertSame(bare.stdout, self.run_program(*frame, text=False).stdout)
        self.assertTrue((prefix / "share/doc/plunge/docs/reference/commands.md").exists())

        page = self.run_program("sh", "-c", 'zcat "$0" | groff -man -Tascii -P-cbou -ww',
                                prefix / "share/man/man1/plunge.1.gz")
        self.assertEqual(page.stderr, "")
        self.assertIn("--shard I/N", page.stdout)

        ask = 'source "$0"; COMP_WORDS=(plunge "$@"); COMP_CWORD=$#; _plunge; echo "${COMPREPLY[@]}"'
        for words, wanted in [(["st"], "storyboard still status"), (["merge", "--p"], "--partial"),
                              (["render", "a.yaml", "--ca"], "--cache --cache-size"), (["render", "zo"], "")]:
            done = self.run_program("bash", "-c", ask, prefix / "share/bash-completion/completions/plunge", *words)
            self.assertEqual(done.stdout.strip(), wanted)

    def test_install(self):
        self.run_program("cmake", "--install", BUILD, "--prefix", self.folder / "my prefix")
        self.use("my prefix")

    def test_deb(self):
        self.run_program("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("plunge_*.deb")
        needs = self.run_program("dpkg-deb", "--field", package, "Depends").stdout
        for name in "libavcodec", "libmpfr", "fonts-dejavu-core":
            self.assertIn(name, needs)
        self.run_program("dpkg-deb", "--extract", package, "root")
        self.use("root/usr")
        self.assertIn(b"nlohmann", self.read("root/usr/share/doc/plunge/copyright"))

    def test_archive(self):
        archive = Path(self.run_program(SOURCE / "scripts/pack", BUILD).stdout.strip())
        self.addCleanup(archive.unlink)
        (self.folder / "any where").mkdir()
        self.run_program("tar", "-xf", archive, "--strip-components=1", "-C", "any where")
        self.use("any where")
        self.assertRegex(self.read("any where/share/doc/plunge/licences/sources.txt"), b"(?s)apt-get.*cli11.*x264")
        found = re.findall(r"(\S+)\.so\S* => (.*)", self.run_program("ldd", "any where/bin/plunge").stdout)
        outside = {name for name, place in found if "any where" not in place}
        self.assertGreater(len(found), len(outside))
        self.assertLessEqual(outside, {"libc", "libm", "libmvec", "libdl", "librt", "libpthread", "libresolv",
                                       "libstdc++", "libgcc_s"})


if __name__ == "__main__":
    unittest.main()
