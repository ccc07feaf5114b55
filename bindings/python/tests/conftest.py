import pytest

pytest_plugins = ["pytester"]

SLIDE = """<svg xmlns="http://www.w3.org/2000/svg" width="100" height="50">
<rect id="box" width="20" height="20" fill="currentColor" color="inherit" opacity=".6">
<animate attributeName="x" from="0" to="80" dur="2s" repeatCount="indefinite"/></rect></svg>"""


@pytest.fixture
def slide(tmp_path):
    """A square that crosses the page every 2 s."""
    path = tmp_path / "slide.svg"
    path.write_text(SLIDE)
    return path
