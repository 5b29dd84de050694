"""Prints the tables of docs/maintainers/performance.md. Each ratio comes from one run on one machine."""
import argparse
import csv
import json
import math
import os
import random
import re
import shlex
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path
from statistics import geometric_mean, mean

import numpy as np
import yaml
from measure import (EYE, MINIBROT, PLUNGE, ROOT, SCRATCH, SEAHORSE, VIEWS, WHOLE_SET, center_of, deep_zoom, films,
                     least_cpu, render, run, scene, table)

Peers = dict[str, str]


def still_seconds(view: dict, size: str, env: dict[str, str] | None = None) -> float:
    """Less the time that loading the libraries takes, which no long job notices."""
    command = PLUNGE, "still", scene(view), "--size", size, "--threads", 1, "-o", "counts.npy"
    return max(least_cpu(*command, env=env) - least_cpu(PLUNGE, "--version"), 0.001)


def ffmpeg_seconds(view: dict) -> float:
    """FFmpeg's source works in plain doubles, and draws the imaginary axis downward."""
    x, y, height = float(view["center"][0]), -float(view["center"][1]), 2 * float(view["radius"])
    source = (f"mandelbrot=size=1280x720:maxiter={view['dwell']}:start_x={x!r}:start_y={y!r}:start_scale={height}:"
              f"end_scale={height}:bailout=256:inner=black")
    whole = least_cpu("ffmpeg", "-f", "lavfi", "-i", source, "-frames:v", 1, "-f", "null", "-", runs=1)
    return whole - least_cpu("ffmpeg", "-version")


def peer_command(template: str, view: dict, size: str) -> list[str]:
    width, height = size.split("x")
    values = dict(re=view["center"][0], im=view["center"][1], radius=view["radius"], zoom=2 / Decimal(view["radius"]),
                  dwell=view["dwell"], width=width, height=height)
    return [word.format(**values) for word in shlex.split(template)]


def stills(peers: Peers) -> None:
    """Shallow, deep and hard views on one thread, beside each peer. Ratios are at AVX2's width."""
    has_wider_vectors = "avx512f" in Path("/proc/cpuinfo").read_text()
    rows, ratios = [], {group: [] for group in ("shallow", "deep", "hard")}
    for group in ratios:
        size = "640x360" if group == "hard" else "1280x720"
        for name, view in VIEWS[group].items():
            ours = still_seconds(view, size)
            narrow = still_seconds(view, size, {"PLUNGE_VECTORS": "avx2"}) if has_wider_vectors else ours
            theirs = [least_cpu(*peer_command(template, view, size), runs=2) for template in peers.values()]
            ratios[group].append([seconds / narrow for seconds in theirs])
            rows.append([name, ours, narrow, *(f"{seconds:.2f} ({seconds / narrow:.1f}×)" for seconds in theirs)])
    for group, each in (ratios | {"all": sum(ratios.values(), [])}).items():
        rows.append([f"geometric mean, {group}", "", "", *(f"{geometric_mean(peer):.1f}×" for peer in zip(*each))])
    table("Stills, CPU seconds", ["View", "plunge", "On AVX2", *peers], rows)


def pixels(_: Peers) -> None:
    """Two shallow views beside FFmpeg's source, and with ten times the pixels."""
    rows = []
    for name in "Whole set", "Seahorse, 1e-10":
        view = VIEWS["shallow"][name]
        ours = still_seconds(view, "1280x720")
        rows.append([name, f"{ffmpeg_seconds(view) / ours:.1f}×", f"{still_seconds(view, '4048x2277') / ours:.1f}×"])
    table("Time, over that of a 1280x720 still", ["View", "FFmpeg", "10× the pixels"], rows)


