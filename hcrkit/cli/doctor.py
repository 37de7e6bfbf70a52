"""hcrkit doctor"""

from argparse import Namespace
from typing import Any


def add(commands: Any) -> None:
    commands.add_parser("doctor", help="check the set-up, and say how to mend it").set_defaults(
        run=run
    )


def run(_: Namespace) -> bool:
    """The exit status is 1 if anything would stop a lesson."""
    from hcrkit.course.doctor import PROBLEM, examine

    problems = 0
    for report in examine():
        print(f"{report.state:<9}{report.text}", flush=True)
        if report.remedy:
            print(f"{'':<9}-> {report.remedy}")
        problems += report.state == PROBLEM
    print(f"\nProblems to mend: {problems}." if problems else "\nReady for the course.")
    return problems > 0
