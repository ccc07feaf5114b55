import base64
import gzip
import io
import json
import pickle
import subprocess
import sys
from datetime import timedelta

import numpy
import pytest
from PIL import Image

import svgplay


def left_edge(picture):
    return int(numpy.asarray(picture)[5, :, 3].nonzero()[0][0])


def program(*arguments):
    command = [sys.executable, "-m", "svgplay", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True).stdout


def test_a_document_says_what_inspect_says(slide):
    document = svgplay.open(slide)
    inspected = json.loads(program("inspect", slide, "--json"))

    assert (document.size, document.duration, document.warnings) == ((100, 50), None, [])
    assert document.loop._asdict() == inspected["loop"] == {"start": 0, "period": 2}
    assert document.animations == [
        svgplay.Animation("box", "x", "animate", 3, [(0, None)], False, 2)
    ]
    assert repr(document) == "<svgplay.Document 'slide.svg', 100 x 50, a loop of 2 s>"


def test_text_and_bytes_load_in_any_encoding():
    text = '<?xml version="1.0" encoding="ISO-8859-1"?><svg><g id="é"/></svg>'

    for source in (text, text.encode("latin-1"), bytearray(gzip.compress(text.encode("latin-1")))):
        assert list(svgplay.loads(source).sample()) == ["é"]
    with pytest.raises(TypeError):
        svgplay.loads(5)
    assert list(svgplay.loads(text=text).sample()) == ["é"]


def test_a_frame_is_straight_rgba(slide):
    frame = svgplay.open(slide, color="red").render(1.0, width=200)
    pixels = numpy.asarray(frame)

    assert (pixels.shape, pixels.dtype, frame.time) == ((100, 200, 4), numpy.uint8, 1)
    assert pixels[5, 80].tolist() == [255, 0, 0, 153] and left_edge(frame) == 80
    assert (numpy.asarray(frame.to_pil()) == pixels).all()
    assert (numpy.asarray(Image.open(io.BytesIO(frame._repr_png_()))) == pixels).all()


@pytest.mark.parametrize("time", [0.5, "500ms", "25%", timedelta(seconds=0.5), numpy.float32(0.5)])
def test_a_time_has_many_forms(slide, time):
    assert left_edge(svgplay.open(slide).render(time)) == 20


def test_a_call_may_load_it_otherwise(slide):
    document = svgplay.open(slide, color="red")

    def color(**options):
        return numpy.asarray(document.render(**options))[5, 5, :3].tolist()

    assert color(color="blue") == [0, 0, 255]
    assert color(stylesheet="rect { fill: lime }") == [0, 255, 0]
    assert color() == [255, 0, 0]


def test_frames_are_those_of_an_export(slide):
    document = svgplay.open(slide)

    assert [left_edge(frame) for frame in document.frames(fps=2)] == [0, 20, 40, 60]
    assert [frame.time for frame in document.frames(4, start=1, duration="500ms")] == [1, 1.25]
    raw = b"".join(frame.tobytes() for frame in document.frames(fps=7, width=40))
    assert raw == program("render", slide, "-o", "-", "--fps", 7, "--width", 40)


def test_values_follow_events():
    document = svgplay.loads(
        '<svg><rect id="box" width="9" height="9">'
        '<animate attributeName="x" to="80" dur="2s" begin="click"/></rect></svg>'
    )

    for event in ((1, "click#box"), "00:01:click@4,4"):
        box = document.sample(1.5, events=[event])["box"]
        assert (box.attributes["x"], box.bbox) == (("0", "20"), [20, 0, 9, 9])
    assert document.sample(1.5)["box"].attributes["x"].animated == "0"


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        (
            "a.gif",
            {"lossy": 30, "matte": "black", "loops": 2},
            "--lossy 30 --matte black --loops 2",
        ),
        ("a.webp", {"speed": -2, "bounce": True}, "--speed -2 --bounce"),
        ("a.apng", {"max_bytes": "2kB", "color": "teal"}, "--max-bytes 2kB --color teal"),
        ("a.jpg", {"time": "50%", "crop": (30, 0, 40, 40)}, "--time 50% --crop 30,0,40,40"),
        ("a.svg", {"time": 1, "trim": True, "padding": 2}, "--time 1 --trim --padding 2"),
        ("a.png", {"sheet": "sprite", "frames": range(2, 5)}, "--sheet sprite --frames 2..5"),
    ],
)
def test_saving_gives_the_bytes_of_the_program(slide, tmp_path, name, options, flags):
    svgplay.open(slide).save(tmp_path / "python" / name, **options)
    program("render", slide, "-o", tmp_path / name, *flags.split())

    assert (tmp_path / "python" / name).read_bytes() == (tmp_path / name).read_bytes()


