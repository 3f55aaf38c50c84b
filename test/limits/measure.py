"""Runs a program under a memory cap, and tabulates what it took."""

import math
import os
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

# The kernel refuses more than this, so a program that runs away fails instead of taking the machine with it.
CAP_MB = 1024
LONGEST_S = 30


@dataclass
class Run:
    status: int
    peak_mb: float
    # Both count from the interrupt, where there was one.
    cpu_s: float
    wall_s: float
    stdout: str
    stderr: str

    def __str__(self) -> str:
        if "out of memory" in self.stderr or "cannot allocate" in self.stderr:
            return f"over the cap of {CAP_MB} MB"
        if self.wall_s >= LONGEST_S:
            return f"stopped after {LONGEST_S} s"
        return f"{self.peak_mb:.0f} MB, {self.wall_s:.2f} s ({self.cpu_s:.2f} CPU)"


def capped(command: list[str]) -> list[str]:
    return ["prlimit", f"--data={CAP_MB << 20}", *command]


def cpu_of_child_s(parent: int) -> float:
    try:
        child = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()[0]
        user, system = Path(f"/proc/{child}/stat").read_text().rpartition(")")[2].split()[11:13]
    except (OSError, IndexError):
        return math.inf  # It has ended.
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def run(command: list[str], interrupt_after_s: float | None = None) -> Run:
    """GNU time stands between, since a child's peak starts from that of whoever forked it."""
    with tempfile.NamedTemporaryFile("r") as usage, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        start, cpu_before_s = time.monotonic(), 0.0
        process = subprocess.Popen(
            ["/usr/bin/time", "-q", "-o", usage.name, "-f", "%M %U %S", *capped(command)],
            stdout=out, stderr=err, start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        if interrupt_after_s is not None:
            time.sleep(interrupt_after_s)
            start, cpu_before_s = time.monotonic(), cpu_of_child_s(process.pid)
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGINT)
        try:
            process.wait(LONGEST_S)
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        wall_s = time.monotonic() - start
        peak_kb, user_s, system_s = (float(word) for word in usage.read().split() or "000")
        out.seek(0)
        err.seek(0)
        return Run(process.returncode, peak_kb / 1024, max(0, user_s + system_s - cpu_before_s), wall_s,
                   out.read(8 << 20).decode(errors="replace"), err.read(1 << 20).decode(errors="replace"))


class Table:
    """Prints Markdown rows as they come, and remembers the targets that were missed."""

    missed: list[str] = []

    def __init__(self, title: str, *columns: str) -> None:
        print(f"\n## {title}\n\n| {' | '.join(columns)} |\n|{'---|' * len(columns)}", flush=True)

    def row(self, name: str, *cells: object, miss: str = "") -> None:
        if miss:
            Table.missed.append(f"{name}: {miss}")
        print(f"| {name} | {' | '.join(str(cell) for cell in cells)} |{' MISSED' if miss else ''}", flush=True)