def fraktaler_file(view: dict, size: str) -> Path:
    """Its batch mode writes only counts, with one sample a pixel."""
    perturbed, skipped = view.get("steps", [view["dwell"]] * 2)
    real, imag, zoom = (f'"{number}"' for number in (*view["center"], view["zoom"]))
    settings = {"location": dict(real=real, imag=imag, zoom=zoom),
                "bailout": dict(iterations=view["dwell"], maximum_reference_iterations=view["dwell"],
                                maximum_perturb_iterations=perturbed, maximum_bla_steps=skipped, escape_radius="256.0",
                                inscape_radius=view.get("inscape_radius", 2**-10)),
                "transform": view.get("transform", {}),
                "image": dict(zip(("width", "height"), size.split("x")), subframes=1),
                "render": dict(filename='"counts"', save_exr="true", exr_channels='["N0", "NF"]')}
    path = SCRATCH / "view.f3.toml"
    path.write_text("".join(f"{part}.{key} = {value}\n" for part in settings for key, value in settings[part].items())
                    + "".join(f'[[formula]]\nopcodes = "{line} add"\n' for line in view["lines"]))
    return path


def fraktaler_wisdom(peer: str) -> Path:
    """Its default ranking of number types, but with long double above floatexp, which takes twice as long on x86."""
    path = SCRATCH / "wisdom.toml"
    run(peer, "--wisdom", path, "--generate-wisdom")
    path.write_text(re.sub(r'("long double".*?speed = )\S+', r"\g<1>0.45", path.read_text(), count=1, flags=re.DOTALL))
    return path


def hybrids(_: Peers) -> None:
    """Hybrids and Burning Ships on one thread, beside the Fraktaler 3 that $FRAKTALER names."""
    peer, narrow = os.environ.get("FRAKTALER"), {"PLUNGE_VECTORS": "avx2"}
    loading = least_cpu(PLUNGE, "--version"), least_cpu(peer, "--version") if peer else 0
    rows, ratios = [], {"hybrids": [], "Burning Ships": []}
    for name, view in yaml.load(Path(__file__).with_name("hybrids.yaml").read_text(), yaml.BaseLoader).items():
        size = view.get("size", "640x360")
        source = fraktaler_file(view, size)
        whole = least_cpu(PLUNGE, "still", source, "--size", size, "--threads", 1, "-o", "out.npy", env=narrow, runs=2)
        rows.append([name, size, ours := max(whole - loading[0], 0.001)])
        if peer:  # It has no option for its threads, but those that wait take no CPU time.
            options = "--batch", "--no-persistence", "--wisdom", fraktaler_wisdom(peer)
            theirs = run(peer, *options, source).cpu - loading[1]
            ratios["Burning Ships" if name.startswith("Burning Ship") else "hybrids"].append(theirs / ours)
            rows[-1] += [theirs, f"{theirs / ours:.1f}×"]
    rows += [[f"geometric mean, {group}", "", "", "", f"{geometric_mean(each):.1f}×"]
             for group, each in ratios.items() if each]
    table("Hybrids, CPU seconds", ["View", "Size", "plunge", *(["Fraktaler 3", "Ratio"] if peer else [])], rows)


def periods(_: Peers) -> None:
    """Small stills of views whose periods or counts run to many millions."""
    rows = []
    for name, view in VIEWS["long"].items():
        keyframe = {key: value for key, value in view.items() if key != "size"}
        use = run(PLUNGE, "still", scene(keyframe), "--size", view["size"], "-o", "counts.npy")
        rows.append([name, view["size"], use.cpu, round(use.memory)])
    table("Long periods", ["View", "Size", "CPU seconds", "Peak MiB"], rows)


def edges(peers: Peers) -> None:
    """Views in which a few points, or those inside the set, take most of the iterations. One thread."""
    rows = []
    for name, view in (VIEWS["edges"] | {"super_dense": VIEWS["long"]["super_dense"]}).items():
        keyframe = {key: value for key, value in view.items() if key != "size"}
        ours = still_seconds(keyframe, view["size"], {"PLUNGE_VECTORS": "avx2"})
        theirs = [least_cpu(*peer_command(template, view, view["size"]), runs=1) for template in peers.values()]
        rows.append([name, view["size"], ours, *(f"{seconds:.2f} ({seconds / ours:.1f}×)" for seconds in theirs)])
    table("Edges, CPU seconds", ["View", "Size", "On AVX2", *peers], rows)