@pytest.mark.parametrize("options", [{"width": 50}, {"trim": True}, {"trim": True, "width": 30}])
def test_a_frame_is_saved_as_it_is(slide, tmp_path, options):
    frame = svgplay.open(slide).render(1.0, **options)
    frame.save(tmp_path / "100%d.png")

    assert Image.open(tmp_path / "100%d.png").tobytes() == frame.tobytes()


def test_nothing_that_was_read_is_overwritten(slide, tmp_path):
    sheet = tmp_path / "theme.css"
    sheet.write_text("rect { fill: red }")
    document = svgplay.open(slide, stylesheet=sheet)

    for path in (slide, sheet):
        with pytest.raises(svgplay.ArgumentError, match="not overwritten"):
            document.save(path, format="svg")


def test_a_notebook_gets_an_animation_and_no_markup(slide):
    html = svgplay.open(slide)._repr_html_()
    encoded = html.split("base64,")[1].removesuffix('">')

    assert Image.open(io.BytesIO(base64.b64decode(encoded, validate=True))).n_frames == 60


def test_errors_are_exceptions_with_lines(slide, tmp_path):
    with pytest.raises(svgplay.ParseError) as raised:
        svgplay.loads("<svg>\n<g>\n</svg>")
    assert pickle.loads(pickle.dumps(raised.value)).line == 3
    with pytest.raises(FileNotFoundError, match="absent.svg"):
        svgplay.open(tmp_path / "absent.svg")

    document = svgplay.open(slide)
    with pytest.raises(svgplay.LimitError):
        document.render(width=10**6)
    with pytest.raises(TypeError, match="widht"):
        document.render(widht=5)
    for options in ({"time": -1}, {"time": float("nan")}, {"width": -1}, {"background": "nope"}):
        with pytest.raises(svgplay.ArgumentError):
            document.render(**options)


def test_warnings_are_warned_at_the_caller(slide, tmp_path):
    with pytest.warns(svgplay.SvgWarning, match="line 2") as caught:
        document = svgplay.loads("<svg>\n<g fill='nothing'/></svg>")
    assert (caught[0].filename, document.warnings[0].line) == (__file__, 2)

    with pytest.warns(svgplay.SvgWarning, match="50 frames a second"):
        svgplay.open(slide).save(tmp_path / "a.gif", fps=60)


def test_two_documents_are_compared(slide):
    def changed(old, new):
        return svgplay.loads(slide.read_text().replace(old, new))

    same = svgplay.diff(slide, changed('"2s"', '"2000ms"'))
    assert same.same and not same

    flash = '<set attributeName="opacity" to="1" begin="1s" dur="100ms"/></rect>'
    difference = svgplay.diff(slide, changed("</rect>", flash))
    assert difference and difference.first_difference == pytest.approx(1, abs=0.01)


def test_the_clip_is_what_is_saved_and_what_a_percentage_is_of(tmp_path):
    document = svgplay.loads(
        """<svg xmlns="http://www.w3.org/2000/svg" width="90" height="9">
          <rect width="9" height="9">
            <animate attributeName="x" to="80" dur="1s" repeatCount="indefinite"/>
            <set attributeName="fill" to="red" begin="3s"/></rect></svg>"""
    )
    assert document.clip == svgplay.Clip(start=0, duration=4, seamless=False)
    assert document.render("50%").time == 2

    report = document.save(tmp_path / "a.gif", intro=False, motion_blur=True, hold=2, matte="red")
    assert (report.size, report.frames, report.duration) == ((90, 9), 25, 1)
    assert report.bytes == report.file.stat().st_size
    assert [note.split(",")[0] for note in report.notes] == ["`hold` has no effect"]


