"""The JSON Schema and the loader agree on the project's scenes and on mistakes."""
import json
import re
import unittest
import wave

import jsonschema
import yaml
from harness import SOURCE, ProgramTest
from PIL import Image

SCHEMA = json.loads((SOURCE / "docs/scene.schema.json").read_text())
STILL = "keyframes: [{time: 0}]\n"
MISTAKES = ["keyframes: []", "flip: true", "keyframes: [{raduis: 1}]", "keyframes: [{radius: -1}]",
            "keyframes: [{center: [0]}]", "keyframes: [{dwell: 1.5}]", "keyframes: [{time: soon}]",
            *(STILL + line for line in ["version: 2", "palette: fier", "palette: []", "inside: pink", "flip: 2",
                                        "video: {size: big}", "video: {fps: 0}", "video: {codec: mpeg}",
                                        "render: {samples: 0}", "fractal: newton", "lighting: {slope: 2}",
                                        "captions: [{from: 1}]", "palette: [{at: 0}]"])]


def schema_accepts(text):
    return jsonschema.Draft7Validator(SCHEMA).is_valid(yaml.safe_load(text))


class Schema(ProgramTest):
    def loader_accepts(self, text):
        with wave.open(str(self.folder / "song.mp3"), "wb") as song:  # Its contents give its format.
            song.setparams((1, 1, 8000, 0, "NONE", ""))
            song.writeframes(bytes(8000 * 15))
        for name in "logo.png", "end-card.png":
            Image.new("RGB", (8, 8)).save(self.folder / name)
        return self.plunge("check", self.write("scene.yaml", text), code=None).returncode == 0

    def test_is_a_schema(self):
        jsonschema.Draft7Validator.check_schema(SCHEMA)

    def test_accepts_the_examples(self):
        for path in [*SOURCE.glob("scenes/**/*.yaml"), *SOURCE.glob("tests/fuzz/seeds/scene/*.yaml")]:
            self.assertTrue(schema_accepts(path.read_text()), path)

    def test_both_accept_what_plunge_writes_and_the_reference_shows(self):
        texts = [self.plunge("new").stdout]
        for name in "kfr/celtic.kfr", "json/jobs.json", "toml/rust.toml":
            texts.append(self.plunge("import", SOURCE / "tests/fuzz/seeds" / name).stdout)
        for block in re.findall(r"```yaml\n(.*?)```", (SOURCE / "docs/reference/scenes.md").read_text(), re.DOTALL):
            texts.append(block if "keyframes:" in block else block + STILL)
        for text in texts:
            self.assertTrue(schema_accepts(text) and self.loader_accepts(text), text)

    def test_both_refuse_mistakes(self):
        for text in MISTAKES:
            self.assertFalse(schema_accepts(text) or self.loader_accepts(text), text)


unittest.main()
