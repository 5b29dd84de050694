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
        json.dump({"keyframes": keyframes} | settings, file)
    return Path(file.name)


def center_of(example: str) -> list[str]:
    return yaml.load((ROOT / "scenes" / f"{example}.yaml").read_text(), yaml.BaseLoader)["keyframes"][-1]["center"]


def read_views() -> dict[str, dict[str, dict]]:
    """By group and name."""
    groups = yaml.load(Path(__file__).with_name("views.yaml").read_text(), yaml.BaseLoader)
    for views in groups.values():
        for view in views.values():
            if "example" in view:
                view["center"] = center_of(view.pop("example"))
    return groups


def table(title: str, heads: list[str], rows: list[list[object]]) -> None:
    print(f"\n## {title}\n")
    for row in [heads, ["---"] * len(heads), *rows]:
        print("|", " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row), "|", flush=True)


SEAHORSE = center_of("minibrot")
WHOLE_SET = dict(time=0, center=["-0.75", "0"], radius="1.5")
VIEWS = read_views()
MINIBROT, EYE = VIEWS["deep"]["Minibrot, 3e-32"], VIEWS["hard"]["Eye of the Universe"]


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


def deep_zoom(size: str = "1280x720", octaves: int = 10, preset: str = "auto") -> Path:
    """An octave a second, at about 10,000 iterations a point."""
    return scene(dict(time=0, center=SEAHORSE, radius=1e-20, dwell=50000, palette_size=400),
                 dict(time=octaves, radius=1e-20 / 2**octaves), video={"size": size, "preset": preset})
