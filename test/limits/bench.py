"""Measures apscout at and beyond its limits, beside the last release.

    bench.py PROGRAM RELEASE [SECTION]...

RELEASE may be "-" to leave it out. The exit status is 1 if a target for memory is
missed. Times are only shown, since they depend on the machine. The variable ONLY
may hold a regular expression, which picks cases by name.
"""

import http.server
import json
import os
import re
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import chdir, contextmanager
from pathlib import Path
from typing import TypeVar

import daemon
import inputs
from measure import Run, Table, run

REFUSAL_MB = 150
REPLY_MB = 20
DAEMON_MB = 48
BAD_INPUT = 2

Case = TypeVar("Case")

program, release = (path if path == "-" else str(Path(path).resolve()) for path in sys.argv[1:3])


def picked(cases: Mapping[str, Case], kind: str) -> Iterator[tuple[str, Case]]:
    named = ((f"{kind}{name}", case) for name, case in cases.items())
    return ((name, case) for name, case in named if re.search(os.environ.get("ONLY", ""), name))


def both(*arguments: str, interrupt_after_s: float | None = None) -> tuple[Run, Run | str]:
    return run([program, *arguments], interrupt_after_s), release if release == "-" else run([release, *arguments], interrupt_after_s)


def write(name: str, content: str | bytes) -> str:
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


# These are within every limit, and their fault shows only once they have been read whole. They have no target.
AS_COSTLY_AS_OPENING = (
    "Site, 15 MB: materials", "Site, 4 MB: hardware", "Site, 15 MB: hardware", "Survey: a million rows of an unknown AP", "Model: 63 MB of readings")


def refusals() -> None:
    table = Table(f"Refusals, within {REFUSAL_MB} MB", "Input", "Now", "Release", "Cause")

    def refuse(name: str, *arguments: str) -> None:
        now, before = both(*arguments)
        miss = "it was not refused" if now.status != BAD_INPUT else f"{now.peak_mb:.0f} MB" if now.peak_mb > REFUSAL_MB else ""
        if name in AS_COSTLY_AS_OPENING and now.status == BAD_INPUT:
            name, miss = f"{name} (no target: it is read whole)", ""
        table.row(name, now, before, now.stderr.strip().split("\n")[-1].removeprefix("apscout: ")[:70], miss=miss)

    for megabytes in 4, 15:
        for name, site in picked(inputs.SITES, f"Site, {megabytes} MB: "):
            refuse(name, "plan", write("site.yaml", site(megabytes * inputs.MB)))
    room = write("room.yaml", inputs.ROOM)
    for name, survey in picked(inputs.SURVEYS, "Survey: "):
        refuse(name, "calibrate", room, "--survey", write("survey.csv", survey()), "--out", "model.json")
    for name, survey in picked(dict(list(inputs.SURVEYS.items())[:2]), "Points: "):
        refuse(name, "predict", room, "--points", write("points.csv", survey()))
    for name, traffic in picked(inputs.TRAFFIC, "Traffic: "):
        write("traffic.csv", traffic())
        refuse(name, "plan", write("site.yaml", inputs.ROOM + "floors: [{traffic: traffic.csv}]"))
    for name, model in picked(inputs.MODELS, "Model: "):
        refuse(name, "plan", room, "--model", write("model.json", model()))
    for name, config in picked(inputs.CONFIGS, "Config: "):
        refuse(name, "agent", "--config", write("config" + Path(name).suffix, config()), "--listen", "none")


