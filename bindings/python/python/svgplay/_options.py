"""The keyword arguments, which are the command line's options, and their way to the native half."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypedDict, Union

from ._errors import ArgumentError

StrPath = Union[str, PathLike[str]]

#: Seconds, or text such as "250ms", "01:30" or "50%".
Time = Union[float, str, timedelta]

#: Such as (1.5, "click#start"), or "1.5s:click#start".
TimedEvent = Union[tuple[Time, str], str]

#: Such as {"name": "Ada"}, or the command line's "name=Ada", or several of those.
Values = Union[Mapping[str, object], str, Sequence[str]]

#: How the event that sets each kind of value begins.
_VALUE_PREFIXES = {"text": "text#", "set": "set#", "var": "var:"}

_FILM_SHUTTER_DEGREES = 180.0
_BYTE_UNITS = {"": 1, "k": 10**3, "m": 10**6, "g": 10**9, "ki": 2**10, "mi": 2**20, "gi": 2**30}


class LoadOptions(TypedDict, total=False):
    color: str
    color_scheme: Literal["light", "dark"]
    #: A file, CSS text, or several of either.
    stylesheet: StrPath | Sequence[StrPath]
    reduced_motion: bool
    lang: str
    select: str
    text: Values
    #: Its keys are such as "bar:width", or it has a mapping for each id.
    set: Values
    var: Values
    font_dir: StrPath | Sequence[StrPath]
    system_fonts: bool
    resources: StrPath
    timeout: float


class DrawOptions(LoadOptions, total=False):
    width: int
    height: int
    scale: float
    background: str
    crop: tuple[float, float, float, float]
    trim: bool
    padding: int
    renderer: Literal["fast", "resvg"]
    events: Sequence[TimedEvent]


class SequenceOptions(DrawOptions, total=False):
    time: Time | Sequence[Time]
    start: Time
    duration: Time
    frames: range
    speed: float
    bounce: bool
    #: Whether to have the lead-in before the loop. By default the clip decides.
    intro: bool
    poster: bool


class ExportOptions(SequenceOptions, total=False):
    fps: float
    format: str
    hold: Time
    seamless: bool
    #: The shutter's angle in degrees, or True for 180.
    motion_blur: float | bool
    sheet: Literal["sprite", "contact"]
    columns: int
    loops: int
    quality: int
    dither: bool
    lossy: int
    matte: str
    #: A number, or text such as "256kB".
    max_bytes: int | str
    threads: int


class ConvertOptions(DrawOptions, total=False):
    format: Literal["svg", "json", "lottie"]
    #: How far a fitted motion may stray, in pixels.
    tolerance: float
    start: Time
    duration: Time
    #: Whether it is an error if anything would become pictures or be lost.
    strict: bool


def given(options: Mapping[str, Any], kind: type) -> dict[str, Any]:
    """The options that are not `None`. All must be of a kind above."""
    for name in options:
        if name not in kind.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}")

    chosen = {name: value for name, value in options.items() if value is not None}
    # These are copied, since a caller may well change one dictionary from card to card.
    for name in _VALUE_PREFIXES.keys() & chosen.keys():
        chosen[name] = _assignments(chosen[name])
    return chosen


def on_top_of(lower: Mapping[str, Any], upper: Mapping[str, Any]) -> dict[str, Any]:
    """Both sets of options. Values from outside add up, and any other option is replaced."""
    merged = {**lower, **upper}
    for name in _VALUE_PREFIXES.keys() & lower.keys() & upper.keys():
        merged[name] = lower[name] + upper[name]
    return merged


def load_arguments(options: Mapping[str, Any]) -> dict[str, Any]:
    stylesheets = []
    for sheet in _several(options.get("stylesheet")):
        stylesheets.append(sheet if _is_css(sheet) else Path(sheet).read_text("utf-8-sig"))

    values = []
    for name, prefix in _VALUE_PREFIXES.items():
        values += [prefix + assignment for assignment in options.get(name, [])]

    resources = options.get("resources")
    return {
        "color": options.get("color"),
        "color_scheme": options.get("color_scheme", "light"),
        "stylesheets": stylesheets,
        "reduced_motion": bool(options.get("reduced_motion")),
        "lang": options.get("lang"),
        "select": options.get("select"),
        "values": values,
        "font_dirs": [_folder(folder) for folder in _several(options.get("font_dir"))],
        "system_fonts": bool(options.get("system_fonts", True)),
        "resources": None if resources is None else _folder(resources),
    }


def draw_arguments(options: Mapping[str, Any]) -> dict[str, Any]:
    _check_counts(options, width=2**32, height=2**32, padding=2**32)
    return {
        "width": options.get("width"),
        "height": options.get("height"),
        "scale": options.get("scale", 1.0),
        "background": options.get("background"),
        "crop": options.get("crop"),
        "trim": bool(options.get("trim")),
        "padding": options.get("padding", 0),
        "renderer": options.get("renderer", "fast"),
        "events": [_event(event) for event in _several(options.get("events"))],
    }


def export_arguments(options: Mapping[str, Any]) -> dict[str, Any]:
    _check_counts(options, columns=2**32, loops=2**16, quality=101, lossy=256, threads=1025)
    frames = options.get("frames")
    if frames is not None and (frames.step != 1 or not 0 <= frames.start < frames.stop):
        raise ArgumentError("frames must be a range such as range(100, 200)")

    arguments = {
        "times": [time_argument(time) for time in _several(options.get("time"))],
        "frames": None if frames is None else (frames.start, frames.stop),
        "speed": options.get("speed", 1.0),
        "bounce": bool(options.get("bounce")),
        "seamless": bool(options.get("seamless")),
        "poster": bool(options.get("poster")),
        "motion_blur": _shutter_angle(options.get("motion_blur", False)),
        "loops": options.get("loops", 0),
        "dither": bool(options.get("dither")),
        "lossy": options.get("lossy", 0),
        "max_bytes": _byte_count(options["max_bytes"]) if "max_bytes" in options else None,
    }
    for name in ("start", "duration", "hold"):
        arguments[name] = time_argument(options[name]) if name in options else None
    for name in ("format", "fps", "sheet", "columns", "quality", "matte", "threads", "intro"):
        arguments[name] = options.get(name)
    return arguments


def convert_arguments(options: Mapping[str, Any], path: StrPath | None) -> dict[str, Any]:
    arguments = {
        "path": path,
        "protected": stylesheet_files(options),
        "format": options.get("format"),
        "tolerance": options.get("tolerance"),
        "strict": bool(options.get("strict")),
    }
    for name in ("start", "duration"):
        arguments[name] = time_argument(options[name]) if name in options else None
    return arguments


def timeout_argument(options: Mapping[str, Any]) -> float | None:
    timeout: float | None = options.get("timeout")
    if timeout is not None and not timeout > 0:
        raise ArgumentError("timeout must be more than 0")
    return timeout


def time_argument(time: Time) -> float | str:
    if isinstance(time, timedelta):
        return time.total_seconds()
    if not isinstance(time, (str, Real)):
        raise TypeError(f"a time is seconds, a timedelta or text such as '50%', not {time!r}")
    return time


def stylesheet_files(options: Mapping[str, Any]) -> list[StrPath]:
    return [sheet for sheet in _several(options.get("stylesheet")) if not _is_css(sheet)]


def _assignments(values: Values) -> list[str]:
    """As the command line writes them."""
    if not isinstance(values, Mapping):
        return _several(values)

    assignments = []
    for key, value in values.items():
        if "=" in key:
            raise ArgumentError(f"{key!r} cannot be an id or a name, since it has an '='")
        if isinstance(value, Mapping):
            assignments += [f"{key}:{inner}" for inner in _assignments(value)]
        else:
            assignments.append(f"{key}={'' if value is None else value}")
    return assignments


def _is_css(sheet: StrPath) -> bool:
    return isinstance(sheet, str) and "{" in sheet


def _several(value: Any) -> list[Any]:
    if value is None:
        return []
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _folder(path: StrPath) -> Path:
    if not Path(path).is_dir():
        raise ArgumentError(f"{str(path)!r} is not a folder")
    return Path(path).absolute()


def _check_counts(options: Mapping[str, Any], **limits: int) -> None:
    for name, limit in limits.items():
        if not 0 <= options.get(name, 0) < limit:
            raise ArgumentError(f"{name} cannot be {options[name]}")


def _event(event: TimedEvent) -> tuple[float | str, str]:
    if not isinstance(event, str):
        time, what = event
        return time_argument(time), what

    parts = re.split(":(?=[a-z])", event, maxsplit=1)
    if len(parts) != 2:
        raise ArgumentError(f"{event!r} is not an event such as '1.5s:click#start'")
    return parts[0], parts[1]


def _shutter_angle(blur: float | bool) -> float | None:
    if isinstance(blur, bool):
        return _FILM_SHUTTER_DEGREES if blur else None
    return blur


def _byte_count(size: int | str) -> int:
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?((?:[kmg]i?)?)b?", str(size).strip().lower())
    if match is None:
        raise ArgumentError(f"max_bytes must be like 5000, '256kB' or '64KiB', not {size!r}")
    return round(float(match[1]) * _BYTE_UNITS[match[2]])
