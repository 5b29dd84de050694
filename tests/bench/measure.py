"""Running and timing plunge and its peers, and the places that the benchmark visits."""
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[2]
PLUNGE = Path(os.environ.get("PLUNGE", ROOT / "build/plunge")).resolve()
_scratch = tempfile.TemporaryDirectory(prefix="plunge-bench-")
SCRATCH = Path(_scratch.name)


@dataclass
class Usage:
    cpu: float
    wall: float
    memory: float  # MiB at the peak.


def run(*command: object, env: dict[str, str] | None = None) -> Usage:
    began = time.monotonic()
    with open(SCRATCH / "log", "w+") as log:
        process = subprocess.Popen(list(map(str, command)), cwd=SCRATCH, stdin=subprocess.DEVNULL,
                                   stdout=subprocess.DEVNULL, stderr=log, env=os.environ | (env or {}))
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            log.seek(0)
            sys.exit(f"{command[0]} failed: {log.read()[-500:]}")
    return Usage(usage.ru_utime + usage.ru_stime, time.monotonic() - began, usage.ru_maxrss / 1024)


def least_cpu(*command: object, env: dict[str, str] | None = None, runs: int = 3) -> float:
    return min(run(*command, env=env).cpu for _ in range(runs))


def render(source: Path, *options: object, output: str = "out.mp4") -> dict:
    """The render's own statistics."""
    run(PLUNGE, "render", source, "-o", output, "--stats", "stats.json", *options)
    return json.loads((SCRATCH / "stats.json").read_text())


def scene(*keyframes: dict, **settings: object) -> Path:
    with tempfile.NamedTemporaryFile("w", suffix=".yaml", dir=SCRATCH, delete=False) as file:
        json.dump(settings | {"keyframes": keyframes}, file)
    return Path(file.name)


def center_of(example: str) -> list[str]:
    return yaml.load((ROOT / "scenes" / f"{example}.yaml").read_text(), yaml.BaseLoader)["keyframes"][-1]["center"]


def table(title: str, heads: list[str], rows: list[list[object]]) -> None:
    print(f"\n## {title}\n")
    for row in [heads, ["---"] * len(heads), *rows]:
        print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row), "|", flush=True)


SEAHORSE = center_of("minibrot")
WHOLE_SET = dict(time=0, center=["-0.75", "0"], radius="1.5")
VIEWS = {
    "whole set": dict(center=["-0.5", "0"], radius="1.5", dwell=1000),
    "seahorse, 1e-5": dict(center=SEAHORSE, radius="1e-5", dwell=3000),
    "seahorse, 1e-10": dict(center=["-0.743643887037151", "0.13182590420533"], radius="1e-10", dwell=10000),
    "seahorse, 1e-25": dict(center=SEAHORSE, radius="1e-25", dwell=50000),
    "minibrot, 3e-32": dict(center=SEAHORSE, radius="3e-32", dwell=400000),
    "Flake, 8e-158": dict(center=center_of("flake"), radius="7.806e-158", dwell=60000),
    "2e-1000": dict(center=center_of("e1000"), radius="2e-1000", dwell=32000),
}
EYE = dict(center=center_of("eye"), radius="5.882e-1092", dwell=17000000)


def films() -> dict[str, Path]:
    """Ten octaves in ten seconds, at 960x540, in the settings that people publish with."""
    def film(start: dict, end: dict, **settings: object) -> Path:
        return scene(dict(time=0, center=SEAHORSE, radius="4e-4", dwell=4000) | start,
                     dict(time=10, radius="4e-7") | end, video={"size": "960x540"}, **settings)

    return {"defaults": film({}, {}),
            "moving palette": film(dict(palette_size=150), dict(palette_size=300)),
            "lit and turning": film(dict(rotation=0), dict(rotation=100), lighting=True),
            "16 samples": film({}, {}, render={"samples": 16}),
            "deep": deep_zoom("960x540")}


def deep_zoom(size: str = "1280x720", octaves: int = 10) -> Path:
    """An octave a second, at about 10,000 iterations a point."""
    return scene(dict(time=0, center=SEAHORSE, radius=1e-20, dwell=50000, palette_size=400),
                 dict(time=octaves, radius=1e-20 / 2**octaves), video={"size": size})
