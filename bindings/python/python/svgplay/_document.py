"""Documents and their frames."""

from __future__ import annotations

import base64
import io
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Callable, Union, overload

from ._errors import SvgWarning
from ._loaded import Loaded
from ._options import (
    ConvertOptions,
    DrawOptions,
    ExportOptions,
    LoadOptions,
    SequenceOptions,
    StrPath,
    Time,
    convert_arguments,
    draw_arguments,
    export_arguments,
    given,
    on_top_of,
    stylesheet_files,
    time_argument,
    timeout_argument,
)
from ._values import Animation, Attribute, Clip, Converted, Element, ExportReport, Finding, Loop

if TYPE_CHECKING:
    from PIL.Image import Image
    from typing_extensions import Unpack

_Source = Union[str, bytes, bytearray, memoryview]

# In a notebook a document is shown at a size between these, in no more than this.
_INLINE_SIDES = (96, 640)
_INLINE_BYTES = 4_000_000


def open(path: StrPath, **options: Unpack[LoadOptions]) -> Document:
    """Loads an `.svg` or `.svgz` file. Its name may end in a `#fragment`."""
    return Document(Path(path).absolute(), given(options, LoadOptions))


@overload
def loads(source: _Source, /, **options: Unpack[LoadOptions]) -> Document: ...
@overload
def loads(*, text: _Source, **options: Any) -> Document: ...
def loads(source: _Source | None = None, /, **options: Any) -> Document:
    """Loads a document from memory. It can link to files only if `resources` names a folder."""
    # With no other source, `text` is the document rather than the texts to put in it.
    if source is None:
        if "text" not in options:
            raise TypeError("loads() needs the text or the bytes of a document")
        source = options.pop("text")

    if isinstance(source, str):
        # Text has been decoded already, whatever encoding it says that it has.
        source = re.sub(r"""\A(\ufeff?<\?xml[^>]*?)encoding\s*=\s*["'][^"']*["']""", r"\1", source)
        source = source.encode("utf-8", "replace")
    return Document(bytes(memoryview(source)), given(options, LoadOptions))