@contextmanager
def answering(body: str) -> Iterator[str]:
    """Serves one reply to every request, on loopback."""
    data = body.encode()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(200)
            self.send_header("Content-Length", str(len(data)))
            self.end_headers()
            self.wfile.write(data)

        do_POST = do_GET

        def log_message(self, *_: object) -> None:
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.01}).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def replies() -> None:
    table = Table(f"Replies, within {REPLY_MB} MB above an empty one", "Reply", "Now", "Above", "Release")
    room = write("room.yaml", inputs.ROOM)
    for source, flag, shapes in ("Peer", "--agent", inputs.PEERS), ("Prometheus", "--prometheus", inputs.PROMETHEUS):
        idle_mb = 0.0
        for name, reply in (f"{source}: empty", lambda: "{}"), *picked(shapes, f"{source}: "):
            with answering(reply()) as url:
                now, before = both("calibrate", room, flag, url, "--out", "model.json")
            idle_mb = idle_mb or now.peak_mb
            above_mb = now.peak_mb - idle_mb
            table.row(name, now, f"{above_mb:.0f} MB", before, miss=f"{above_mb:.0f} MB" if above_mb > REPLY_MB or not now.peak_mb else "")


def neighbours() -> None:
    table = Table("Choosing channels", "Neighbours", "checkup", "plan", "Release's plan")
    room = write("room.yaml", inputs.ROOM.replace("5]}", "5], radios: [{bssids: ['02:00:00:00:00:01']}]}"))
    for count in 0, 2000, 4000, 8000, 16_000:
        with answering(inputs.crowd(count)) as url:
            table.row(str(count), run([program, "checkup", "--agent", url]), *both("plan", room, "--agent", url))


def requests() -> None:
    table = Table(f"The daemon, within {DAEMON_MB} MB", "Requests", "Now", "Release")
    for name, load in picked(daemon.LOADS, ""):
        now = daemon.measure(program, load)
        miss = f"{now.peak_mb:.0f} MB" if now.peak_mb > DAEMON_MB else "a request failed" if now.failed else ""
        table.row(name, now, release if release == "-" else daemon.measure(release, load), miss=miss)


def deadlines() -> None:
    table = Table("Time limits and Ctrl-C", "Command", "Now", "Release")
    survey, page = write("walk.csv", inputs.walk(30_000)), ("--report", "report.html")
    sites = {"200 walls": inputs.office(200), "20,000 walls of rooms": inputs.campus(20_000),
             "20,000 strewn walls": inputs.office(20_000), "1,000 obstacles": inputs.office(0, 1000)}
    for name, content in picked(sites, ""):
        site = write("site.json", json.dumps(content))
        for limit in "1s", "4s":
            table.row(f"{name}: plan in {limit}", *both("plan", site, "--time-limit", limit, *page))
            timed = both("plan", site, "--time-limit", limit, "--survey", survey, "--json", *page)
            table.row(f"{name}: plan in {limit} from 30,000 rows", *(f"{r}{advice(r)}" for r in timed))
        commands = {
            "plan": ("plan", site, *page), "plan from the rows": ("plan", site, "--survey", survey, *page),
            "calibrate": ("calibrate", site, "--survey", survey, "--out", "model.json"), "predict": ("predict", site, "--points", survey),
        }
        for label, command in commands.items():
            runs = [both(*command, interrupt_after_s=after_s) for after_s in (0.1, 0.5, 1.5, 4)]
            table.row(f"{name}: {label}, the slowest of four Ctrl-C", *(max(side, key=lambda r: getattr(r, "wall_s", 0)) for side in zip(*runs)))


def advice(timed: Run | str) -> str:
    if isinstance(timed, str) or timed.status != 0:
        return ""
    report = json.loads(timed.stdout)
    links = f"{report['calibration']['links']} links" if report["calibrated"] else "uncalibrated"
    return f"; {links}, {report['front'][0]['coverage']:.0%} covered now"


SECTIONS: dict[str, Callable[[], None]] = {
    "refusals": refusals, "replies": replies, "neighbours": neighbours, "requests": requests, "deadlines": deadlines,
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for section in sys.argv[3:] or SECTIONS:
            SECTIONS[section]()
    sys.exit("\nMissed:\n" + "\n".join(Table.missed) if Table.missed else 0)
