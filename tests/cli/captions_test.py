"""Fonts and logos: how a scene names them, and what happens when machines have different ones."""
import os
import shutil
import struct
import unittest

from harness import FRAMES, SEGMENT, ZOOM, ProgramTest
from PIL import Image


def woff_of(font):
    """The same tables, uncompressed, in a web font's wrapper."""
    count = struct.unpack_from(">H", font, 4)[0]
    start, directory, tables, size = 44 + 20 * count, b"", b"", 12 + 16 * count
    for tag, checksum, at, length in struct.iter_unpack(">4sIII", font[12:size]):
        directory += struct.pack(">4sIIII", tag, start + len(tables), length, length, checksum)
        tables += font[at:at + length] + bytes(-length % 4)
    header = struct.pack(">4s4sIHHI24x", b"wOFF", font[:4], start + len(tables), count, 0, size + len(tables))
    return header + directory + tables


class Captions(ProgramTest):
    def copy_font(self, family, name):
        (self.folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(self.run_program("fc-match", "--format=%{file}", family).stdout, self.folder / name)

    def machine_with(self, *families):
        """The environment of a machine that has only these fonts."""
        name = f"fonts-{len(self.names())}"
        for index, family in enumerate(families):
            self.copy_font(family, f"{name}/{index}.ttf")
        self.write(f"{name}.conf", f"<fontconfig><dir>{self.folder / name}</dir>"
                                   f"<cachedir>{self.folder}/cache</cachedir></fontconfig>")
        return {**os.environ, "FONTCONFIG_FILE": str(self.folder / f"{name}.conf")}

    def frame(self, text):
        return self.fresh(self.write("a.yaml", ZOOM + text), "--frames", "2:3", extension=".y4m")

    def test_a_font_is_a_family_or_a_file_and_a_caption_overrides_the_style(self):
        self.copy_font("DejaVu Serif", "my fonts/Title.TTF")
        serif = self.frame("captions: [{text: Deep, font: DejaVu Serif, size: 300}]")
        self.assertSame(self.frame("caption_style: {font: my fonts/Title.TTF, size: 9}\n"
                                   "captions: [{text: Deep, size: 300}]"), serif)
        self.assertNotEqual(self.frame("captions: [{text: Deep, size: 300}]"), serif)

    def test_a_font_that_cannot_be_had_is_refused_with_its_place(self):
        self.write("bad.ttf", "not a font")
        for font, reason in [("DejaVu Sarif", "not installed.*DejaVu Serif"), ("gone.otf", "not there"),
                             ("bad.ttf", "not a font")]:
            scene = self.write("a.yaml", f"captions: [{{text: a}}]\ncaption_style: {{font: {font}}}\n{ZOOM}")
            for command in "check", "render":
                self.assertRegex(self.plunge(command, scene, code=2).stderr, f"a.yaml:2: caption_style.font.*{reason}")
        self.assertNotIn("a.mp4.work", self.names())

    def test_a_web_font_is_refused_by_file_and_by_family(self):
        env = self.machine_with("DejaVu Sans", "DejaVu Serif")
        (installed,) = self.folder.glob("fonts-*/1.ttf")
        installed.with_suffix(".woff").write_bytes(woff_of(installed.read_bytes()))
        (self.folder / "misnamed.ttf").write_bytes(woff_of(installed.read_bytes()))
        installed.unlink()
        for font in installed.with_suffix(".woff"), "misnamed.ttf", "DejaVu Serif", "DejaVu Serif Bold":
            scene = self.write("a.yaml", f"captions: [{{text: a, font: {font}}}]\n{ZOOM}")
            self.assertRegex(self.plunge("check", scene, env=env, code=2).stderr, r"a.yaml:1: .*font's \.ttf or \.otf")

    def test_check_warns_of_letters_that_no_font_has(self):
        scene = self.write("a.yaml", "captions:\n- text: Глубже\n- text: 深い\nkeyframes: [{time: 0}, {time: 9}]")
        self.assertEqual(self.plunge("check", scene).stderr, "")
        self.assertRegex(self.plunge("check", scene, env=self.machine_with("DejaVu Sans")).stderr,
                         r"^[^\n]*a.yaml:3: .*U\+6DF1")

    def test_check_warns_of_a_caption_that_no_frame_shows(self):
        for caption, count in ("a, from: 30", 1), ("a, from: 1.1, to: 1.5", 1), ("' '", 1), ("a, from: 1.4", 0):
            log = self.plunge("check", self.write("a.yaml", f"captions: [{{text: {caption}}}]\n{ZOOM}")).stderr
            self.assertEqual(log.count("a.yaml:1: this caption"), count, caption)

    def test_shards_cannot_change_typeface(self):
        self.write("zoom.yaml", ZOOM + "captions: [{text: 深, from: 1, to: 4}, {text: Deep, from: 6, to: 30}]")
        self.plunge("render", "zoom.yaml", "--shard", "0/1", env=self.machine_with("DejaVu Sans"))
        self.assertRegex(self.plunge("merge", "zoom.yaml", code=1).stderr, f"{SEGMENT} of {FRAMES} frames.*fonts")
        self.assertEqual(self.render("zoom.yaml")["frames_resumed"], FRAMES - SEGMENT)
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml"))

    def test_a_logo_is_an_input_like_any_other(self):
        self.write("zoom.yaml", ZOOM + "captions: [{image: logo.png, place: top_right, size: 400, box: true}]")
        kept = []
        for colour in "red", "red", "blue":
            Image.new("RGBA", (8, 8), colour).save(self.folder / "logo.png")
            kept.append(self.render("zoom.yaml", "--frames", "58:", "-o", "films/")["frames_resumed"])
        self.assertEqual(kept, [0, 3, 0])
        self.plunge("still", "zoom.yaml", "-o", "logo.png", code=2)
        self.write("logo.png", "words")
        self.assertRegex(self.plunge("check", "zoom.yaml", code=2).stderr, "zoom.yaml:7: captions.image.*not a PNG")

    def test_a_queue_renders_again_when_a_font_file_changes(self):
        self.write("zoom.yaml", ZOOM + "captions: [{text: Deep, font: title.ttf}]")
        kept = []
        for family in "DejaVu Serif", "DejaVu Serif", "DejaVu Sans":
            self.copy_font(family, "title.ttf")
            kept.append(self.render("zoom.yaml", "--frames", ":3", "-o", "films/")["frames_resumed"])
        self.assertEqual(kept, [0, 3, 0])


unittest.main()
