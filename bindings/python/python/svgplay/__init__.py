"""Plays animated SVG without a browser.

>>> document = svgplay.open("spinner.svg")
>>> document.render(1.0, width=100).save("frame.png")
>>> document.save("spinner.gif", color="teal", max_bytes="64kB")
"""

from ._compare import check_snapshot, diff
from ._document import Document, Frame, loads, open
from ._errors import (
    ArgumentError,
    DeadlineError,
    Error,
    FileError,
    LimitError,
    ParseError,
    SvgWarning,
)
from ._native import VERSION as __version__
from ._values import (
    Animation,
    Attribute,
    Clip,
    Converted,
    Difference,
    Element,
    ExportReport,
    Finding,
    Loop,
)

__all__ = [
    "Animation",
    "ArgumentError",
    "Attribute",
    "Clip",
    "Converted",
    "DeadlineError",
    "Difference",
    "Document",
    "Element",
    "Error",
    "ExportReport",
    "FileError",
    "Finding",
    "Frame",
    "LimitError",
    "Loop",
    "ParseError",
    "SvgWarning",
    "__version__",
    "check_snapshot",
    "diff",
    "loads",
    "open",
]
