"""--device opencl, as a user meets it: on PoCL, on a driver that fails, and with no driver."""
import json
import os
import subprocess
import unittest
import urllib.request

import numpy as np
from harness import AUTOMATIC, BUILD, FRAMES, PLUNGE, ProgramTest
from PIL import Image

DEVICE = "--device", "opencl"
AFTER_SELF_TEST = "5"  # That takes four launches at most, and a picture takes two at least.
HAS_DEVICE = "opencl:0" in subprocess.run([PLUNGE, "devices"], capture_output=True, text=True).stdout


def faulty(**faults):
    return {**os.environ, "LD_PRELOAD": str(BUILD / "tests/libdriver_faults.so"), **faults}


class WithoutADriver(ProgramTest):
    def test_only_the_device_is_missing(self):
        (self.folder / "no drivers").mkdir()
        bare = {**os.environ, "OCL_ICD_VENDORS": str(self.folder / "no drivers")}
        self.assertNotIn("opencl:0", self.plunge("devices", env=bare).stdout)
        self.assertIn("no OpenCL device", self.plunge("devices", "--bench", env=bare).stdout)
        self.assertIn("no OpenCL device", self.plunge("render", "zoom.yaml", *DEVICE, env=bare, code=1).stderr)
        self.assertEqual(self.names(), ["no drivers", "zoom.yaml"])
        # The nodes may have what the machine that submits lacks. The merge needs no device.
        script = self.plunge("submit", "zoom.yaml", "--device", "opencl:rtx", "--dry-run", env=bare).stdout
        self.assertEqual(script.count("opencl:rtx"), 1)

    def test_slips_are_refused(self):
        for words in [("--device", "opnecl"), ("--device", ""), ("--arithmetic", "floats"),
                      (*DEVICE, "--arithmetic", "halves")]:
            self.assertIn(words[-2], self.plunge("still", "zoom.yaml", *words, code=2).stderr)


@unittest.skipUnless(HAS_DEVICE, "no OpenCL device; install pocl-opencl-icd")
class WithADevice(ProgramTest):
    def picture(self, scene, *words):
        log = self.plunge("still", scene, "-o", "still.png", *words).stderr
        return np.asarray(Image.open(self.folder / "still.png"), float), log

    def test_pictures_look_as_the_processors_do(self):
        self.write("deep.yaml", AUTOMATIC + "lighting: {slope: 0.7}\n")
        usual, _ = self.picture("deep.yaml")
        self.assertGreater(usual.std(), 20)
        for arithmetic in "doubles", "floats":
            own, log = self.picture("deep.yaml", "--device", "OpenCL:0", "--arithmetic", arithmetic)
            self.assertIn(f", in {arithmetic}", log)
            self.assertLess(np.abs(own - usual).mean(), 0.2)

    def test_a_lost_device_is_an_error_and_the_render_resumes(self):
        self.kill_after(2, "zoom.yaml", *DEVICE)
        log = self.plunge("render", "zoom.yaml", *DEVICE, env=faulty(FAULT_LAUNCH=AFTER_SELF_TEST), code=1).stderr
        self.assertRegex(log, "the OpenCL device .* stopped: a launch failed with CL_OUT_OF_RESOURCES")
        stats = self.render("zoom.yaml", *DEVICE)
        self.assertGreaterEqual(stats["frames_resumed"], 20)
        self.assertEqual(stats["device_samples"], stats["samples"])
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml", *DEVICE, "--threads", 1))

    def test_a_launch_that_dies_in_silence_is_an_error_and_nothing_wrong_is_kept(self):
        for more in {}, {"FAULT_PARTLY": "1"}:
            words = "zoom.yaml", *DEVICE, "--frames", "0:10", "--cache", f"cache{len(more)}", "-o", "part.mp4"
            log = self.plunge("render", *words, env=faulty(FAULT_DROPPED_LAUNCH=AFTER_SELF_TEST, **more), code=1).stderr
            self.assertIn("a launch lost some of its points", log)
            self.render(*words)
            self.assertSame(self.read("part.mp4"), self.fresh(*words[:5]))

    def test_no_arithmetic_takes_anothers_work(self):
        self.kill_after(2, "zoom.yaml", "--cache", "cache")
        usual = self.render("zoom.yaml", "-o", "usual.mp4", "--cache", "cache")
        self.assertEqual(usual["device_samples"], 0)
        stats = self.render("zoom.yaml", "--cache", "cache", *DEVICE)
        self.assertEqual(stats["frames_resumed"], 0)
        self.assertGreaterEqual(stats["device_samples"], usual["samples"])
        self.assertEqual(self.render("zoom.yaml", "--cache", "cache", *DEVICE)["samples"], 0)

    def test_status_and_merge_read_the_device_from_the_work_folder(self):
        self.plunge("render", "zoom.yaml", "--shard", "0/1", *DEVICE, "--arithmetic", "floats")
        self.assertIn(f"{FRAMES} of {FRAMES}", self.plunge("status", "zoom.yaml", "--size", "64x36").stdout)
        self.plunge("merge", "zoom.yaml")
        self.assertIn("finished", self.plunge("status", "zoom.yaml").stdout)

    def test_the_explorer_draws_on_the_device(self):
        moment = dict(view=dict(re="0", im="1", radius="1e-20", rotation=0), power=2, julia=None, dwell=200, cycle=9,
                      offset=0)
        wanted = dict(viewport="view", text=AUTOMATIC, moment=moment, tuning=None, width=32, height=18, samples=1)

        def picture(*words, **options):
            server = self.start("explore", "zoom.yaml", "--port", 0, "--no-open", *words, stdout=subprocess.PIPE,
                                text=True, **options)
            with server.stdout:
                url = server.stdout.readline().strip() + "picture"
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
                    urllib.request.Request(url, json.dumps(wanted).encode(), {"Content-Type": "application/json"})
            ) as reply:
                return np.frombuffer(reply.read(), np.uint8).astype(float)
        self.assertLess(np.abs(picture(*DEVICE) - picture()).mean(), 0.2)
        with self.assertRaisesRegex(urllib.error.HTTPError, "500"):
            picture(*DEVICE, env=faulty(FAULT_LAUNCH=AFTER_SELF_TEST))

    def test_a_failed_build_and_a_compiler_that_drops_digits_are_caught(self):
        def log_with(options):
            return self.plunge("still", "zoom.yaml", *DEVICE, "--arithmetic", "floats", code=1,
                               env=faulty(FAULT_OPTIONS=options)).stderr
        self.assertRegex(log_with("-D kMostSlots=1"), r"building the kernel failed.*\n.*layout\.h")
        self.assertIn("failed the self-test in floats", log_with("-cl-fast-relaxed-math"))


if __name__ == "__main__":
    unittest.main()
