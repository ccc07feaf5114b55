#!/usr/bin/env python3
"""Builds a release for this machine: an archive, a .deb where dpkg is installed, and a wheel."""

from __future__ import annotations

import argparse
import gzip
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from licenses import cargo, licenses

ROOT = Path(__file__).resolve().parent.parent
IS_WINDOWS = sys.platform == "win32"

COMPLETIONS = {
    "bash": "share/bash-completion/completions/svgplay",
    "zsh": "share/zsh/site-functions/_svgplay",
    "fish": "share/fish/vendor_completions.d/svgplay.fish",
    "powershell": "share/svgplay/completions.ps1",
}

DESKTOP_FILES = {
    "svgplay.desktop": "share/applications",
    "svgplay.thumbnailer": "share/thumbnailers",
    "svgplay.svg": "share/icons/hicolor/scalable/apps",
}

C_LIBRARY_SUFFIXES = (".so", ".dylib", ".dll", ".lib")

# It finds its prefix from where it is, so the archive may be unpacked anywhere.
PKG_CONFIG = """\
prefix=${{pcfiledir}}/../..

Name: svgplay
Description: Plays animated SVG
Version: {version}
Cflags: -I${{prefix}}/include
Libs: -L${{prefix}}/lib -lsvgplay_c
"""

# The libraries of the window are loaded only when it opens, so rendering needs none of them.
CONTROL = """\
Package: svgplay
Version: {version}
Architecture: {architecture}
Maintainer: {maintainer}
Installed-Size: {kilobytes}
Depends: {depends}
Recommends: libx11-6, libx11-xcb1, libxcursor1, libxi6, libxkbcommon0, libxkbcommon-x11-0
Suggests: ffmpeg, xdg-desktop-portal | zenity
Section: graphics
Priority: optional
Description: player and converter for animated SVG
 It plays SMIL and CSS animations in a window or a terminal, without a browser.
 It writes exact frames, GIF, WebP, APNG and video, and runs snapshot tests.
 It comes with a C library, which plays them inside other programs.
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "target" / "dist", metavar="DIR")
    parser.add_argument("--wheel", action="store_true", help="also the wheel; it needs maturin")
    parser.add_argument("--profile", default="packaged", help="Cargo's; the default is the fastest")
    arguments = parser.parse_args()

    output: Path = arguments.output.resolve()
    output.mkdir(parents=True, exist_ok=True)
    os.umask(0o022)

    program = build_program(arguments.profile)
    c_library = build_c_library(arguments.profile)
    version = output_of(program, "--version").split()[-1].decode()
    host = output_of("rustc", "--print", "host-tuple").strip().decode()

    with tempfile.TemporaryDirectory() as scratch:
        prefix = Path(scratch) / f"svgplay-{version}-{host}"
        install(program, prefix)
        install_c_library(c_library, version, prefix)

        kind = "zip" if IS_WINDOWS else "gztar"
        base = str(output / prefix.name)
        print(shutil.make_archive(base, kind, scratch, prefix.name, owner="root", group="root"))
        if sys.platform == "linux" and shutil.which("dpkg-deb"):
            print(build_deb(prefix, version, output))

    if arguments.wheel:
        build_wheel(output, arguments.profile)


def build_program(profile: str) -> Path:
    executables = [message.get("executable") for message in build("svgplay", profile)]
    return Path(next(path for path in executables if path))


def build_c_library(profile: str) -> list[Path]:
    """It is built apart, or Cargo would give it the program's features."""
    files: list[Path] = []
    for message in build("svgplay-c", profile):
        if message.get("target", {}).get("name") == "svgplay_c":
            files += map(Path, message.get("filenames", []))
    return [file for file in files if file.suffix in C_LIBRARY_SUFFIXES]


def build(package: str, profile: str) -> list[dict[str, Any]]:
    options = ["-p", package, "--profile", profile, "--message-format", "json-render-diagnostics"]
    return [json.loads(line) for line in cargo(ROOT, "build", *options).splitlines()]


def install(program: Path, prefix: Path) -> None:
    """Lays everything out as it would be under /usr/local."""
    installed = prefix / "bin" / program.name
    write(installed, program.read_bytes())
    installed.chmod(0o755)
    if sys.platform == "linux":
        subprocess.run(["strip", installed], check=True)
        for name, folder in DESKTOP_FILES.items():
            write(prefix / folder / name, (ROOT / "packaging" / name).read_bytes())

    for shell, path in COMPLETIONS.items():
        write(prefix / path, output_of(program, "completions", shell))
    write(prefix / "share/man/man1/svgplay.1.gz", gzip.compress(output_of(program, "man"), mtime=0))

    documentation = prefix / "share/doc/svgplay"
    write(documentation / "LICENSES.txt", licenses(ROOT, "svgplay").encode())
    for page in [ROOT / "README.md", *sorted((ROOT / "docs").iterdir())]:
        write(documentation / page.relative_to(ROOT), page.read_bytes())


def install_c_library(files: list[Path], version: str, prefix: Path) -> None:
    for file in files:
        # Windows looks for a DLL where it looks for programs.
        installed = prefix / ("bin" if file.suffix == ".dll" else "lib") / file.name
        write(installed, file.read_bytes())
        if sys.platform == "linux":
            subprocess.run(["strip", installed], check=True)

    binding = ROOT / "bindings" / "c"
    write(prefix / "include/svgplay.h", (binding / "include/svgplay.h").read_bytes())
    write(prefix / "lib/pkgconfig/svgplay.pc", PKG_CONFIG.format(version=version).encode())
    shutil.copytree(binding / "examples", prefix / "share/doc/svgplay/examples")


def build_deb(prefix: Path, version: str, output: Path) -> Path:
    package = prefix.parent / "deb"
    usr = package / "usr"
    shutil.copytree(prefix, usr)

    # Where Debian has these.
    (usr / "share/zsh/site-functions").rename(usr / "share/zsh/vendor-completions")
    (usr / "share/doc/svgplay/LICENSES.txt").rename(usr / "share/doc/svgplay/copyright")

    architecture = output_of("dpkg", "--print-architecture").strip().decode()
    control = CONTROL.format(
        version=version,
        architecture=architecture,
        maintainer=os.environ.get("DEBEMAIL", "The svgplay project"),
        kilobytes=sum(path.stat().st_size for path in usr.rglob("*")) // 1024,
        depends=dependencies([usr / "bin/svgplay", usr / "lib/libsvgplay_c.so"]),
    )
    write(package / "DEBIAN/control", control.encode())

    file = output / f"svgplay_{version}_{architecture}.deb"
    output_of("dpkg-deb", "--root-owner-group", "-Zxz", "--build", package, file)
    return file


def dependencies(binaries: list[Path]) -> str:
    """Each binary names the versions of glibc that it needs."""
    contents = b"".join(binary.read_bytes() for binary in binaries)
    versions = re.findall(rb"GLIBC_2\.(\d+)[.\0]", contents)
    return f"libc6 (>= 2.{max(map(int, versions))}), libgcc-s1"


def build_wheel(output: Path, profile: str) -> None:
    binding = ROOT / "bindings" / "python"
    notice = binding / "python" / "svgplay" / "LICENSES.txt"

    write(notice, licenses(ROOT, "svgplay-python").encode())
    try:
        command = [sys.executable, "-m", "maturin", "build", "--profile", profile, "--locked"]
        subprocess.run([*command, "--out", str(output)], cwd=binding, check=True)
    finally:
        notice.unlink()


def output_of(*command: str | Path) -> bytes:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout


def write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


if __name__ == "__main__":
    main()