def digits(_: Peers) -> None:
    """The first steps of a reference orbit at 1e-1000000, and what a whole period would cost at that rate."""
    steps, period, numerals = 2048, 1_330_000, random.Random(1)  # That of a minibrot so small beside c = i.
    center = [f"{whole}.{'0' * 500_000}{''.join(numerals.choices('0123456789', k=500_010))}" for whole in (0, 1)]
    source, rows = scene(dict(center=center, radius="1e-1000000", dwell=steps)), []
    for count in 1, 2:
        use = run(PLUNGE, "still", source, "--size", "16x9", "--threads", count, "-o", "counts.npy")
        rows.append([count, 1000 * use.cpu / steps, *(time / steps * period / 3600 for time in (use.cpu, use.wall))])
    table("A million digits", ["Threads", "CPU ms a step", "CPU hours a period", "Hours on the clock"], rows)


def opencl(_: Peers) -> None:
    """An OpenCL device that is the processor, such as PoCL, beside the vector path. For a card, use devices --bench."""
    def seconds(view: dict, size: str, *device: str) -> float:
        command = PLUNGE, "still", scene(view), "--threads", 1, "-o", "counts.npy", *device, "--size"
        start = least_cpu(*command, "1x1")  # With the reference orbit, and the opening of the device.
        return max(least_cpu(*command, size, runs=1 if device else 3) - start, 0.001)

    rows = []
    for name in "Whole set", "Seahorse, 1e-10", "Glitch test, 6e-47", "Flake, 8e-158", "2e-1000":
        view = (VIEWS["shallow"] | VIEWS["deep"])[name]
        usual = seconds(view, "640x360")
        own = [seconds(view, "640x360", "--device", "opencl", "--arithmetic", kind) for kind in ("doubles", "floats")]
        rows.append([name, usual, *(f"{each:.2f} ({each / usual:.0f}×)" for each in own)])
    table("OpenCL, CPU seconds", ["View", "Vector path", "Doubles", "Floats"], rows)


def kernel(_: Peers) -> None:
    """The inner loop against the processor's peak."""
    print("\n## Inner loop\n", flush=True)
    subprocess.run([PLUNGE.parent / "tests/kernel_bench"], check=True)


def videos(_: Peers) -> None:
    """Whole videos by stage, beside x264 alone on the same frames."""
    rows, stages = [], ["orbit", "iterate", "composite", "convert", "encode", "join"]
    for name, zoom in films().items():
        stats = render(zoom)
        render(zoom, output="raw.y4m")
        alone = run("ffmpeg", "-y", "-i", "raw.y4m", "-c:v", "libx264", "-preset", "medium", "-crf", 18, "x264.mp4").cpu
        (SCRATCH / "raw.y4m").unlink()
        cpu = stats["cpu_seconds"]
        rows.append([name, cpu, f"{cpu / alone:.2f}×", f"{cpu / stats['wall_seconds'] / os.cpu_count():.0%}",
                     *(f"{stats['stages'][stage] / cpu:.1%}" for stage in stages)])
    table("Videos", ["Zoom", "CPU seconds", "Over x264 alone", "Cores busy", *stages], rows)


