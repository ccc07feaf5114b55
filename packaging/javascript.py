"""Builds the npm package in bindings/js/dist. `npm run build` and `npm pack` run it there.

It needs Rust and npm, and fetches the other tools itself. With `--clippy` it only lints the Rust,
for WebAssembly.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from licenses import cargo, licenses

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "bindings" / "js"
DIST = PACKAGE / "dist"

TARGET = "wasm32-unknown-unknown"
CONDA_RUST = "1.96.0"
FONTS = ["DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSansMono.ttf", "DejaVuSerif.ttf"]

# What Rust's target has by default, and SIMD. Node 20 and every browser since 2023 have them all.
WASM_FEATURES = [
    "bulk-memory",
    "multivalue",
    "mutable-globals",
    "nontrapping-float-to-int",
    "reference-types",
    "sign-ext",
    "simd",
]

# Sorting by name puts the copies of a generic function side by side, which saves 6% once gzipped.
WASM_PASSES = ["-O1", "--reorder-functions-by-name", "--strip-debug", "--strip-producers"]

# wasm-bindgen writes the glue for one instance, and `src/engine.ts` needs one after another. Its
# finalizers are left out, since they would call into an instance that has been dropped.
GLUE = """\
export function newBindings() {{
const FinalizationRegistry = undefined;
{glue}
return wasm_bindgen;
}}
"""

GLUE_TYPES = """
export type Bindings = typeof wasm_bindgen;
export type NativeDocument = wasm_bindgen.NativeDocument;
export type NativePlayer = wasm_bindgen.NativePlayer;
export function newBindings(): Bindings;
"""


def main() -> None:
    metadata = json.loads(cargo(ROOT, "metadata", "--format-version", "1"))
    crates = {crate["name"]: crate for crate in metadata["packages"]}
    work = Path(metadata["target_directory"]) / "wasm-tools"
    if sys.argv[1:] == ["--clippy"]:
        run_cargo(work, "clippy", "--", "-D", "warnings")
        return

    if not (PACKAGE / "node_modules").is_dir():
        run("npm", "ci", "--include=dev", "--no-dry-run", "--no-audit", "--no-fund", cwd=PACKAGE)
    bindgen = install_bindgen(crates["wasm-bindgen"]["version"], work)
    run_cargo(work, "build", "--profile", "wasm")
    generated = generate(work / "target" / TARGET / "wasm" / "svgplay_wasm.wasm", bindgen, work)

    shutil.rmtree(DIST, ignore_errors=True)
    types = (generated / "svgplay_wasm.d.ts").read_text("utf-8")
    (PACKAGE / "src" / "bindings.d.ts").write_text(types + GLUE_TYPES, "utf-8")
    run("npx", "tsc", cwd=PACKAGE)

    glue = (generated / "svgplay_wasm.js").read_text("utf-8")
    (DIST / "bindings.js").write_text(GLUE.format(glue=glue), "utf-8")
    shutil.copy(generated / "svgplay.wasm", DIST)
    shutil.copy(PACKAGE / "src" / "page" / "index.html", DIST)
    shutil.copy(PACKAGE / "src" / "page" / "style.css", DIST / "page")
    copy_fonts(crates["dejavu"])
    (DIST / "LICENSES.txt").write_text(licenses(ROOT, "svgplay-js", TARGET), "utf-8")


def install_bindgen(version: str, work: Path) -> Path:
    """The command must be the very version of the crate."""
    root = work / f"wasm-bindgen-{version}"
    if not (root / "bin").is_dir():
        command = ["cargo", "install", "wasm-bindgen-cli", "--version", f"={version}", "--debug"]
        run(*command, "--bin", "wasm-bindgen", "--root", root, "--target-dir", root / "build")
        shutil.rmtree(root / "build")
    return root / "bin" / "wasm-bindgen"


def run_cargo(work: Path, command: str, *arguments: str) -> None:
    # Panics name their source files, which should not tell where the builder's home is.
    cargo_home = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
    flags = ["-Ctarget-feature=+simd128", f"--remap-path-prefix={cargo_home}/registry/src="]
    environment = {**rust_environment(work), "CARGO_ENCODED_RUSTFLAGS": "\x1f".join(flags)}

    crate = ["--locked", "-p", "svgplay-js", "--target", TARGET]
    run("cargo", command, *crate, "--target-dir", work / "target", *arguments, env=environment)


def rust_environment(work: Path) -> dict[str, str]:
    """One whose Rust has the target: the usual Rust, or else conda-forge's."""
    conda = work / "rust"
    if not conda.is_dir():
        libraries = subprocess.check_output(["rustc", "--print=target-libdir", "--target", TARGET])
        if Path(libraries.decode().strip()).is_dir() or succeeds("rustup", "target", "add", TARGET):
            return dict(os.environ)
        if not shutil.which("micromamba"):
            raise SystemExit(f"Rust lacks the target {TARGET}, and rustup cannot add it")

        host = subprocess.check_output(["rustc", "--print=host-tuple"]).decode().strip()
        names = ["rust", f"rust-std-{host}", f"rust-std-{TARGET}"]
        command = ["micromamba", "create", "--quiet", "--yes", "--no-deps", "-c", "conda-forge"]
        run(*command, "-p", conda, *(f"{name}={CONDA_RUST}" for name in names))
    return {**os.environ, "PATH": f"{conda / 'bin'}{os.pathsep}{os.environ['PATH']}"}


def generate(compiled: Path, bindgen: Path, work: Path) -> Path:
    """A folder with the optimized WebAssembly and its glue. Making it takes a minute."""
    folder = work / "generated"
    optimized = folder / "svgplay.wasm"
    newest_input = max(compiled.stat().st_mtime, Path(__file__).stat().st_mtime)
    if optimized.exists() and optimized.stat().st_mtime > newest_input:
        return folder

    run(bindgen, "--target", "no-modules", "--out-dir", folder, compiled)
    features = [f"--enable-{feature}" for feature in WASM_FEATURES]
    command = ["npx", "wasm-opt", *WASM_PASSES, *features]
    run(*command, folder / "svgplay_wasm_bg.wasm", "-o", folder / "unfinished.wasm", cwd=PACKAGE)
    (folder / "unfinished.wasm").replace(optimized)
    return folder


def copy_fonts(crate: dict[str, Any]) -> None:
    (DIST / "fonts").mkdir()
    for name in FONTS:
        shutil.copy(next(Path(crate["manifest_path"]).parent.rglob(name)), DIST / "fonts")


def run(
    program: str | Path, *arguments: str | Path, cwd: Path = ROOT, env: dict[str, str] | None = None
) -> None:
    """What it prints goes to standard error, since `npm pack` prints its result on the other."""
    found = shutil.which(program, path=(env or os.environ)["PATH"])
    if found is None:
        raise SystemExit(f"the build needs {program}, which is not installed")
    subprocess.run([found, *arguments], cwd=cwd, env=env, stdout=2, check=True)


def succeeds(*command: str) -> bool:
    try:
        return subprocess.run(command, capture_output=True).returncode == 0
    except FileNotFoundError:
        return False


if __name__ == "__main__":
    main()
