"""Loads an agent on loopback with requests that are within its limits, and reads its peak memory."""

import collections
import http.client
import json
import re
import socket
import struct
import subprocess
import tempfile
import time
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import inputs
from measure import capped

SITE_BYTES, IMPORT_BYTES, PICTURE_PX = 512 << 10, 8 << 20, 2000

# A route such as "GET /", and its body.
Request = tuple[str, bytes]


def compact(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


class Agent:
    def __init__(self, port: int) -> None:
        self.port = port
        self.statuses: collections.Counter[int] = collections.Counter()
        self.stalled: list[socket.socket] = []

    def ask(self, route: str, body: bytes = b"") -> bytes:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(*route.split(), body or None)
            reply = connection.getresponse()
            data = reply.read()
            self.statuses[reply.status] += 1
            return data
        except (OSError, http.client.HTTPException):
            self.statuses[0] += 1
            return b"{}"
        finally:
            connection.close()

    def at_once(self, requests: list[Request]) -> None:
        with ThreadPoolExecutor(len(requests)) as clients:
            list(clients.map(lambda request: self.ask(*request), requests))

    def stall(self, route: str, promised: int, sent: int) -> None:
        """Sends a part of a body, or all of it, and reads nothing."""
        client = socket.socket()
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        client.connect(("127.0.0.1", self.port))
        client.sendall(f"{route} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {promised}\r\n\r\n".encode() + b" " * sent)
        self.stalled.append(client)

    def site(self) -> dict[str, object]:
        reply: dict[str, object] = json.loads(self.ask("GET /web/site"))
        return reply

    def save(self, name: str) -> Request:
        site = self.site()
        document = site.get("document") or {}
        assert isinstance(document, dict)
        return "PUT /web/site", compact({"revision": site.get("revision"), "document": {**document, "name": name}})

    def preview(self) -> Request:
        return "POST /web/preview", compact({"document": self.site().get("document"), "floor": "floor 1", "area": [[0, 0], [100, 100]]})


def picture(seed: int = 0, padding: int = 0) -> bytes:
    """A grid of walls as a PNG of the largest size, with 16 bits for each of four channels."""
    def chunk(kind: bytes, data: bytes) -> bytes:
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    black, white = b"\0" * 6 + b"\xff" * 2, b"\xff" * 8
    wall, rooms = b"\0" + black * PICTURE_PX, b"\0" + (black * 8 + white * 192) * (PICTURE_PX // 200)
    rows = (wall * 8 + rooms * 192) * (PICTURE_PX // 200)
    header = struct.pack(">IIBBBBB", PICTURE_PX, PICTURE_PX, 16, 6, 0, 0, 0)
    note = chunk(b"tEXt", b"seed\0" + str(seed).encode().ljust(padding))
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + note + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")


def drawing() -> bytes:
    line = "0\nLINE\n8\n{}\n10\n{}\n20\n0\n11\n{}\n21\n9000\n"
    walls = "".join(line.format("WALLS", x, x) for x in range(0, 30_000, 3000))
    return inputs.fill(IMPORT_BYTES, "0\nSECTION\n2\nENTITIES\n" + walls, line.format("FURNITURE", 5, 7), "0\nENDSEC\n0\nEOF\n").encode()


def survey() -> Request:
    return "POST /web/walk/file", inputs.walk(11_000).encode()


def trace(agent: Agent) -> Request:
    held = json.loads(agent.ask("POST /web/pictures", picture()))
    return "POST /web/walls", compact({"file": held.get("file"), "metres_per_pixel": 0.02})


def saves(agent: Agent) -> None:
    for name in "ab":
        agent.at_once([agent.save(name)] * 6)


def dense_bodies(agent: Agent) -> None:
    bodies = [inputs.fill(SITE_BYTES, '{"area":[[0,0],[9,9]],"document":{"aps":[', item, "0]}}").encode() for item in ('{"a":0},', "{},", "0,", "[[[[]]]],")]
    agent.at_once([(route, body) for body in bodies for route in ("PUT /web/site", "POST /web/preview", "POST /web/outline?floor=0")] * 2)


def surveys(agent: Agent) -> None:
    agent.at_once([survey(), ("POST /web/walk/file", inputs.fill(SITE_BYTES, inputs.HEADER, "ap0,1,2,-9\n", "").encode())] * 3)
    point = compact({"kind": "typed", "floor": "floor 1", "at": [5, 5], "ap": "ap0", "band": "5", "rssi_dbm": -60})
    agent.at_once([("GET /web/walk", b""), ("POST /web/walk/points", point), ("GET /web/walk.csv", b""), agent.save("walked")] * 6)


def trials(agent: Agent) -> None:
    """The plan is of a small site, so that it comes soon. What is tried on it is the largest."""
    agent.ask("POST /web/plan")
    while not json.loads(agent.ask("GET /web/state"))["plan"]["report"]:
        time.sleep(1)
    document = {**inputs.office(6700, side_m=270), "cell_m": 1}
    report = json.loads(agent.ask("GET /api/v1/reports/latest"))
    trial = {"aps": report["front"][report["recommended"]]["aps"]}
    agent.at_once([("POST /web/try", compact({"document": document, "trial": trial})), ("GET /web/openintent.zip", b"")] * 2)


def stalls(agent: Agent) -> None:
    for _ in range(8):
        agent.stall("POST /web/import", IMPORT_BYTES, 100)
        agent.stall("PUT /web/site", SITE_BYTES, 30_000)
        agent.stall("GET /web/site", 0, 0)
    agent.at_once([agent.preview(), ("GET /metrics", b""), ("POST /web/pictures", picture())])


def everything(agent: Agent) -> None:
    agent.at_once([("POST /web/pictures", picture(seed, 400_000)) for seed in range(14)])
    agent.ask(*survey())
    reads = ["/", "/metrics", "/api/v1/links?history=true", "/api/v1/checkup", "/api/v1/status", "/api/v1/reports/latest/html",
             "/web/state", "/web/site", "/web/walk", "/web/network", "/web/countries", "/web/openintent.zip"]
    preview = agent.preview()
    writes = [agent.save("all"), preview, ("POST /web/outline?floor=0", preview[1]), trace(agent), survey(),
              ("POST /web/import", drawing()), ("POST /web/plan", b"")]
    agent.at_once(([(f"GET {path}", b"") for path in reads] + writes) * 3)


def office_yaml(walls: int) -> str:
    site = inputs.office(walls)
    floors = site.pop("floors")
    assert isinstance(floors, list)
    lines = [f"  - {{material: drywall, points: {wall['points']}}}\n" for wall in floors[0]["walls"]]
    return "".join(f"{key}: {json.dumps(value)}\n" for key, value in site.items()) + "floors:\n- walls:\n" + "".join(lines)


@dataclass
class Load:
    requests: Callable[[Agent], object]
    site: Callable[[], str] = lambda: office_yaml(6700)  # 440 kB


def densest_site() -> str:
    return inputs.fill(SITE_BYTES - 200, inputs.ROOM + "floors:\n- walls:\n", "  - {points: [[0,0],[1,1]]}\n", "")


def aliased_site() -> str:
    return "floors:\n- walls: &all [&w {points: [[0, 0], [1, 1]]}" + ", *w" * 9000 + "]\n" + "- walls: *all\n" * 6


LOADS: dict[str, Load] = {
    "None, with a site of 440 kB": Load(lambda _: None),
    "6 reads of the site": Load(lambda agent: agent.at_once([("GET /web/site", b"")] * 6)),
    "60 reads of the site and its state": Load(lambda agent: agent.at_once([("GET /web/site", b""), ("GET /web/state", b"")] * 30)),
    "12 saves": Load(saves),
    "12 saves of the densest site": Load(saves, densest_site),
    "6 reads of a site that aliases multiply": Load(lambda agent: agent.at_once([("GET /web/site", b"")] * 6), aliased_site),
    "20 previews": Load(lambda agent: agent.at_once([agent.preview()] * 20)),
    "24 bodies of tiny values": Load(dense_bodies),
    "Trials of 73,000 cells": Load(trials, lambda: office_yaml(200)),
    "Surveys and points": Load(surveys),
    "Pictures of 2000 pixels, and their walls": Load(lambda agent: agent.at_once([trace(agent)] * 3)),
    "6 drawings of 8 MB": Load(lambda agent: agent.at_once([("POST /web/layers", drawing()), ("POST /web/import", drawing())] * 3)),
    "3 requests beside 24 stalled clients": Load(stalls),
    "57 of all kinds, with the picture cache full": Load(everything),
}


@dataclass
class Result:
    peak_mb: float
    wall_s: float
    statuses: collections.Counter[int]

    @property
    def failed(self) -> bool:
        return any(status in (0, 408) or status >= 500 for status in self.statuses)

    def __str__(self) -> str:
        answers = ", ".join(f"{count} × {status or 'no answer'}" for status, count in sorted(self.statuses.items()))
        return f"{f'{self.peak_mb:.0f} MB' if self.peak_mb else 'died'}, {self.wall_s:.1f} s; {answers}"


def measure(program: str, load: Load) -> Result:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "site.yaml").write_text(load.site())
        log = Path(folder, "log")
        with log.open("w") as output:
            process = subprocess.Popen(
                capped([program, "agent", "--listen", "127.0.0.1:0", "--data-dir", folder, "--ram-dir", folder, "--scan", "off", "--report-time-limit", "2s"]),
                stdout=output, stderr=output)
        try:
            while not (listening := re.search(r"127\.0\.0\.1:(\d+)", log.read_text())):
                assert process.poll() is None, log.read_text()
                time.sleep(0.05)
            agent, start = Agent(int(listening[1])), time.monotonic()
            load.requests(agent)
            wall_s = time.monotonic() - start
            peak = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            for client in agent.stalled:
                client.close()
            return Result(int(peak[1]) / 1024 if peak else 0, wall_s, agent.statuses)
        finally:
            process.terminate()
            process.wait()
