"""hcrkit reproduce NAME"""

from argparse import Namespace
from typing import Any


def add(commands: Any) -> None:
    parser = commands.add_parser("reproduce", help="run a whole experiment on real data")
    parser.add_argument("name", nargs="?", metavar="NAME", help="leave it out to list them")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--full", action="store_true", help="train at the paper's own scale")
    parser.add_argument(
        "--jobs", type=int, default=-1, help="processes to use (default: all cores)"
    )
    parser.add_argument(
        "--out", default="hcrkit-results", metavar="DIR", help="default: %(default)s"
    )
    parser.add_argument("--record", action="store_true", help="maintainers: replace what ships")
    parser.set_defaults(run=run)


def run(options: Namespace) -> None:
    from hcrkit.experiments import reproduce
    from hcrkit.experiments.result import EXPERIMENTS, experiment

    if options.name is None:
        for name in EXPERIMENTS:
            print(f"{name:<15}{experiment(name).TITLE}")
        return
    settings = {key: getattr(options, key) for key in ("seed", "full", "jobs", "out", "record")}
    print(reproduce(options.name, **settings).markdown())