def presets(_: Peers) -> None:
    """Preset auto beside medium, at each codec's default CRF."""
    def encoded(zoom: dict, **video: object) -> tuple[float, float, float, float]:
        """The encoder's CPU seconds, the logarithm of the file's size, and the PSNR of luma and of chroma."""
        stats = render(scene(**zoom | {"video": zoom["video"] | video}), "--cache", "cache")
        run("ffmpeg", "-i", "out.mp4", "-i", "raw.y4m", "-f", "null", "-lavfi",
            "[0]format=yuv420p,settb=1,setpts=N[a];[1]settb=1,setpts=N[b];[a][b]psnr=stats_file=psnr", "-")
        log = (SCRATCH / "psnr").read_text()
        psnrs = (mean(map(float, re.findall(rf"psnr_{planes}:(\S+)", log))) for planes in ("y", "[uv]"))
        return stats["stages"]["encode"], math.log((SCRATCH / "out.mp4").stat().st_size), *psnrs

    slow = [dict(time=0, center=SEAHORSE, radius=2e-5, dwell=4000, rotation=0), dict(time=2, radius=5e-6, rotation=20)]
    fast = [dict(time=0, center=[-1.7623, -0.0283], radius=0.3, dwell=300), dict(time=3, radius=0.003)]
    zooms = {"slow": dict(keyframes=slow, video=dict(size="640x360"), lighting=True),
             "fast": dict(keyframes=fast, video=dict(size="640x360", fps=30), fractal="burning_ship")}
    rows = []
    for name, zoom in zooms.items():
        render(scene(**zoom), "--cache", "cache", output="raw.y4m")
        for codec, crf in ("h264", 18), ("h265", 20), ("av1", 26):
            auto = encoded(zoom, codec=codec)
            usual, coarser = (encoded(zoom, codec=codec, preset="medium", crf=each) for each in (crf, crf + 3))
            share = (auto[1] - usual[1]) / (coarser[1] - usual[1])
            rows.append([codec, name, f"{auto[0] / usual[0]:.2f}×", f"{math.exp(auto[1] - usual[1]):.2f}×",
                         *(f"{auto[i] - usual[i] - share * (coarser[i] - usual[i]):+.2f}" for i in (2, 3))])
    table("Auto over medium", ["Codec", "Zoom", "Encoder's CPU time", "File size", "Luma, dB at equal size", "Chroma"],
          sorted(rows, key=lambda row: row[0]))


def looks(_: Peers) -> None:
    """A whole video in each built-in look, beside the same one with `lighting: true`."""
    zooms = {"Whole set": 1.2, "4e-4": 4e-4, "1e-20": 1e-20}  # Each is ten octaves, as in films().

    core = min(os.sched_getaffinity(0))

    def seconds(first: float, **settings: object) -> float:
        zoom = scene(dict(time=0, center=SEAHORSE, radius=first), dict(time=10, radius=first / 2**10),
                     video={"size": "480x270"}, **settings)
        return run("taskset", "-c", core, PLUNGE, "render", zoom, "-o", zoom.with_suffix(".mp4")).cpu

    def ratio(name: str, first: float) -> float:
        """The two take turns on one core, so that a shared machine's changes of speed affect both alike."""
        with ThreadPoolExecutor() as pool:
            lit = pool.submit(seconds, first, lighting=True)
            return seconds(first, look=name) / lit.result()

    names = [line.split()[0] for line in subprocess.check_output([PLUNGE, "looks"], text=True).splitlines()]
    table("Looks, CPU time over that of lighting alone", ["Look", *zooms],
          [[name, *(f"{ratio(name, first):.2f}×" for first in zooms.values())] for name in names])


def grade(_: Peers) -> None:
    """A whole video with a grade, beside the same one without."""
    def seconds(**settings: object) -> float:
        zoom = scene(dict(time=0, center=SEAHORSE, radius=4e-4), dict(time=4, radius=4e-4 / 2**4),
                     video={"size": "960x540"}, **settings)
        return run(PLUNGE, "render", zoom, "-o", zoom.with_suffix(".mp4")).cpu

    plain = seconds()
    grades = {"Exposure": dict(exposure=0.5), "Glow": dict(glow=0.3),
              "All six": dict(exposure=0.5, contrast=1.1, saturation=1.2, hue=20, glow=0.3, vignette=0.4)}
    table("The grade, CPU time over that of none", ["Grade", "Ratio"],
          [[name, f"{seconds(grade=values) / plain:.2f}×"] for name, values in grades.items()])


def composing(_: Peers) -> None:
    """`plunge compose` for a five-minute song, over seeds that choose their own kinds of film."""
    song = "0.5*sin(400*mod(t,0.5))*exp(-14*mod(t,0.5))*(0.3+0.7*gt(mod(t,64),32))+0.05*sin(1382*t)"
    run("ffmpeg", "-y", "-f", "lavfi", "-i", f"aevalsrc='{song}':d=300:s=22050", "song.flac")
    usages = [run(PLUNGE, "compose", "--seed", seed + 1, "--music", "song.flac") for seed in range(10)]
    table("Composing", ["Seeds", "Mean CPU seconds", "Most", "Peak MiB"],
          [[len(usages), mean(use.cpu for use in usages), max(use.cpu for use in usages),
            round(max(use.memory for use in usages))]])