class Document:
    """An animated SVG, from `svgplay.open` or `svgplay.loads`. Any thread may use it."""

    def __init__(self, source: Path | bytes, options: Mapping[str, Any]) -> None:
        self._source = source
        self._options = options
        self._loaded = Loaded(source, options)
        # The last one that a call's own options have loaded, keyed on those options.
        self._variant: tuple[Mapping[str, Any], Loaded] = (options, self._loaded)

        for warning in self.warnings:
            if isinstance(source, Path):
                warning.args = (f"{source.name}: {warning}",)
            warnings.warn(warning, stacklevel=3)

    @property
    def size(self) -> tuple[float, float]:
        """The width and the height that it asks for."""
        return self._loaded.native.size()

    @property
    def duration(self) -> float | None:
        """When its last change is over: 0 for a still, and `None` if it is endless."""
        return self._loaded.native.timing()[0]

    @property
    def loop(self) -> Loop | None:
        """How it repeats, if it does."""
        repeat = self._loaded.native.timing()[1]
        return None if repeat is None else Loop(*repeat)

    @property
    def clip(self) -> Clip:
        """What stands for it: all of it, or a loop with any long intro. "50%" is half of this."""
        return Clip(*self._loaded.native.clip())

    @property
    def warnings(self) -> list[SvgWarning]:
        """What is ignored, and what browsers would not play."""
        return [SvgWarning(**fields) for fields in self._loaded.native.warnings()]

    @property
    def animations(self) -> list[Animation]:
        """In the order of the source."""
        return [Animation(**fields) for fields in self._loaded.native.animations()]

    def lint(self, *, allow: str | Iterable[str] = ()) -> list[Finding]:
        """The warnings and the likely mistakes, but for those of the rules that `allow` names."""
        rules = [allow] if isinstance(allow, str) else list(allow)
        found = self._loaded.native.lint(rules, timeout_argument(self._options))
        return [Finding(**fields) for fields in found]

    def render(self, time: Time = 0.0, **options: Unpack[DrawOptions]) -> Frame:
        """The frame at a time. Times may be asked for in any order."""
        return Frame(self, time, given(options, DrawOptions))

    def frames(
        self, fps: float | None = None, **options: Unpack[SequenceOptions]
    ) -> Iterator[Frame]:
        """The frames of its clip. The default rate is 30."""
        chosen = {**given(options, SequenceOptions), **given({"fps": fps}, ExportOptions)}
        loaded, merged = self._with(chosen)
        times = loaded.native.frame_times(
            draw_arguments(merged), export_arguments(merged), timeout_argument(merged)
        )

        drawing = {name: chosen[name] for name in chosen if name in DrawOptions.__annotations__}
        return (Frame(self, time, drawing) for time in times)

    def sample(self, time: Time = 0.0, **options: Unpack[DrawOptions]) -> dict[str, Element]:
        """The values at a time of each element that has an id or is animated, by its name."""
        loaded, merged = self._with(given(options, DrawOptions))
        with loaded.player(merged) as player:
            states = player.sample(time_argument(time), timeout_argument(merged))

        elements = {}
        for fields in states:
            values = {name: Attribute(*pair) for name, pair in fields.pop("attributes").items()}
            elements[fields["name"]] = Element(**fields, attributes=values)
        return elements

    def save(
        self,
        path: StrPath | BinaryIO,
        *,
        progress: Callable[[int, int], object] | None = None,
        **options: Unpack[ExportOptions],
    ) -> ExportReport:
        """Writes a frame, frames such as `out/%04d.png`, an animation or a video.

        `path` may be a binary file object. That needs a `format`, unless its name has an extension.

        `progress` is called now and then with the frames that are done and the frames in all. If it
        raises, the export stops and leaves no unfinished file.
        """
        report = self._save(path, given(options, ExportOptions), progress)
        _warn_of(report)
        return report

    def encode(self, format: str, /, **options: Unpack[ExportOptions]) -> bytes:
        """The bytes that `save` would write, in a format such as "png", "gif" or "mp4"."""
        file = io.BytesIO()
        _warn_of(self._save(file, {**given(options, ExportOptions), "format": format}))
        return file.getvalue()

    def convert(self, path: StrPath | None = None, **options: Unpack[ConvertOptions]) -> Converted:
        """Makes an `.svg` that browsers play, or a Lottie as `.json` or `.lottie`.

        With no path, nothing is written, and `format` says which of those the result's `data` is.
        """
        loaded, merged = self._with(given(options, ConvertOptions))
        fields = loaded.native.convert(
            draw_arguments(merged), convert_arguments(merged, path), timeout_argument(merged)
        )

        losses = [SvgWarning(**warning) for warning in fields.pop("warnings")]
        for loss in losses:
            warnings.warn(loss, stacklevel=2)
        return Converted(**fields, warnings=losses)

    def _save(
        self,
        path: StrPath | BinaryIO,
        options: Mapping[str, Any],
        progress: Callable[[int, int], object] | None = None,
    ) -> ExportReport:
        loaded, merged = self._with(options)
        draw, export = draw_arguments(merged), export_arguments(merged)
        timeout = timeout_argument(merged)
        progress = progress or (lambda done, total: None)

        if isinstance(path, (str, os.PathLike)):
            protected = stylesheet_files(merged)
            fields = loaded.native.save(path, draw, export, protected, timeout, progress)
        else:
            export["format"] = export["format"] or _extension_of(path)
            fields, encoded = loaded.native.encode(draw, export, timeout, progress)
            _write_all(path, encoded)
        return ExportReport(**fields)

    def _with(self, options: Mapping[str, Any]) -> tuple[Loaded, dict[str, Any]]:
        """The document as some options load it, and those options on top of its own."""
        merged = on_top_of(self._options, options)
        if _loading(merged) == _loading(self._options):
            return self._loaded, merged

        variant_options, variant = self._variant
        if _loading(merged) != _loading(variant_options):
            variant = Loaded(self._source, merged)
            self._variant = (merged, variant)
        return variant, merged

    def __repr__(self) -> str:
        name = repr(self._source.name) if isinstance(self._source, Path) else "from memory"
        width, height = self.size
        if self.loop is not None:
            length = f"a loop of {self.loop.period:g} s"
        else:
            length = "endless" if self.duration is None else f"{self.duration:g} s"
        return f"<svgplay.Document {name}, {width:g} x {height:g}, {length}>"

    def _repr_html_(self) -> str:
        """As svgplay draws it. None of the document's own markup reaches the page."""
        side = max(self.size)
        scale = min(max(side, _INLINE_SIDES[0]), _INLINE_SIDES[1]) / side

        file = io.BytesIO()
        self._save(file, {"format": "webp", "scale": scale, "max_bytes": _INLINE_BYTES})
        encoded = base64.b64encode(file.getvalue()).decode()
        return f'<img alt="An animated SVG" src="data:image/webp;base64,{encoded}">'


