"""hcrkit data list|fetch"""

from argparse import Namespace
from pathlib import Path
from typing import Any

from hcrkit.cli import complain
from hcrkit.errors import DataError


def add(commands: Any) -> None:
    actions = commands.add_parser("data", help="list or download the data sets")
    actions = actions.add_subparsers(required=True, metavar="ACTION")
    actions.add_parser("list", help="show which sets are here").set_defaults(run=show)
    parser = actions.add_parser("fetch", help="download sets")
    parser.add_argument(
        "names", nargs="*", metavar="NAME", help="default: all but those on request"
    )
    parser.add_argument("--all", action="store_true", help="every set, those on request too")
    parser.add_argument(
        "--to", type=Path, metavar="DIR", help="fill a folder to use as HCRKIT_DATA"
    )
    parser.set_defaults(run=fetch)


def show(_: Namespace) -> None:
    from hcrkit.datasets import CATALOGUE, find

    for name, entry in CATALOGUE.items():
        size = f"{entry.megabytes} MB" if entry.megabytes else "? MB"
        when = "on request" if entry.on_request else "on first use"
        print(f"{name:<14}{size:>7}  {find(name) or f'not here; downloads {when}'}")


def fetch(options: Namespace) -> bool:
    from hcrkit import datasets

    usual = [
        name for name, entry in datasets.CATALOGUE.items() if options.all or not entry.on_request
    ]
    failed = False
    for name in options.names or usual:
        try:
            print(f"{name} is in {datasets.fetch(name, options.to)}")
        except DataError as error:
            complain(error)
            failed = True
    return failed
