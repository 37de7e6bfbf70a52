"""The `hcrkit` command. Each file here adds its own sub-commands through `add(commands)`."""

import argparse
import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from hcrkit import __version__
from hcrkit.errors import HcrkitError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Bad input gives one line on stderr and exit status 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Windows pipe would choke on Indic labels
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser = argparse.ArgumentParser(
        prog="hcrkit", description="Handwriting recognition, to learn from."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in pkgutil.iter_modules(__path__):
        import_module(f"{__name__}.{module.name}").add(commands)
    options = parser.parse_args(arguments)
    try:
        return int(options.run(options) or 0)
    except BrokenPipeError:
        return 1
    except (HcrkitError, OSError) as error:
        complain(error)
        return 1
    except KeyboardInterrupt:
        return 130


def complain(error: Exception) -> None:
    """Report an error without a traceback."""
    print(f"hcrkit: {error}", file=sys.stderr)
