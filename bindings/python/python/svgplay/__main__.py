"""The `svgplay` program."""

import glob
import signal
import sys

from ._native import run_program


def expand_wildcards(arguments: list[str]) -> list[str]:
    """Does for `*` and `?` what a shell would. An argument that matches no file stays as it is."""
    expanded: list[str] = []
    for argument in arguments:
        is_pattern = "*" in argument or "?" in argument
        # Brackets are ordinary characters in Windows' patterns. `Path.glob` refuses a drive.
        pattern = argument.replace("[", "[[]")
        matches = glob.glob(pattern) if is_pattern else []  # noqa: PTH207
        expanded.extend(sorted(matches) or [argument])
    return expanded


def main() -> None:
    # The program handles Ctrl-C itself. Python's handler would only note it for later.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    arguments = sys.argv[1:]
    if sys.platform == "win32":
        arguments = expand_wildcards(arguments)
    sys.exit(run_program(arguments))


if __name__ == "__main__":
    main()
