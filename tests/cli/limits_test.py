"""Running within the limits of a container, a batch job or the shell."""
import json
import os
import re
import resource
import unittest

from harness import ProgramTest, fault

MIB = 1 << 20
PLACE = "center: [-0.745, 0.113], dwell: 20, palette_size: 30"


def film(size, samples=1):
    return (f"video: {{size: {size}, fps: 2, preset: ultrafast}}\nrender: {{samples: {samples}}}\n"
            f"keyframes: [{{time: 0, radius: 1, {PLACE}}}, {{time: 1, radius: 0.9}}]")


class ControlGroups(ProgramTest):
    def in_group(self, version, memory=None, processors=None):
        """The environment of a process whose control group has these limits."""
        quota = round(processors * 100000) if processors else None
        files = {1: {"memory.limit_in_bytes": memory or -1, "cpu.cfs_quota_us": quota or -1,
                     "cpu.cfs_period_us": 100000},
                 2: {"memory.max": memory or "max", "cpu.max": f"{quota or 'max'} 100000"}}[version]
        for name, value in files.items():
            self.write(f"v{version}/job/{name}", f"{value}\n")
        kind = {1: "cgroup none rw,cpu,memory", 2: "cgroup2 none rw"}[version]
        self.write("proc/mountinfo", f"36 32 0:33 / {self.folder}/v{version} rw - {kind}\n")
        self.write("proc/cgroup", {1: "4:cpu,memory:/job\n", 2: "0::/job\n"}[version])
        return {**fault(), "FAULT_PROC": str(self.folder / "proc")}

    def stats(self, *words, **options):
        log = self.plunge("render", *words, "--stats", "stats.json", **options).stderr
        return {**json.loads(self.read("stats.json")), "log": log}

    def test_threads_follow_a_quota(self):
        self.write("short.yaml", film("64x36"))
        for version in 1, 2:
            done = self.plunge("check", "short.yaml", "--estimate", env=self.in_group(version, processors=0.5))
            self.assertIn("on 1 thread ", done.stdout)
            self.assertNotIn("memory", done.stderr)

    def test_lanes_follow_the_memory(self):
        self.assertEqual(self.stats("zoom.yaml", "--threads", 8, env=self.in_group(2))["lanes"], 2)
        roomy = self.read("zoom.mp4")
        self.assertEqual(self.stats("zoom.yaml", "--threads", 8, env=self.in_group(2, memory=3 * MIB))["lanes"], 1)
        self.assertSame(self.read("zoom.mp4"), roomy)

    def test_samples_follow_the_memory(self):
        self.write("dense.yaml", film("640x360", samples=64))
        free = self.stats("dense.yaml", "-o", "free.y4m", "--threads", 2)
        tight = self.stats("dense.yaml", "-o", "tight.y4m", "--threads", 2, env=self.in_group(1, memory=128 * MIB))
        self.assertLess(tight["peak_memory"], free["peak_memory"])
        self.assertLess(tight["peak_memory"], (128 + 64) * MIB)  # Shared libraries are not charged to the group.
        self.assertSame(self.read("tight.y4m"), self.read("free.y4m"))

    def test_a_render_that_cannot_fit_is_warned_of(self):
        self.write("large.yaml", film("720p"))
        group = self.in_group(2, memory=100 * MIB)
        for words in ("check", "large.yaml", "--estimate"), ("render", "large.yaml", "--frames", "0:1"):
            self.assertRegex(self.plunge(*words, env=group).stderr,
                             r"warning: .*needs about \d+.* MiB of memory, but .* container or job leaves .*fail")


class AddressSpace(ProgramTest):
    def setUp(self):
        super().setUp()
        idle = self.start("render", self.write("long.yaml", film("64x36").replace("time: 1,", "time: 9999,")), "-o",
                          "-", "--threads", 1, stdout=-1, env={**os.environ, "MALLOC_ARENA_MAX": "1"})
        with idle.stdout:
            idle.stdout.read(1)
            with open(f"/proc/{idle.pid}/status") as status:
                self.mapped = 1024 * int(re.search(r"VmSize:\s*(\d+)", status.read())[1])

    def with_spare(self, mebibytes, *words, code):
        """Runs under a `ulimit -v` that leaves so much beside the program and its libraries."""
        limit = self.mapped + mebibytes * MIB
        return self.plunge(*words, code=code, timeout=300,
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit))).stderr

    def test_a_small_film_fits_in_little(self):
        self.with_spare(128, "render", "zoom.yaml", code=0)
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml"))

    def test_a_large_still_is_drawn_in_thinner_bands(self):
        self.write("still.yaml", f"keyframes: [{{radius: 100, {PLACE}}}]")
        self.with_spare(64, "still", "still.yaml", "--size", "4000x1000", code=0)

    def test_encoders_that_would_hang_are_not_started(self):
        for codec, enough in ("h265", 200), ("av1", 400):
            self.write("film.yaml", film(f"320x180, codec: {codec}"))
            for spare in 8, 40:
                self.assertIn("for the video encoder", self.with_spare(spare, "render", "film.yaml", code=1))
            self.with_spare(enough, "render", "film.yaml", code=0)

    def test_running_out_names_the_need_and_the_limit(self):
        self.write("huge.yaml", film("8k"))
        for output, need in ("huge.mp4", "the video encoder at 7680x4320"), ("huge.y4m", "frames of 7680x4320"):
            log = self.with_spare(64, "render", "huge.yaml", "-o", output, code=1)
            self.assertRegex(log, f"error: out of memory for {need}.*; `ulimit -v` left \\d+")


if __name__ == "__main__":
    unittest.main()
