"""The `svg_snapshot` fixture. pytest finds it once svgplay is installed."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pytest

from ._compare import check_snapshot
from ._options import LoadOptions, StrPath

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SnapshotAssertion:
    def __init__(self, bless: bool | None) -> None:
        self._bless = bless

    def __call__(
        self, path: StrPath, *, tolerance: int = 0, **options: Unpack[LoadOptions]
    ) -> None:
        __tracebackhide__ = True
        reasons = check_snapshot(path, tolerance=tolerance, bless=self._bless, **options)
        if reasons:
            advice = "If that is as it should be, run again with --svgplay-bless."
            raise AssertionError(f"{path}: {'; '.join(reasons)}\n{advice}")


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("svgplay").addoption(
        "--svgplay-bless",
        action="store_true",
        help="record the snapshots that svg_snapshot would compare with",
    )


@pytest.fixture
def svg_snapshot(request: pytest.FixtureRequest) -> SnapshotAssertion:
    """Asserts that an SVG file plays as its snapshot does, as in `svg_snapshot("icons/a.svg")`."""
    return SnapshotAssertion(request.config.getoption("--svgplay-bless") or None)
