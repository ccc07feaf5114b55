#!/usr/bin/env python3
"""Compares what a frame on the screen costs in svgplay's window and in Chromium's.

docs/performance.md gives the method, and says how to run it.
"""

from __future__ import annotations

import argparse
import contextlib
import os
import select
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import Xlib.display
import Xlib.ext.damage

WIDTH, HEIGHT = 1920, 1080
SETTLING_SECONDS = 4
MEASURED_SECONDS = 5

# One frame may be drawn in many parts. A pause this long comes only between two frames.
PAUSE_SECONDS = 0.004

# As an image, the document is scaled to fit, as svgplay scales it.
PAGE = """<!doctype html><title>playing</title><body style="margin: 0; overflow: hidden">
<img src="{url}" style="width: 100vw; height: 100vh; object-fit: contain">"""


class Screen(NamedTuple):
    name: str
    server: int


class Cost(NamedTuple):
    frames_a_second: float
    milliseconds_a_frame: float

    def __str__(self) -> str:
        return f"{self.milliseconds_a_frame:.1f} ms at {self.frames_a_second:.0f} a second"


@contextlib.contextmanager
def running(command: list[str], display: str = "") -> Iterator[subprocess.Popen[bytes]]:
    """Runs a program in a process group of its own, and ends all of that afterwards."""
    process = subprocess.Popen(
        command,
        env={**os.environ, "DISPLAY": display, "WAYLAND_DISPLAY": ""},
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGTERM)
        process.wait()


def processor_seconds(groups: set[int]) -> float:
    ticks = 0
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            # These follow the name of the program, which may hold spaces. See proc_pid_stat(5).
            fields = path.read_text().rpartition(")")[2].split()
            if int(fields[2]) in groups:
                ticks += int(fields[11]) + int(fields[12])
    return ticks / os.sysconf("SC_CLK_TCK")


def count_frames(screen: Screen) -> int:
    connection = Xlib.display.Display(screen.name)
    connection.damage_query_version()
    connection.screen().root.damage_create(Xlib.ext.damage.DamageReportRawRectangles)
    connection.sync()

    end = time.monotonic() + MEASURED_SECONDS
    moments = [0.0]
    while (left := end - time.monotonic()) > 0:
        if connection.pending_events():
            connection.next_event()
            moments.append(time.monotonic())
        else:
            select.select([connection], [], [], left)

    connection.close()
    return sum(later - earlier > PAUSE_SECONDS for earlier, later in zip(moments, moments[1:]))


def measure(command: list[str], title: str, screen: Screen) -> Cost:
    with running(command, screen.name) as player:
        find = ["xdotool", "search", "--sync", "--onlyvisible", "--name", title]
        fill = ["windowmove", "0", "0", "windowsize", str(WIDTH), str(HEIGHT)]
        environment = {**os.environ, "DISPLAY": screen.name}
        subprocess.run([*find, *fill], env=environment, check=True, timeout=60)
        time.sleep(SETTLING_SECONDS)

        groups = {player.pid, screen.server}
        before = processor_seconds(groups)
        frames = count_frames(screen)
        seconds = processor_seconds(groups) - before

    return Cost(frames / MEASURED_SECONDS, 1000 * seconds / frames)


def measure_chromium(file: Path, screen: Screen) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        page.write_text(PAGE.format(url=file.resolve().as_uri()))

        command = [os.environ.get("CHROMIUM", "chromium"), f"--user-data-dir={folder}/profile"]
        command += ["--kiosk", "--disable-gpu", "--no-first-run", "--test-type"]
        command += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        if os.geteuid() == 0:
            # Chromium will not start as root with its sandbox.
            command.append("--no-sandbox")

        cost = measure([*command, page.as_uri()], "^playing", screen)
        # Its helpers write to the profile on their way out.
        time.sleep(1)
        return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("svgplay", help="the program")
    parser.add_argument("files", nargs="+", type=Path, help="documents that loop")
    arguments = parser.parse_args()

    ratios = []
    xvfb = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp"]
    with running([*xvfb, "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]) as server:
        assert server.stdout is not None
        screen = Screen(f":{int(server.stdout.readline())}", server.pid)

        for file in arguments.files:
            theirs = measure_chromium(file, screen)
            ours = measure([arguments.svgplay, str(file.resolve())], "svgplay$", screen)
            ratios.append(theirs.milliseconds_a_frame / ours.milliseconds_a_frame)
            print(f"{file.name}: Chromium {theirs}, svgplay {ours}", flush=True)

    print(f"geometric mean: {statistics.geometric_mean(ratios):.1f} times as cheap")


if __name__ == "__main__":
    main()
