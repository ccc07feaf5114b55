"""Threads, signals, processes, and the packages that it must do without."""

import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import svgplay
from svgplay.__main__ import expand_wildcards

NOISE = '<feTurbulence baseFrequency=".9" numOctaves="8"/><feBlend in2="SourceGraphic"/>'
RECT = '<rect width="3000" height="3000" filter="url(#f)"/>'

#: One frame of this takes minutes.
SLOW = f'<svg width="3000" height="3000"><filter id="f">{NOISE}</filter>{RECT * 500}</svg>'

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="it needs signals or fork")


def test_threads_share_a_document(slide):
    document = svgplay.open(slide)
    times = [number / 20 for number in range(40)]

    with ThreadPoolExecutor(4) as pool:
        frames = list(pool.map(document.render, times))

    assert [frame.tobytes() for frame in frames] == [document.render(t).tobytes() for t in times]


def test_other_threads_run_while_it_draws_until_its_timeout():
    document = svgplay.loads(SLOW)
    ticks = []
    done = threading.Event()

    def tick():
        while not done.wait(0.001):
            ticks.append(None)

    threading.Thread(target=tick).start()
    with pytest.raises(TimeoutError):
        document.render(timeout=1)
    done.set()

    assert len(ticks) > 50


@posix_only
@pytest.mark.parametrize("call", ["loads(slow).render()", "open(path).save(out, duration='1h')"])
def test_ctrl_c_interrupts_and_leaves_no_file(slide, tmp_path, call):
    script = f"""
import os, signal, sys, threading, svgplay
path, out, slow = sys.argv[1:]
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
svgplay.{call}"""
    arguments = [slide, tmp_path / "out.webp", SLOW]

    run = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, timeout=30
    )

    assert run.returncode == -signal.SIGINT and b"KeyboardInterrupt" in run.stderr
    assert list(tmp_path.iterdir()) == [slide]


def test_progress_is_reported_and_can_cancel(slide, tmp_path):
    document = svgplay.open(slide)
    calls = []
    document.save(tmp_path / "a.gif", progress=lambda *call: calls.append(call))
    assert calls[-1] == (50, 50)

    with pytest.raises(ZeroDivisionError):
        document.save(tmp_path / "b.webp", duration="1h", progress=lambda done, total: 1 / 0)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.gif", "slide.svg"]


def convert(path):
    document = svgplay.open(path)
    for name in ("a.gif", "a.webp", "a.apng", "%d.png"):
        document.save(path.parent / name, width=1200, fps=5)
    assert not svgplay.diff(document, document)
    return document.render(1, width=3000).size


@posix_only
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_it_works_in_a_fork_of_a_process_that_has_used_it(slide):
    convert(slide)

    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(convert, [slide]).get(60) == (3000, 1500)


def test_it_needs_neither_numpy_nor_pillow(slide, tmp_path):
    script = """
import sys
sys.modules.update(numpy=None, PIL=None, typing_extensions=None, pytest=None)
import svgplay
frame = svgplay.open(sys.argv[1]).render()
frame.save(sys.argv[2])
frame.to_pil()"""

    command = [sys.executable, "-c", script, slide, tmp_path / "a.png"]
    run = subprocess.run(command, capture_output=True, text=True)

    assert (tmp_path / "a.png").exists() and "needs Pillow" in run.stderr


def test_the_program_gives_its_status(tmp_path):
    for arguments, status in (
        (["--version"], 0),
        (["inspect", tmp_path / "no.svg"], 1),
        (["-x"], 2),
    ):
        run = subprocess.run([sys.executable, "-m", "svgplay", *arguments], capture_output=True)
        assert run.returncode == status


def test_the_fixture_keeps_the_snapshots_of_check(slide, pytester):
    pytester.makepyfile(f"def test_slide(svg_snapshot): svg_snapshot({str(slide)!r})")

    pytester.runpytest().assert_outcomes(failed=1)
    pytester.runpytest("--svgplay-bless").assert_outcomes(passed=1)
    pytester.runpytest().assert_outcomes(passed=1)
    subprocess.run([sys.executable, "-m", "svgplay", "check", slide.parent], check=True)

    slide.write_text(slide.read_text().replace("indefinite", "1"))
    pytester.runpytest().stdout.fnmatch_lines(["*loop of 2 s became a single run*"])


def test_it_can_be_imported_on_a_thread_that_then_ends():
    script = """
import threading

def draw():
    import svgplay
    svgplay.loads('<svg width="90" height="90"><circle r="50"/></svg>').render(0)

for _ in range(20):
    thread = threading.Thread(target=draw)
    thread.start()
    thread.join()
draw()
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_wildcards_are_expanded_as_a_shell_would(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ["b[1].svg", "a.svg"]:
        (tmp_path / name).touch()

    expanded = expand_wildcards(["*.svg", "b[1].sv?", "*.png", "{name}.gif"])

    assert expanded == ["a.svg", "b[1].svg", "b[1].svg", "*.png", "{name}.gif"]
