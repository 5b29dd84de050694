"""Every example scene is valid, draws no warning, and shows something."""
import unittest

import numpy as np
import yaml
from harness import SOURCE, ProgramTest
from PIL import Image


class Examples(ProgramTest):
    def test_each(self):
        scenes = sorted((SOURCE / "scenes").rglob("*.yaml"))
        self.assertTrue(scenes)
        for scene in scenes:
            with self.subTest(scene.name):
                self.assertEqual(self.plunge("check", scene).stderr, "")
                self.plunge("still", self.quick_copy(scene), "--time", 0, "--size", "48x28", "-o", "first.png")
                self.assertGreater(np.asarray(Image.open(self.folder / "first.png")).std(), 5)

    def quick_copy(self, scene):
        """The first keyframe alone, since the survey of a whole deep zoom takes minutes."""
        settings = yaml.load(scene.read_text(), yaml.BaseLoader)
        settings["keyframes"] = settings["keyframes"][:1]
        for key in "music", "captions", "fade_in", "fade_out", "bounce":
            settings.pop(key, None)
        if (scene.parent / str(settings.get("palette"))[:200]).is_file():
            settings["palette"] = str(scene.parent / settings["palette"])
        return self.write(scene.name, yaml.dump(settings))


if __name__ == "__main__":
    unittest.main()
