"""`plunge submit` on a real Slurm of one node, which listens on loopback and lives in a scratch folder."""
import os
import signal
import socket
import subprocess
import sys
import unittest
from pathlib import Path

from harness import ZOOM, ProgramTest, fault

NAME = "it's \"$HOME\" `id` 100%j \\ zoom"
CONFIGURATION = """ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/controller.pid
SlurmdPidFile={home}/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
KillWait=1
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as first, socket.create_server(("127.0.0.1", 0)) as second:
        return first.getsockname()[1], second.getsockname()[1]


class Slurm(ProgramTest):
    def setUp(self):
        super().setUp()
        home = self.folder / "slurm"
        for name in "state", "spool":
            (home / name).mkdir(parents=True)
        self.write("slurm/slurm.conf",
                   CONFIGURATION.format(host=socket.gethostname().split(".")[0], home=home, ports=free_ports()))
        os.environ.update(SLURM_CONF=str(home / "slurm.conf"), PATH=os.environ["PATH"] + ":/usr/sbin")
        self.run_program("mungekey", "-c", "-k", home / "key")
        munge = self.daemon("munged", "-F", "-f", "--key-file", home / "key", "--socket", home / "munge.socket",
                            "--pid-file", home / "munge.pid", "--seed-file", home / "seed")
        self.wait_for((home / "munge.socket").exists, munge)
        self.controller = self.daemon("slurmctld", "-D")
        node = self.daemon("slurmd", "-D")
        self.wait_for(lambda: "idle" in self.run_program("sinfo", code=None).stdout, node)
        self.addCleanup(self.cancel_jobs)

    def daemon(self, *words):
        process = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(lambda: (process.terminate(), process.wait()))
        return process

    def jobs(self):
        return self.run_program("squeue", "--noheader", "--format=%A").stdout.split()

    def cancel_jobs(self):
        if self.jobs():
            self.run_program("scancel", "--partition=all")
            self.wait_for(lambda: not self.jobs(), self.controller)

    def paused_renders(self):
        """The process ids of this cluster's renders that stand still, by the shard that each is at."""
        found = {}
        for line in self.run_program("scontrol", "listpids", code=None).stdout.splitlines()[1:]:
            try:
                process = Path("/proc", line.split()[0])
                words = (process / "cmdline").read_text().split("\0")
                if "--shard" in words and "State:\tT" in (process / "status").read_text():
                    found[words[words.index("--shard") + 1]] = int(process.name)
            except OSError:
                pass
        return found

    def test_killed_and_requeued_tasks_resume(self):
        scene = self.write(f"{NAME}/{NAME}.yaml", ZOOM)
        output = f"{NAME}/{NAME}.mp4"
        # Every render stands still before its second segment, until it is killed, requeued or let go.
        array, _ = self.plunge("submit", scene, "-o", output, "--shards", 2, "--size", "48x28", "--", "--time=10",
                               env=fault(2, signal.SIGSTOP, ".segment")).stdout.split()
        self.wait_for(lambda: len(self.paused_renders()) == 2, self.controller)
        first = self.paused_renders()
        os.kill(first["0/2"], signal.SIGKILL)
        self.run_program("scancel", "--batch", "--signal=USR1", f"{array}_1")  # As when its time runs out.

        def let_go():
            for pid in set(self.paused_renders().values()) - set(first.values()):
                os.kill(pid, signal.SIGCONT)
            return not self.jobs()
        self.wait_for(let_go, self.controller)

        logs = self.files(output + ".logs")
        self.assertIn(b"attempt 1 was killed", logs["shard-0.log"])
        for shard in 0, 1:
            self.assertRegex(logs[f"shard-{shard}.log"], rb"kept [12]0 of")
        self.assertSame(self.read(output), self.fresh(scene, "--size", "48x28"))
        self.assertEqual(self.names(NAME), [NAME + ending for ending in (".mp4", ".mp4.logs", ".yaml")])

        self.assertIn("sbatch", self.plunge("submit", "zoom.yaml", "--", "--partition=absent", code=1).stderr)
        script = self.plunge("submit", scene, "--shards", 1, "--dry-run").stdout
        self.run_program("sh", "-e", self.write("submit.sh", script))
        self.wait_for(lambda: not self.jobs(), self.controller)
        self.assertSame(self.read(NAME + ".mp4"), self.fresh(scene))


if __name__ == "__main__":
    if os.geteuid() != 0:
        print("skipped: only root can start Slurm's daemons")
        sys.exit(77)
    unittest.main()
