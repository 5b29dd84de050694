"""Usage: schema_test.py PLUNGE. The JSON Schema and the loader agree on the project's scenes and on mistakes."""
import json
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import jsonschema
import yaml

ROOT = Path(__file__).resolve().parents[2]
PLUNGE = sys.argv.pop(1)
SCHEMA = json.loads((ROOT / "docs/scene.schema.json").read_text())
STILL = "keyframes: [{time: 0}]\n"
MISTAKES = ["keyframes: []", "flip: true", "keyframes: [{raduis: 1}]", "keyframes: [{radius: -1}]",
            "keyframes: [{center: [0]}]", "keyframes: [{dwell: 1.5}]", "keyframes: [{time: soon}]",
            *(STILL + line for line in ["version: 2", "palette: fier", "palette: []", "inside: pink", "flip: 2",
                                        "video: {size: big}", "video: {fps: 0}", "video: {codec: mpeg}",
                                        "render: {samples: 0}", "fractal: newton", "lighting: {slope: 2}",
                                        "captions: [{from: 1}]", "palette: [{at: 0}]"])]


def plunge(*arguments):
    return subprocess.run([PLUNGE, *arguments], capture_output=True, text=True)


def schema_accepts(text):
    return jsonschema.Draft7Validator(SCHEMA).is_valid(yaml.safe_load(text))


def loader_accepts(text):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "song.mp3").touch()
        Path(folder, "scene.yaml").write_text(text)
        return plunge("check", Path(folder, "scene.yaml")).returncode == 0


class Schema(unittest.TestCase):
    def test_is_a_schema(self):
        jsonschema.Draft7Validator.check_schema(SCHEMA)

    def test_accepts_the_examples(self):
        for path in [*ROOT.glob("scenes/**/*.yaml"), *ROOT.glob("tests/fuzz/seeds/scene/*.yaml")]:
            self.assertTrue(schema_accepts(path.read_text()), path)

    def test_both_accept_what_plunge_writes_and_the_reference_shows(self):
        locations = ["kfr/celtic.kfr", "json/jobs.json", "toml/rust.toml"]
        texts = [plunge("new").stdout, *(plunge("import", ROOT / "tests/fuzz/seeds" / f).stdout for f in locations)]
        for block in re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/scenes.md").read_text(), re.DOTALL):
            texts.append(block if "keyframes:" in block else block + STILL)
        for text in texts:
            self.assertTrue(schema_accepts(text) and loader_accepts(text), text)

    def test_both_refuse_mistakes(self):
        for text in MISTAKES:
            self.assertFalse(schema_accepts(text) or loader_accepts(text), text)


unittest.main()
