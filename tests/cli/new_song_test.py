"""A finished film that is given another song keeps its coded pictures."""
import unittest

from harness import FRAMES, ZOOM, ProgramTest


class NewSong(ProgramTest):
    def setUp(self):
        super().setUp()
        for name, pitch in ("low.wav", 220), ("high.wav", 880):
            self.run_program("ffmpeg", "-f", "lavfi", "-i", f"sine={pitch}:d=3", name)

    def scene(self, music, codec="h264", more=""):
        text = ZOOM.replace("size: 64x36, fps: 2", f"size: 64x64, fps: 30000/1001, codec: {codec}")
        text = text.replace("time: 15", "time: 1").replace("time: 30", "time: 2")
        return self.write("film.yaml", text + (f"music: {music}\n" if music else "") + more)

    def test_the_result_is_that_of_a_fresh_render(self):
        for codec, extension in ("h264", ".mp4"), ("h265", ".mkv"), ("prores", ".mov"), ("vp9", ".webm"):
            with self.subTest(codec):
                film = "film" + extension
                self.render(self.scene("low.wav", codec), "-o", film)
                stats = self.render(self.scene("high.wav", codec), "-o", film)
                self.assertEqual((stats["frames_resumed"], stats["samples"]), (FRAMES, 0))
                self.assertSame(self.read(film), self.fresh("film.yaml", extension=extension))
                self.assertIn("finished", self.plunge("status", "film.yaml", "-o", film).stdout)
                self.assertNotIn(film + ".work", self.names())

    def test_music_may_be_added_and_removed_in_part_of_a_film(self):
        words = "film.yaml", "--frames", "20:40"
        for music, kept in (None, 0), ("low.wav", 20), (None, 20):
            self.scene(music)
            self.assertEqual(self.render(*words, "-o", "part.mp4")["frames_resumed"], kept)
            self.assertSame(self.read("part.mp4"), self.fresh(*words))

    def test_other_pictures_are_drawn(self):
        self.render(self.scene("low.wav"))
        self.assertEqual(self.render(self.scene("high.wav", more="flip: true"))["frames_resumed"], 0)

    def test_a_film_that_was_cut_short_or_made_smaller_is_drawn_again(self):
        self.render(self.scene("low.wav"), "-o", "whole.mkv")
        self.run_program("ffmpeg", "-i", "whole.mkv", "-s", "32x32", "small.mkv")
        (self.folder / "cut.mkv").write_bytes(self.read("whole.mkv")[:-20000])
        for film in "small.mkv", "cut.mkv":
            self.assertEqual(self.render(self.scene("high.wav"), "-o", film)["frames_resumed"], 0, film)


unittest.main()
