"""No output replaces a file that went into it, and a film is stale once any such file has changed."""
import os
import unittest

from harness import ProgramTest
from PIL import Image

VIDEO = "video: {size: 32x18, fps: 2}\n"
KEYFRAMES = "keyframes: [{time: 0, dwell: 50, palette_size: 9}, {time: 1, radius: 1%s}]\n"
LOCATION = "Re: -0.75\nIm: 0.1\nZoom: 4\nIterations: 50\n"


class Inputs(ProgramTest):
    def scene(self, top="", keyframe="", name="film.yaml"):
        return self.write(name, f"{VIDEO}{top}\n{KEYFRAMES % (keyframe and ', ' + keyframe)}")

    def picture(self, name, colour="red"):
        Image.new("RGB", (4, 4), colour).save(self.folder / name)

    def refused(self, *words):
        before = self.files(".")
        self.assertIn("which is an input", self.plunge(*words, code=2).stderr, words)
        self.assertEqual(self.files("."), before)

    def test_a_picture_survives_wherever_the_scene_names_it(self):
        self.picture("film.png")
        for top, keyframe in (("palette: film.png", ""), ("layers: [{image: film.png}]", ""),
                              ("layers: [{palette: film.png}]", ""), ("", "palette: film.png")):
            self.refused("still", self.scene(top, keyframe))

    def test_every_command_that_draws_refuses_under_any_name(self):
        self.picture("1.png")
        self.scene("palette: 1.png")
        os.symlink("1.png", self.folder / "soft.png")
        os.link(self.folder / "1.png", self.folder / "hard.png")
        for command, name in (("still", "soft.png"), ("storyboard", "hard.png"), ("looks", "./1.png"),
                              ("render", "%d.png")):
            self.refused(command, "film.yaml", "-o", name)
        self.plunge("render", "film.yaml", "-o", "%d.png", "--frames", "2:")

    def test_the_scene_survives(self):
        self.write("film.json", '{"video": {"size": "32x18"}, "keyframes": [{}]}')
        self.refused("render", "film.json", "--stats", "film.json")
        self.refused("render", "film.json", self.scene(name="other.yaml"), "--stats", "film.json")
        os.symlink("other.yaml", self.folder / "link.mp4")
        self.refused("render", "other.yaml", "-o", "link.mp4")
        self.plunge("still", "other.yaml")
        self.refused("still", "other.png", "-o", "other.png")

    def test_a_written_scene_replaces_nothing_but_a_scene(self):
        self.run_program("ffmpeg", "-f", "lavfi", "-i", "sine=d=2", "song.wav")
        self.write("place.txt", LOCATION)
        self.refused("import", "place.txt", "-o", "place.txt")
        self.refused("import", "place.txt", "--music", "song.wav", "-o", "song.wav")
        self.refused("compose", "--music", "song.wav", "-o", "song.wav")
        self.refused("snap", self.scene("music: song.wav"), "-o", "song.wav")
        self.plunge("snap", "film.yaml", "-o", "film.yaml")

    def test_a_queue_spares_the_inputs_of_all_its_scenes(self):
        self.run_program("ffmpeg", "-f", "lavfi", "-i", "sine=d=2", "first.mp4")
        self.refused("render", self.scene(name="first.yaml"), self.scene("music: first.mp4"))
        self.refused("render", "film.yaml", "-o", "first.mp4")

    def test_queues_and_status_see_a_changed_file(self):
        for top, keyframe in ("", "palette: p.png"), ("layers: [{image: p.png}]", "look: neon"):
            self.scene(top, keyframe)
            self.picture("p.png")
            self.plunge("render", "film.yaml", "-o", "out/")
            self.assertIn("finished already", self.plunge("render", "film.yaml", "-o", "out/").stderr)
            self.picture("p.png", "blue")
            self.assertNotIn("finished", self.plunge("status", "film.yaml", "-o", "out/").stdout)
            self.plunge("render", "film.yaml", "-o", "out/")
            self.assertSame(self.read("out/film.mp4"), self.fresh("film.yaml"))


unittest.main()
