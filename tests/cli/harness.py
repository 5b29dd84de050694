"""Running plunge in a scratch folder, with faults at chosen points."""
import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PLUNGE_BUILD", SOURCE / "build")).resolve()
PLUNGE = BUILD / "plunge"
os.environ["LSAN_OPTIONS"] = f'suppressions="{SOURCE}/tests/cli/known-leaks.txt":print_suppressions=0'
os.environ["SLURM_CONF"] = os.devnull  # No test may look for a real cluster.

# 61 frames in six segments, over two legs.
ZOOM = """video: {size: 64x36, fps: 2, preset: veryfast}
palette: ["#000040", "#ffffff", "#ff8000"]
keyframes:
  - {time: 0, center: [-0.743643887037151, 0.13182590420533], radius: 1, dwell: 200, palette_size: 30}
  - {time: 15, radius: 0.05, dwell: 300, palette_size: 40}
  - {time: 30, radius: 0.002, dwell: 500, palette_size: 60}
"""
FRAMES, SEGMENT = 61, 10
# Past the reach of doubles, with every value automatic.
AUTOMATIC = """video: {size: 64x36, fps: 2, preset: veryfast}
keyframes:
  - {time: 0, center: [0, 1], radius: 1e-12}
  - {time: 15, radius: 1e-16}
"""


def fault(step=0, how=0, suffix=None):
    """The environment for a run that meets the signal `how`, or else a full disk. faults.cpp says what steps are."""
    return {**os.environ, "LD_PRELOAD": str(BUILD / "tests/libfaults.so"), "FAULT_STEP": str(step),
            "FAULT_SIGNAL": str(int(how)), "ASAN_OPTIONS": "verify_asan_link_order=0",
            **({"FAULT_SUFFIX": suffix} if suffix else {})}


class ProgramTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="plunge-test-")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.write("zoom.yaml", ZOOM)

    def write(self, name, text):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text)
        return name

    def read(self, name):
        return (self.folder / name).read_bytes()

    def names(self, name="."):
        return sorted(path.name for path in (self.folder / name).iterdir())

    def files(self, name):
        """Everything under a folder, with its bytes."""
        root = self.folder / name
        return {str(path.relative_to(root)): path.read_bytes() for path in root.rglob("*") if path.is_file()}

    def run_program(self, *words, code=0, **options):
        done = subprocess.run(list(map(str, words)), cwd=self.folder, capture_output=True, stdin=subprocess.DEVNULL,
                              **{"text": True, **options})
        if code is not None:
            self.assertEqual(done.returncode, code, f"{words}: {done.stderr}")
        return done

    def plunge(self, *words, **options):
        return self.run_program(PLUNGE, *words, **options)

    def start(self, *words, **options):
        process = subprocess.Popen([PLUNGE, *map(str, words)], cwd=self.folder, stderr=subprocess.DEVNULL, **options)
        self.addCleanup(lambda: (process.kill(), process.wait()))
        return process

    def render(self, *words):
        """Returns the run's figures, and its log under "log"."""
        with tempfile.NamedTemporaryFile(suffix=".json") as stats:
            log = self.plunge("render", *words, "--stats", stats.name).stderr
            return {**json.loads(Path(stats.name).read_text()), "log": log}

    def fresh(self, *words, extension=".mp4"):
        """The bytes of an unbroken render."""
        with tempfile.TemporaryDirectory() as elsewhere:
            output = Path(elsewhere, "fresh" + extension)
            self.plunge("render", *words, "-o", output)
            return output.read_bytes()

    def kill_after(self, count, *words, suffix=".segment"):
        """Runs a render that is killed when it has committed so many files."""
        self.plunge("render", *words, env=fault(count + 1, signal.SIGKILL, suffix), code=-signal.SIGKILL)

    def pause_after(self, count, *words):
        """Starts a render that stands still, with its locks held, when it has committed so many segments."""
        process = self.start("render", *words, env=fault(count + 1, signal.SIGSTOP, ".segment"))
        self.assertTrue(os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1]))
        return process

    def wait_for(self, condition, process):
        """Waits for as long as the process lives, within reason."""
        deadline = time.monotonic() + 120
        while not condition():
            self.assertIsNone(process.poll(), f"{process.args} ended")
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.1)

    def decoded(self, name):
        """A checksum for each frame, from FFmpeg's decoder."""
        lines = self.run_program("ffmpeg", "-v", "error", "-xerror", "-i", f"file:{name}", "-an", "-f", "framemd5", "-")
        return [line.split()[-1] for line in lines.stdout.splitlines() if not line.startswith("#")]

    def assertSame(self, got, wanted):
        self.assertTrue(got == wanted, "the outputs differ")