def music(_: Peers) -> None:
    """Analysing an hour of music, beside merely decoding it. The aim is under 30 CPU seconds and 300 MiB."""
    drums = "0.5*sin(400*mod(t,0.5))*exp(-14*mod(t,0.5))+0.3*(random(0)-0.5)*exp(-40*mod(t,0.25))"
    run("ffmpeg", "-y", "-f", "lavfi", "-i", f"aevalsrc='{drums}|{drums}':d=30", "-b:a", "192k", "part.mp3")
    run("ffmpeg", "-y", "-stream_loop", 119, "-i", "part.mp3", "-c", "copy", "hour.mp3")
    decoding = run("ffmpeg", "-i", "hour.mp3", "-f", "null", "-").cpu
    usage = run(PLUNGE, "beats", "hour.mp3")
    table("An hour of MP3", ["Command", "CPU seconds", "Over FFmpeg's decoding", "Peak MiB"],
          [["beats", usage.cpu, f"{usage.cpu / decoding:.1f}×", round(usage.memory)]])


def reuse(_: Peers) -> None:
    """Iterating through the cache, and with --no-reuse."""
    zoom = deep_zoom("640x360", 20)
    cached, direct = (render(zoom, *option, output="-") for option in ([], ["--no-reuse"]))
    table("Reuse, 20 deep octaves at 640x360 and 60 frames each", ["", "Cached", "--no-reuse", "Ratio"],
          [[name, value(cached), value(direct), f"{value(direct) / value(cached):.1f}×"] for name, value in {
              "samples a pixel an octave": lambda stats: stats["samples"] / (640 * 360 * 20),
              "CPU seconds iterating": lambda stats: stats["stages"]["iterate"]}.items()])


def threads(_: Peers) -> None:
    """Scaling with threads."""
    source, rows = scene(MINIBROT), []
    for count in sorted({min(2**i, os.cpu_count()) for i in range(12)}):
        wall = run(PLUNGE, "still", source, "--size", "3840x2160", "--threads", count, "-o", "look.png").wall
        rows.append([count, wall, f"{rows[0][1] / wall if rows else 1:.2f}×"])
    table("A 4K still of the minibrot", ["Threads", "Seconds", "Speed"], rows)


def memory(_: Peers) -> None:
    """Peak memory at 1920x1080, for a zoom and one ten times as long."""
    rows = []
    for seconds in (6, 60):
        zoom = scene(WHOLE_SET, dict(time=seconds, center=["0", "1"], radius=1.5 / 2**seconds), video={"fps": 15})
        rows.append([seconds, round(render(zoom)["peak_memory"] / 2**20)])
    table("Memory at 1920x1080", ["Octaves", "Peak MiB"], rows)


