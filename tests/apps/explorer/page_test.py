"""Runs the explorer's tests, which are in JavaScript, once their tools are installed."""
import subprocess

from harness import SOURCE

subprocess.run([SOURCE / "scripts/install-node-tools"], check=True)
for name in ("guards", "browser"):
    subprocess.run(["node", SOURCE / f"tests/apps/explorer/{name}_test.js"], check=True)
