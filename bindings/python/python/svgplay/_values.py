"""What is learnt of a document. Times are in seconds."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ._errors import SvgWarning


class Loop(NamedTuple):
    """From `start` on, the frame at any time is the frame one `period` later."""

    start: float
    period: float


@dataclass(frozen=True)
class Clip:
    """The stretch of a document that `save` and `frames` take when no time is asked for.

    `seamless` says whether its end runs on into its start with no jump.
    """

    start: float
    duration: float
    seamless: bool


@dataclass(frozen=True)
class Animation:
    """One animation of one attribute.

    `target` is an id, or a path such as `/svg/g[2]`. `intervals` has each begin and end through the
    first loop, with `None` for an end that never comes, and `continues` says whether more follow.
    """

    target: str
    attribute: str
    source: str
    line: int
    intervals: list[tuple[float, float | None]]
    continues: bool
    iteration: float | None


@dataclass(frozen=True)
class Finding:
    """A warning or a likely mistake. `message` gives its cause and its remedy."""

    rule: str
    line: int
    column: int
    message: str

    def __str__(self) -> str:
        return f"{self.line}:{self.column}: {self.message} [{self.rule}]"


class Attribute(NamedTuple):
    """A computed value, without animation and with it."""

    base: str
    animated: str


@dataclass(frozen=True)
class Element:
    """One element at one time.

    `ctm` maps its coordinates to the frame's pixels, as 6 numbers, or 16 in 3D. `bbox` is its x, y,
    width and height in its own coordinates, and `frame_bbox` the same in pixels. These are `None`
    if it is not drawn.
    """

    name: str
    transform: str
    ctm: list[float] | None
    bbox: list[float] | None
    frame_bbox: list[float] | None
    attributes: dict[str, Attribute]


@dataclass(frozen=True)
class ExportReport:
    """What was written, and what may be worth knowing of it.

    `frames` are counted once equal ones have merged. `notes` are what you may not have meant, such
    as a picture that cannot be seen or an option with no effect, each with its remedy.

    `given_up` is what went to meet `max_bytes`. `used_matte` says whether a GIF had translucent
    pixels. If the document stood still, `awaited_event` is an event that would start it.
    """

    warnings: list[str]
    given_up: list[str]
    used_matte: bool
    awaited_event: str | None
    file: Path = Path()
    size: tuple[int, int] = (0, 0)
    frames: int = 0
    duration: float = 0.0
    bytes: int = 0
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Converted:
    """What `Document.convert` has made."""

    #: The file.
    data: bytes = field(repr=False)
    #: What became pictures or was lost.
    warnings: list[SvgWarning]
    notes: list[str]
    keyframes: int
    pictures: int
    #: Whether the document needed nothing, so that the file is its source.
    unchanged: bool


@dataclass(frozen=True)
class Difference:
    """How two documents compare. It is true if they differ."""

    first_difference: float | None
    worst_difference: float | None
    reasons: list[str]

    @property
    def same(self) -> bool:
        return self.first_difference is None

    def __bool__(self) -> bool:
        return not self.same

    def __str__(self) -> str:
        return "; ".join(self.reasons) or "the same"
