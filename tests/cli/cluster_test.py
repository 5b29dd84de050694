"""Shared folders whose locks are odd, and what `submit` asks of sbatch."""
import os
import signal
import time
import unittest

from harness import AUTOMATIC, ProgramTest, fault


def on_host(name, *when):
    """The environment of a host whose locks no other host sees."""
    return {**fault(*when), "FAULT_HOST": name}


class LocalLocks(ProgramTest):
    def hidden_files(self):
        return sorted(self.folder.rglob(".plunge-*.tmp"))

    def paused_shard(self):
        """It stands still with a segment under its hidden name."""
        process = self.start("render", "zoom.yaml", "--shard", "0/2", env=on_host("a", 2, signal.SIGSTOP, ".segment"))
        self.assertTrue(os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1]))
        self.assertTrue(self.hidden_files())
        return process

    def age_everything(self, seconds):
        for file in self.folder.rglob("*"):
            os.utime(file, (time.time() - seconds,) * 2)

    def test_a_starting_shard_spares_the_files_of_others(self):
        first = self.paused_shard()
        self.age_everything(3600)
        self.plunge("render", "zoom.yaml", "--shard", "1/2", env=on_host("b"))
        first.send_signal(signal.SIGCONT)
        self.assertEqual(first.wait(), 0)
        self.plunge("merge", "zoom.yaml", env=on_host("c"))
        self.assertSame(self.read("zoom.mp4"), self.fresh("zoom.yaml"))
        self.assertEqual(self.names(), ["zoom.mp4", "zoom.yaml"])

    def test_a_finished_film_leaves_the_folder_to_a_run_elsewhere(self):
        first = self.paused_shard()
        self.assertIn("another host", self.plunge("render", "zoom.yaml", env=on_host("b")).stderr)
        self.assertIn("running", self.plunge("status", "zoom.yaml", env=on_host("b")).stdout)
        first.send_signal(signal.SIGCONT)
        self.assertEqual(first.wait(), 0)
        self.plunge("render", "zoom.yaml", env=on_host("b"))
        self.assertEqual(self.names(), ["zoom.mp4", "zoom.yaml"])

    def test_a_shard_that_moves_to_another_host_leaves_nothing_behind(self):
        self.paused_shard().kill()
        self.age_everything(60)
        for shard in "0/2", "1/2":
            self.plunge("render", "zoom.yaml", "--shard", shard, env=on_host("b"))
        self.plunge("merge", "zoom.yaml", env=on_host("c"))
        self.assertEqual(self.names(), ["zoom.mp4", "zoom.yaml"])

    def test_the_same_share_is_refused_while_it_runs_elsewhere(self):
        words = "render", self.write("long.yaml", "video: {size: 720p}\nkeyframes: [{time: 0, dwell: 9, "
                                     "palette_size: 9}, {time: 300, radius: 1}]"), "--threads", 1
        first = self.start(*words, env=on_host("a"))
        self.wait_for(lambda: list(self.folder.rglob("*.note")), first)
        self.assertIn("already at work", self.plunge(*words, env=on_host("b"), code=1, timeout=60).stderr)


class MandatoryLocks(ProgramTest):
    def test_no_locked_file_is_read_or_written_twice_over(self):
        self.plunge("render", self.write("deep.yaml", AUTOMATIC), "--cache", "cache", env={**fault(), "FAULT_SMB": "1"})
        self.assertSame(self.read("deep.mp4"), self.fresh("deep.yaml"))


class Submit(ProgramTest):
    def submit(self, *words, limit=1001, code=0, **variables):
        """Returns the log, and the options that each sbatch got."""
        self.write("bin/scontrol", f"#!/bin/sh\necho 'MaxArraySize            = {limit}'\n")
        self.write("bin/sbatch", '#!/bin/sh\n'
                                 'printf "%s\\0" "$@" "inherited=$SBATCH_ARRAY_INX$SBATCH_GRES" END >>calls\n'
                                 'case "$*" in *cards-only*--gpus*) ;; *cards-only*) exit 1;; esac\necho 7\n')
        for name in self.names("bin"):
            (self.folder / "bin" / name).chmod(0o755)
        self.write("calls", "")
        env = {**os.environ, "PATH": f"{self.folder / 'bin'}:{os.environ['PATH']}", **variables}
        log = self.plunge("submit", "zoom.yaml", *words, env=env, code=code).stderr
        return log, *(call.split("\0") for call in self.read("calls").decode().split("END\0")[:-1])

    def test_array_options_stay_away_from_the_merge(self):
        for words, variables in (["-a", "0-3%2"], {}), ([], {"SBATCH_ARRAY_INX": "%2"}):
            _, array, merge = self.submit("--shards", 4, "--", *words, "--time=9", **variables)
            self.assertEqual([word for word in array if word.startswith(("-a", "--array"))], ["--array=0-3%2"])
            self.assertEqual([word for word in merge if word.startswith(("-a", "--array", "0-3"))], [])
            self.assertLessEqual({"--time=9", "inherited="}, set(merge))
        self.assertIn("--shards", self.submit("--shards", 4, "--", "--array=0-4", code=2)[0])

    def test_the_merge_asks_for_no_card_unless_it_must(self):
        cards = ["--gpus=1", "--gres", "gpu:2", "-G3", "--mem-per-gpu=4G", "--gpus-per-task", "5"]
        _, array, merge = self.submit("--", *cards, "--partition=gpu", SBATCH_GRES="gpu")
        self.assertLessEqual({*cards, "inherited=gpu"}, set(array))
        self.assertEqual(set(merge) & {*cards, "--partition=gpu", "inherited="}, {"--partition=gpu", "inherited="})
        self.assertIn("--gpus=1", self.submit("--", "--partition=cards-only", "--gpus=1")[-1])

    def test_the_array_fits_the_cluster(self):
        log, array, _ = self.submit("--shards", 6, limit=3)
        self.assertIn("MaxArraySize", log)
        self.assertIn("--array=0-2", array)
        self.assertIn('"$SLURM_ARRAY_TASK_ID"/3 ', "".join(array))
        self.assertIn("no array jobs", self.submit(limit=0, code=1)[0])


if __name__ == "__main__":
    unittest.main()
