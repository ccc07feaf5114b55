"""Exceptions and warnings."""

from __future__ import annotations


class Error(Exception):
    """Why a document cannot be loaded, drawn or saved. `line` is its line at fault, if any."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class FileError(Error, OSError):
    """A file could not be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A file is not there."""


class ParseError(Error, ValueError):
    """The input is not an SVG document."""


class LimitError(Error):
    """The input is past one of the limits, or an animation does not fit in `max_bytes`."""


class ArgumentError(Error, ValueError):
    """An argument makes no sense."""


class DeadlineError(Error, TimeoutError):
    """The work took longer than `timeout`."""


class SvgWarning(UserWarning):
    """Something that is left out, or that is not as it was asked for.

    `portability` is true if svgplay plays the feature, and only browsers will not. `count` is how
    many of its kind it stands for.
    """

    def __init__(
        self,
        message: str,
        line: int | None = None,
        column: int | None = None,
        portability: bool = False,
        count: int = 1,
    ) -> None:
        super().__init__(message if line is None else f"line {line}: {message}")
        self.message = message
        self.line = line
        self.column = column
        self.portability = portability
        self.count = count