def test_lint_says_why_nothing_moves():
    document = svgplay.loads(
        '<svg xmlns="http://www.w3.org/2000/svg">\n'
        '<circle r="9"><animate attributeName="r" to="0"/></circle></svg>'
    )

    assert [(found.rule, found.line) for found in document.lint()] == [("no-duration", 2)]
    assert document.lint(allow="no-duration") == []
    with pytest.raises(svgplay.ArgumentError, match="did you mean"):
        document.lint(allow=["no-durations"])


CARD = """<svg xmlns="http://www.w3.org/2000/svg" width="100" height="50">
<text id="name" y="40" fill="var(--ink)">You</text><rect id="bar" height="9"/></svg>"""


def test_values_give_the_pixels_of_an_edited_file():
    edited = CARD.replace("You", "&lt;Ada").replace("var(--ink)", "teal")
    expected = svgplay.loads(edited.replace("<rect", '<rect width="40"')).render().tobytes()
    card = svgplay.loads(CARD, var={"ink": "teal"}, text={"name": "nobody"})

    for settings in ({"bar:width": 40}, {"bar": {"width": 40}}, "bar:width=40"):
        assert card.render(text={"name": "<Ada"}, set=settings).tobytes() == expected

    events = ["1:text#name=<Ada", (1, "set#bar:width=40")]
    assert card.render(1, events=events).tobytes() == expected
    with pytest.raises(svgplay.ArgumentError, match='did you mean "name"'):
        card.render(text={"nmae": "Ada"})


def test_one_dictionary_can_be_changed_from_card_to_card():
    card = svgplay.loads(CARD)
    texts = {"name": "Ada"}
    first = card.render(text=texts)
    texts["name"] = "Grace"

    assert card.render(text=texts).tobytes() != first.tobytes()
    assert Image.open(io.BytesIO(first.to_png())).tobytes() == first.tobytes()


def test_a_file_object_and_bytes_get_what_a_path_does(slide, tmp_path):
    document = svgplay.open(slide)
    document.save(tmp_path / "a.gif")
    expected = (tmp_path / "a.gif").read_bytes()

    memory = io.BytesIO()
    assert document.save(memory, format="gif").bytes == len(expected)
    with (tmp_path / "b.gif").open("wb") as file:
        document.save(file)
    assert memory.getvalue() == (tmp_path / "b.gif").read_bytes() == expected
    assert document.encode("gif") == expected

    frame, memory = document.render(1), io.BytesIO()
    frame.save(memory)
    assert Image.open(memory).tobytes() == frame.tobytes()
    with pytest.raises(svgplay.ArgumentError, match="needs a format"):
        document.save(io.BytesIO())


TURNING = """<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">
<rect width="40" height="20"><animate attributeName="transform" from="rotate(0)" to="rotate(90)"
  dur="2s" repeatCount="indefinite"/></rect></svg>"""


@pytest.mark.filterwarnings("ignore::svgplay.SvgWarning")
def test_a_document_converts_to_a_file_or_to_bytes(tmp_path):
    document = svgplay.loads(TURNING)

    converted = document.convert(tmp_path / "a.json", width=50)
    lottie = json.loads((tmp_path / "a.json").read_bytes())
    assert (lottie["w"], lottie["op"] / lottie["fr"], converted.keyframes) == (50, 2, 2)

    for_browsers = svgplay.loads(document.convert(format="svg").data)
    assert for_browsers.warnings == []
    assert svgplay.diff(document, for_browsers).same

    with pytest.raises(svgplay.ArgumentError, match="format="):
        document.convert()


def test_a_conversion_warns_of_pictures_unless_it_is_strict():
    document = svgplay.loads('<svg><circle r="9" style="filter: blur(1px)"/></svg>')

    with pytest.warns(svgplay.SvgWarning, match="has a filter"):
        assert document.convert(format="json").pictures == 1
    with pytest.raises(svgplay.ArgumentError, match="strict"):
        document.convert(format="json", strict=True)
