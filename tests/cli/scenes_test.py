"""Every example scene is valid, draws no warning, and shows detail at each of its keyframes."""
import unittest

import numpy as np
import yaml
from harness import SOURCE, ProgramTest
from PIL import Image


def stills_of(text):
    """A scene of one keyframe for each keyframe, since the survey of a whole deep zoom takes minutes."""
    settings = yaml.load(text, yaml.BaseLoader)
    for key in "music", "captions", "fade", "bounce", "depth_counter", "drive", "loop":
        settings.pop(key, None)
    held = {}
    for keyframe in settings["keyframes"]:
        if "radius" in keyframe or "zoom" in keyframe:
            held = {key: value for key, value in held.items() if key not in ("radius", "zoom")}
        held.update({key: value for key, value in keyframe.items() if key not in ("time", "speed", "fly", "crossfade")})
        yield yaml.dump({**settings, "keyframes": [held]})


class Examples(ProgramTest):
    def detail(self, text):
        """The share of pixels that stand out from their neighbours. A flat or smoothly shaded picture has none."""
        self.plunge("still", self.write("still.yaml", text), "--size", "48x28", "-o", "still.png")
        picture = np.asarray(Image.open(self.folder / "still.png"), float)
        return (np.abs(np.diff(picture, 2, axis=1)).max(axis=2) > 12).mean()

    def test_each(self):
        scenes = sorted((SOURCE / "scenes").rglob("*.yaml"))
        self.assertTrue(scenes)
        for path in (SOURCE / "scenes").iterdir():  # The palettes and images that they name.
            if path.suffix != ".yaml":
                (self.folder / path.name).symlink_to(path)
        for scene in scenes:
            self.assertEqual(self.plunge("check", scene).stderr, "")
            for number, text in enumerate(stills_of(scene.read_text())):
                with self.subTest(scene.name, keyframe=number):
                    self.assertGreater(self.detail(text), 0.08)

    def test_the_guide_to_music_videos_quotes_its_scenes(self):
        for name in "music-video.yaml", "music-loop.yaml":
            self.assertIn((SOURCE / "scenes" / name).read_text(), (SOURCE / "docs/guide/music-video.md").read_text())

    def test_a_zoom_that_misses_its_target_would_fail(self):
        for center in "[-0.1, 0]", "[0.5, 0.5]":  # Inside the set, and outside it.
            first, last = stills_of(f"keyframes: [{{radius: 1.2}}, {{time: 9, center: {center}, radius: 1e-9}}]")
            self.assertGreater(self.detail(first), 0.08)
            self.assertLess(self.detail(last), 0.01)


if __name__ == "__main__":
    unittest.main()
