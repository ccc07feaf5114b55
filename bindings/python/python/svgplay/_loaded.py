"""A document as one set of options loads it, with the player that was last used."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from . import _native
from ._errors import FileError, MissingFileError
from ._options import draw_arguments, load_arguments, timeout_argument


class Loaded:
    def __init__(self, source: Path | bytes, options: Mapping[str, Any]) -> None:
        self.native = _load(source, options)

        # A player's caches make its next frame cheap. It is keyed on what it draws with, and on the
        # process, since a fork leaves its threads behind. There is at most one.
        self._spare: deque[tuple[object, _native.Player]] = deque(maxlen=1)

    @contextmanager
    def player(self, options: Mapping[str, Any]) -> Iterator[_native.Player]:
        """Lends a player to one caller. After an interruption it may be busy, so it is not kept."""
        draw = draw_arguments(options)
        key = (draw, os.getpid())
        try:
            spare_key, player = self._spare.pop()
        except IndexError:
            spare_key = None

        if spare_key != key:
            player = self.native.player(draw, timeout_argument(options))
        yield player
        self._spare.append((key, player))


def _load(source: Path | bytes, options: Mapping[str, Any]) -> _native.Document:
    arguments = load_arguments(options)
    if isinstance(source, bytes):
        return _native.Document.from_bytes(source, arguments, timeout_argument(options))

    try:
        return _native.Document.open(source, arguments, timeout_argument(options))
    except FileError as error:
        if not os.path.lexists(source):
            raise MissingFileError(str(error)) from None
        raise
