"""Gathers the licences of svgplay, of every crate that is linked into it, and of its font."""

from __future__ import annotations

import json
import re
import subprocess
from pathlib import Path
from typing import Any

# These are also found inside a crate, where it carries C sources or the font.
LICENSE_FILE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice|patents", re.IGNORECASE)
SOURCE_SUFFIXES = {".rs", ".py", ".c", ".h", ".toml", ".json", ".yml", ".sh"}
NOT_LINKED = {"tests", "examples", "benches", "docs", "doc", "target", ".github"}

RULE = "=" * 79

INTRODUCTION = """\
svgplay is under the MIT licence or the Apache License 2.0, as you choose. Both follow.

It is linked with Rust's standard library, which is under the same two licences, and with the crates
that are listed after them. The DejaVu fonts are built in, and their licence is that of the crate
`dejavu`. A crate that brings no text of its own is under the standard text of the licence that it
names."""


def licenses(root: Path, package: str, target: str | None = None) -> str:
    """The whole notice for a package of the workspace, as built for a target or this machine."""
    parts = [INTRODUCTION]
    parts += [
        (root / name).read_text("utf-8").strip() for name in ("LICENSE-MIT", "LICENSE-APACHE")
    ]

    crates = linked_crates(root, package, target)
    parts.append("\n".join(f"{label(crate)}: {crate['license']}{by(crate)}" for crate in crates))

    users_of_text: dict[str, list[str]] = {}
    for crate in crates:
        for file in license_files(Path(crate["manifest_path"]).parent):
            text = file.read_text("utf-8", "replace").strip()
            users_of_text.setdefault(text, []).append(f"{label(crate)}, {file.name}")
    parts += ["\n".join(users) + "\n\n" + text for text, users in users_of_text.items()]

    return f"\n\n{RULE}\n\n".join(parts) + "\n"


def linked_crates(root: Path, package: str, target: str | None) -> list[dict[str, Any]]:
    options = ["-p", package, "-e", "normal,no-proc-macro", "--prefix", "none"]
    tree = cargo(root, "tree", *options, *(["--target", target] if target else []))
    linked = {" ".join(line.split()[:2]) for line in tree.splitlines()}

    packages = json.loads(cargo(root, "metadata", "--format-version", "1"))["packages"]
    return sorted(
        (crate for crate in packages if crate["source"] and label(crate) in linked), key=label
    )


def license_files(folder: Path) -> list[Path]:
    files = []
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        is_named_so = any(LICENSE_FILE.match(part) for part in parts[-2:])
        is_text = path.is_file() and path.suffix not in SOURCE_SUFFIXES
        if is_named_so and is_text and NOT_LINKED.isdisjoint(parts):
            files.append(path)
    return files


def label(crate: dict[str, Any]) -> str:
    return f"{crate['name']} v{crate['version']}"


def by(crate: dict[str, Any]) -> str:
    names = [author.split("<")[0].strip() for author in crate["authors"]]
    return f", by {', '.join(names)}" if names else ""


def cargo(root: Path, *arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    return subprocess.run(command, cwd=root, check=True, stdout=subprocess.PIPE).stdout.decode()