class Frame:
    """One picture. `numpy.asarray` reads it as height × width × 4 straight RGBA, with no copy."""

    def __init__(self, document: Document, time: Time, options: Mapping[str, Any]) -> None:
        self._document = document
        self._options = options

        loaded, merged = document._with(options)
        with loaded.player(merged) as player:
            drawn = player.render(time_argument(time), timeout_argument(merged))

        #: In seconds.
        self.time: float = drawn[0]
        #: The width and the height, in pixels.
        self.size: tuple[int, int] = drawn[1]
        self._pixels = drawn[2]

    @property
    def width(self) -> int:
        return self.size[0]

    @property
    def height(self) -> int:
        return self.size[1]

    @property
    def __array_interface__(self) -> dict[str, object]:
        shape = (self.height, self.width, 4)
        return {"version": 3, "shape": shape, "typestr": "|u1", "data": self._pixels}

    def tobytes(self) -> bytes:
        """Straight RGBA, row by row from the top."""
        return self._pixels

    def to_pil(self) -> Image:
        """An RGBA image. It needs Pillow."""
        try:
            from PIL import Image
        except ImportError as error:
            raise ImportError("to_pil() needs Pillow: pip install pillow") from error
        return Image.frombytes("RGBA", self.size, self._pixels)

    def to_png(self) -> bytes:
        """The bytes of a PNG file."""
        loaded, merged = self._document._with(self._options)
        with loaded.player(merged) as player:
            return player.png(self.time, timeout_argument(merged))

    def save(
        self, path: StrPath | BinaryIO, *, format: str | None = None, quality: int | None = None
    ) -> None:
        """Writes it as the extension says: `.png`, `.jpg`, `.webp`, `.gif` or a static `.svg`.

        A binary file object with no extension gets a PNG, unless `format` says otherwise.
        """
        if isinstance(path, (str, os.PathLike)):
            path = str(path).replace("%", "%%")
        else:
            format = format or _extension_of(path) or "png"

        options = {"time": self.time, "format": format, "quality": quality, **self._options}
        if options.get("trim"):
            # An export is trimmed to its own frames, and a frame to the whole animation.
            loaded, merged = self._document._with(self._options)
            with loaded.player(merged) as player:
                options.update(trim=False, crop=player.crop())
        self._document._save(path, given(options, ExportOptions))

    def __repr__(self) -> str:
        return f"<svgplay.Frame {self.width} x {self.height} at {self.time:g} s>"

    def _repr_png_(self) -> bytes:
        return self.to_png()


def _warn_of(report: ExportReport) -> None:
    for message in report.warnings:
        warnings.warn(SvgWarning(message), stacklevel=3)
    if report.awaited_event is not None:
        event = (0, report.awaited_event)
        message = f"it waits for an event, so it stands still; events=[{event}] would start it"
        warnings.warn(SvgWarning(message), stacklevel=3)


def _extension_of(file: BinaryIO) -> str | None:
    name = getattr(file, "name", None)
    return (Path(name).suffix[1:] or None) if isinstance(name, str) else None


def _write_all(file: BinaryIO, data: bytes) -> None:
    """A raw file may take only a part, and a web framework's response may not say how much."""
    while data:
        written = file.write(data)
        data = data[written:] if isinstance(written, int) and written > 0 else b""


def _loading(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options that change what is loaded."""
    names = LoadOptions.__annotations__.keys() - {"timeout"}
    return {name: options[name] for name in names if name in options}