def depth(_: Peers) -> None:
    """The Eye of the Universe as a still and as a video, and a whole zoom to 2e-1000."""
    jobs = {
        "The Eye, a 1920x1080 still": ["still", scene(EYE), "-o", "eye.png"],
        "Its last ten octaves, 640x360, 301 frames": [
            "render", scene(EYE | dict(time=0, radius="6.023e-1089"), dict(time=10, radius=EYE["radius"]),
                            video={"size": "640x360", "fps": 30}), "-o", "eye.mp4"]}
    for octaves, radius in ((332, "2e-100"), (3322, "2e-1000")):
        zoom = scene(WHOLE_SET, dict(time=octaves // 3, center=center_of("e1000"), radius=radius),
                     video={"size": "320x180", "fps": 12})
        jobs[f"From the whole set to {radius}, 320x180, all automatic"] = ["render", zoom, "-o", f"{octaves}.mp4"]
    usages = {name: run(PLUNGE, *job) for name, job in jobs.items()}
    table("Depth", ["Job", "Seconds", "Peak MiB"], [[job, use.wall, round(use.memory)] for job, use in usages.items()])
    if folder := os.environ.get("BENCH_KEEP"):
        subprocess.run(["cp", "eye.png", "eye.mp4", "3322.mp4", folder], cwd=SCRATCH, check=True)


def pictures(_: Peers) -> None:
    """A still of one gigapixel, and two Nebulabrots at 1920x1080."""
    def nebulabrot(center: list[str], radius: float, dwells: list[int]) -> list[object]:
        return [scene(dict(center=center, radius=radius), fractal=dict(type="nebulabrot", dwells=dwells))]

    jobs = {"Seahorse Valley, 40000x25000": [scene(dict(center=center_of("seahorse"), radius=5e-5)), "--size",
                                             "40000x25000"],
            "Nebulabrot, 0.25 wide, dwells to 5,000": nebulabrot(["-1.15", "0"], 0.07, [50, 500, 5000]),
            "Nebulabrot, 0.005 wide, dwells to 50,000": nebulabrot(["-1.25275", "-0.343"], 0.0014, [500, 5000, 50000])}
    folder = Path(os.environ.get("BENCH_KEEP", SCRATCH)).resolve()
    usages = [run(PLUNGE, "still", *job, "-o", folder / f"picture-{i}.png") for i, job in enumerate(jobs.values())]
    table("Pictures", ["Still", "Seconds", "Peak MiB"],
          [[job, use.wall, round(use.memory)] for job, use in zip(jobs, usages)])


def dwell(_: Peers) -> None:
    """How much of a frame the automatic dwell leaves black."""
    rows = []
    for name, center, radius in [("minibrot", SEAHORSE, "3e-32"), ("Flake", center_of("flake"), "7.8e-158"),
                                 ("needle", ["-1.674409674652718", "0.000047165698791"], "1e-14")]:
        zoom = scene(WHOLE_SET, dict(time=60, center=center, radius=radius), video={"fps": 1})
        plan = subprocess.run([PLUNGE, "plan", zoom], check=True, capture_output=True, text=True).stdout
        shares = []
        for row in csv.DictReader(plan.splitlines()):
            view = dict(center=[row["re"], row["im"]], radius=row["radius"], dwell=10 * int(row["dwell"]))
            run(PLUNGE, "still", scene(view), "--size", "192x108", "-o", "counts.npy")
            counts = np.load(SCRATCH / "counts.npy")
            shares.append(np.mean(np.isfinite(counts) & (counts >= int(row["dwell"]) - 2)))
        rows.append([name, len(shares), f"{max(shares):.2%}"])
    table("Pixels that escape only at ten times the automatic dwell", ["Zoom", "Frames", "Worst frame"], rows)


def resume(_: Peers) -> None:
    """What being resumable costs: segments, checksums, syncs and the join, over one stream into FFmpeg."""
    zoom = deep_zoom(octaves=20, preset="medium")
    ours = run(PLUNGE, "render", zoom, "-o", "out.mp4")
    piped = run("bash", "-c", 'set -o pipefail; "$0" render "$1" -o - | ffmpeg -y -i - -c:v libx264 -preset medium '
                "-crf 18 piped.mp4", PLUNGE, zoom)
    sizes = [(SCRATCH / name).stat().st_size for name in ("out.mp4", "piped.mp4")]
    table("Resumable over unbroken", ["CPU time", "Wall time", "File size"],
          [[f"{ratio:.3f}×" for ratio in (ours.cpu / piped.cpu, ours.wall / piped.wall, sizes[0] / sizes[1])]])


def shards(_: Peers) -> None:
    """Sixteen shards of the Flake's 522 octaves, one after another, against the whole."""
    zoom = scene(WHOLE_SET, dict(time=522, center=center_of("flake"), radius="7.8e-158"),
                 video={"size": "320x180", "fps": 10})
    whole = run(PLUNGE, "render", zoom, "-o", "whole.mp4").cpu
    parts = [run(PLUNGE, "render", zoom, "-o", "parts.mp4", "--shard", f"{i}/16").cpu for i in range(16)]
    merge = run(PLUNGE, "merge", zoom, "-o", "parts.mp4").cpu
    whole = mean([whole, run(PLUNGE, "render", zoom, "-o", "whole.mp4").cpu])  # A shared machine's speed drifts.
    table("Shards", ["Whole, CPU seconds", "Shards and merge over whole", "Slowest over mean"],
          [[whole, f"{math.fsum([*parts, merge]) / whole:.2f}×", f"{max(parts) / mean(parts):.2f}×"]])


def estimate(_: Peers) -> None:
    """What `check --estimate` predicts for some examples at 640x360, and what their renders take."""
    rows = []
    for name in "seahorse", "minibrot", "burning-ship", "julia", "tour":
        settings = yaml.load((ROOT / f"scenes/{name}.yaml").read_text(), yaml.BaseLoader)
        source = scene(*settings.pop("keyframes"), **settings | {"video": {"size": "640x360", "fps": 24}})
        text = subprocess.check_output([PLUNGE, "check", source, "--estimate", "--quiet"], text=True)
        parts = re.findall(r"([\d.]+)([hms])", re.search("render time: about (.*) on", text)[1])
        predicted = sum(float(number) * dict(h=3600, m=60, s=1)[unit] for number, unit in parts)
        taken = render(source)["wall_seconds"]
        rows.append([name, predicted, taken, f"{predicted / taken:.2f}×"])
    table("Estimates", ["Scene", "Predicted seconds", "Taken", "Ratio"], rows)


def live(_: Peers) -> None:
    """`plunge live` at 640x360 and 30 frames a second on two cores, for ten minutes or BENCH_LIVE_SECONDS."""
    seconds = float(os.environ.get("BENCH_LIVE_SECONDS", 600))
    fps, frame_bytes = 30, len("FRAME\n") + 640 * 360 * 3 // 2
    command = [PLUNGE, "live", "-q", "--seed", 1, "--size", "640x360", "--fps", fps, "--duration", seconds, "-o", "-",
               "--stats", "stats.json"]
    cores, arrivals, resident = sorted(os.sched_getaffinity(0))[:2], [], []
    with subprocess.Popen(list(map(str, command)), cwd=SCRATCH, stdout=subprocess.PIPE,
                          preexec_fn=lambda: os.sched_setaffinity(0, cores)) as process:
        process.stdout.readline()
        while process.stdout.read(frame_bytes):
            arrivals.append(time.monotonic())
            if len(arrivals) % fps == 1:
                pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
                resident.append(pages * os.sysconf("SC_PAGE_SIZE") >> 20)
    if process.returncode != 0:
        raise SystemExit("plunge live failed")
    # As a player would see it, which starts 0.3 s after the first frame and waits for any that is late.
    late, due = 0, arrivals[0] + 0.3
    for arrival in arrivals:
        late += arrival > due
        due = max(due, arrival) + 1 / fps
    stats = json.loads((SCRATCH / "stats.json").read_text())
    table("Live", ["Frames", "Late", "Repeated", "Dives", "Mean sharpness", "Least", "Pace", "CPU ms a frame",
                   "Peak MiB in each fifth"],
          [[len(arrivals), late, *(stats[key] for key in (
              "repeated_frames", "dives", "mean_sharpness", "least_sharpness", "mean_pace")),
            1000 * stats["cpu_seconds"] / len(arrivals),
            ", ".join(str(max(fifth, default="")) for fifth in np.array_split(resident, 5))]])


def main() -> None:
    sections = {section.__name__: section for section in (
        stills, pixels, hybrids, periods, edges, digits, kernel, opencl, videos, presets, looks, grade, reuse, threads,
        memory, depth, pictures, dwell, composing, music, resume, shards, live, estimate)}
    parser = argparse.ArgumentParser(
        "scripts/bench", description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="sections:\n" + "\n".join(f"  {name:9}{section.__doc__}" for name, section in sections.items())
        + "\n\nWith BENCH_KEEP=FOLDER, the sections depth and pictures leave theirs there.")
    parser.add_argument("sections", nargs="*", metavar="SECTION", help="all of them by default")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=TEMPLATE",
                        help="a one-thread command; takes {re} {im} {radius} or {zoom} {dwell} {width} {height}")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - sections.keys():
        parser.error(f"no section {unknown.pop()}; there are {', '.join(sections)}")
    if not all("=" in peer for peer in arguments.peer):
        parser.error("--peer takes NAME=TEMPLATE")
    for name in arguments.sections or sections:
        sections[name](dict(peer.split("=", 1) for peer in arguments.peer))


if __name__ == "__main__":
    main()
