"""Comparing a document with another, and with its snapshot."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _document, _native
from ._document import Document
from ._options import (
    DrawOptions,
    LoadOptions,
    StrPath,
    draw_arguments,
    given,
    load_arguments,
    timeout_argument,
)
from ._values import Difference

if TYPE_CHECKING:
    from typing_extensions import Unpack


def diff(
    a: Document | StrPath,
    b: Document | StrPath,
    *,
    exact: bool = False,
    **options: Unpack[DrawOptions],
) -> Difference:
    """Compares two documents over time. Unless `exact` is set, anti-aliasing may differ."""
    chosen = given(options, DrawOptions)
    first, second = (
        (either if isinstance(either, Document) else _document.open(either))._with(chosen)[0]
        for either in (a, b)
    )

    draw = draw_arguments(chosen)
    found = first.native.diff(second.native, draw, exact, timeout_argument(chosen))
    return Difference(None, None, []) if found is None else Difference(*found)


def check_snapshot(
    path: StrPath,
    *,
    tolerance: int = 0,
    bless: bool | None = None,
    **options: Unpack[LoadOptions],
) -> list[str]:
    """Why a file does not match the snapshot that `svgplay check` keeps. It is empty if it does.

    With `bless`, or with `SVGPLAY_BLESS=1` in the environment, the snapshot is recorded first.
    """
    chosen = given(options, LoadOptions)
    return _native.check_snapshot(
        path, load_arguments(chosen), tolerance, bless, timeout_argument(chosen)
    )
