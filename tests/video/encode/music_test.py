"""Odd and damaged music files, heard through a film's soundtrack. FFmpeg makes them, and decodes the result."""
import re
import unittest

import numpy as np
from harness import ProgramTest

RATE = 48000
# A short note at 0.25, 0.75, 1.25 ... seconds.
NOTES = "0.5*sin(3000*t)*exp(-40*mod(t+0.25,0.5))*gte(t,0.25)"
TIMES = np.arange(0.25, 6, 0.5)


class MusicFiles(ProgramTest):
    def ffmpeg(self, *words):
        return self.run_program("ffmpeg", "-v", "error", "-y", *words, text=False).stdout

    def make(self, name, *options, sound=NOTES, seconds=6, source=""):
        self.ffmpeg("-f", "lavfi", "-i", f"aevalsrc='{sound}':d={seconds}{source}", *options, name)
        return name

    def put_end_to_end(self, name, *parts):
        (self.folder / name).write_bytes(b"".join(map(self.read, parts)))
        return name

    def scene(self, music):
        return self.write("film.yaml", "video: {size: 16x16, fps: 1, codec: ffv1}\n"
                          f"music: {{file: {music}, fade_out: 0}}\n"
                          "keyframes: [{time: 0, dwell: 10, palette_size: 9}, {time: 5}]")

    def soundtrack(self, music):
        self.plunge("render", self.scene(music), "-o", "film.mkv")
        return self.decode("film.mkv")

    def decode(self, name):
        return np.frombuffer(self.ffmpeg("-i", name, "-ar", RATE, "-f", "f32le", "-"), np.float32).reshape(-1, 2)

    def assert_notes(self, music, times, tolerance=0.012):
        level = np.abs(self.soundtrack(music)).max(axis=1)
        loud = np.flatnonzero(level > level.max() / 2) / RATE
        np.testing.assert_allclose(loud[np.diff(loud, prepend=-1) > 0.1], times, atol=tolerance, err_msg=music)

    def test_sound_files_are_left_as_they_are(self):
        # Noise bursts make Vorbis switch its block size, and its timestamps then jitter.
        sound = f"{NOTES}+(random(0)-0.5)*exp(-90*mod(t,0.37))/4|sin(900*t)/4"
        for name, codec in (("a.ogg", "libvorbis"), ("b.webm", "libvorbis"), ("c.webm", "libopus"), ("d.wma", "wmav2"),
                            ("e.mp3", "libmp3lame"), ("f.ts", "mp2"), ("g.m4a", "aac"), ("h.wav", "pcm_u8")):
            wanted = self.decode(self.make(name, "-c:a", codec, sound=sound, seconds=2))[:90000]
            self.assertLess(np.abs(self.soundtrack(name)[:90000] - wanted.clip(-1, 1)).max(), 0.01, name)

    def test_holes_stay_holes(self):
        holes = "aselect='not(between(t,1.1,2.1)+between(t,3.5,3.55))'"
        for name, codec in ("a.webm", "libopus"), ("b.mka", "pcm_s16le"), ("c.m4a", "aac"):
            self.make(name, "-af", holes, "-c:a", codec)
            self.assert_notes(name, TIMES[(TIMES < 1.1) | (TIMES > 2.1)], 0.03)

    def test_overlaps_are_dropped(self):
        self.make("a.mka", "-c:a", "pcm_s16le", "-af", "asetpts='PTS-gte(T,2)*0.1/TB'")
        self.assert_notes("a.mka", np.where(TIMES > 2, TIMES - 0.1, TIMES))

    def test_a_file_plays_from_its_first_sound_or_picture(self):
        self.assert_notes(self.make("late.mka", "-c:a", "flac", "-output_ts_offset", 40000), TIMES)
        picture = "-f", "lavfi", "-i", "color=s=16x16:r=1:d=6"
        self.ffmpeg(*picture, "-itsoffset", 0.1, "-i", self.make("a.flac"), "-c:v", "ffv1", "-c:a", "copy", "clip.mkv")
        self.assert_notes("clip.mkv", TIMES + 0.1)
        for name in "cover.mp3", "cover.m4a":
            self.ffmpeg(*picture[:3], "color=s=16x16:r=1:d=1", "-i", "a.flac", "-map", 0, "-map", 1, "-c:v", "png",
                        "-disposition:v", "attached_pic", name)
            self.assert_notes(name, TIMES, 0.003)

    def test_the_rate_and_layout_may_change(self):
        for extension in "aac", "mp3", "ts", "ogg":
            options = ("-write_xing", 0, "-id3v2_version", 0) if extension == "mp3" else ()
            first = self.make(f"1.{extension}", *options, seconds=3)
            second = self.make(f"2.{extension}", *options, "-ar", 32000, "-ac", 2, seconds=3)
            # These formats do not say how much silence their encoders add to each part.
            self.assert_notes(self.put_end_to_end(f"both.{extension}", first, second), TIMES, 0.12)

    def test_a_damaged_packet_keeps_its_time(self):
        data = bytearray(self.read(self.make("a.aac", source=":s=48000")))
        starts = [0]
        while starts[-1] < len(data):  # An ADTS header holds its packet's length.
            starts.append(starts[-1] + (int.from_bytes(data[starts[-1] + 3:starts[-1] + 6], "big") >> 5 & 0x1fff))
        for start, end in zip(starts[70:76], starts[71:]):
            data[start + 7:end] = b"\x21" * (end - start - 7)
        (self.folder / "damaged.aac").write_bytes(data)
        self.assert_notes("damaged.aac", TIMES + 1024 / RATE)

    def test_any_channels_are_heard(self):
        for channels, layout in ((["0", "0", NOTES], ""), ([NOTES] * 10, ""), (["0"] * 12 + [NOTES], ""),
                                 ([NOTES], ":c=LFE"), (["0", "0", NOTES, "0"], ":c=FL+FR+TFL+TFR")):
            name = self.make("a.wav" if layout else "a.au", sound="|".join(channels), source=":s=8000" + layout)
            self.assert_notes(name, TIMES)

    def test_surround_is_mixed_as_ffmpeg_mixes_it(self):
        self.make("a.wav", sound="|".join(f"sin({700 * i}*t)" for i in range(1, 7)), seconds=1, source=":s=48000")
        self.ffmpeg("-i", "a.wav", "-ac", 2, "b.wav")
        self.assertLess(np.abs(self.soundtrack("a.wav")[:RATE] - self.decode("b.wav")).max(), 1e-3)

    def test_a_length_is_measured_and_not_guessed(self):
        for extension, options in ("mp3", ("-q:a", 0, "-write_xing", 0, "-id3v2_version", 0)), ("aac", ()):
            parts = [self.make(f"{i}.{extension}", *options, sound=sound, seconds=3)
                     for i, sound in enumerate(("0", "random(0)-0.5"))]
            music = self.put_end_to_end(f"both.{extension}", *parts)
            said = self.plunge("check", self.scene(f"{music}, start: 7"), code=2).stderr
            self.assertAlmostEqual(float(re.search(r"it is ([\d.]+) s long", said)[1]), 6.1, delta=0.11)

    def test_a_few_samples_are_music_enough(self):
        for rate in 8000, 48000:
            name = self.make("a.wav", sound="0.5", seconds=0.0005, source=f":s={rate}")
            self.assertEqual(self.plunge("beats", name).stdout, "time,strength,bar,section\n")
            self.assertEqual(np.abs(self.soundtrack(name)[RATE // 10:]).max(), 0)


if __name__ == "__main__":
    unittest.main()
