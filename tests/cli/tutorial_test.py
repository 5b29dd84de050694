"""Follows docs/guide/tutorial.md as a reader would: saves its files, and runs its commands."""
import json
import os
import re
import unittest

from harness import PLUNGE, SOURCE, ProgramTest

# The commands run as written, but their pictures are made small.
WRAPPER = """#!/bin/sh
case $1 in
  render | still | looks) set -- "$@" --size 64x36 ;;
  storyboard) set -- "$@" --size 64x36 --panels 4 ;;
esac
exec "$PROGRAM" "$@"
"""


class Tutorial(ProgramTest):
    def test_ends_in_a_film_with_music(self):
        (self.folder / self.write("bin/plunge", WRAPPER)).chmod(0o755)
        env = {**os.environ, "PATH": f"{self.folder / 'bin'}:{os.environ['PATH']}", "PROGRAM": str(PLUNGE)}
        self.run_program("ffmpeg", "-f", "lavfi", "-i", "sine=duration=30", "song.mp3")
        page = (SOURCE / "docs/guide/tutorial.md").read_text()
        for name, kind, text in re.findall(r"(?:`([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", page, re.DOTALL):
            if kind == "sh":
                self.run_program("bash", "-e", "-c", text, env=env)
            else:
                self.write(name, text)

        for name in "dive.storyboard.png", "dive.draft.mp4", "minibrot.png", "silk.png", "spiral.draft.mp4":
            self.assertIn(name, self.names())
        self.assertRegex(self.read("valley.yaml").decode(), r"(?m)^ease: true(.|\n)*Seahorse Valley")
        probe = self.run_program("ffprobe", "-of", "json", "-show_streams", "valley.mp4").stdout
        lengths = {stream["codec_type"]: float(stream["duration"]) for stream in json.loads(probe)["streams"]}
        self.assertAlmostEqual(lengths["video"], 20, delta=0.1)
        self.assertAlmostEqual(lengths["audio"], lengths["video"], delta=0.05)


unittest.main()
