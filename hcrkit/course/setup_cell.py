"""The first cell of every lesson, and the badges that open a lesson on Colab and Binder."""

import re
import tomllib
from pathlib import Path

from hcrkit.errors import HcrkitError

SETUP = """\
# Set-up, the same in every lesson. It installs the kit only where it is missing, as on Colab.
import importlib.metadata, importlib.util, os, pathlib, subprocess, sys, tempfile

ADDRESS = "{address}"  # the project's public address, if it has one

if importlib.util.find_spec("hcrkit") is None:
    wheels = sorted(pathlib.Path().glob("hcrkit-*.whl"), key=os.path.getmtime)
    source = os.environ.get("HCRKIT_SOURCE") or (str(wheels[-1]) if wheels else ADDRESS)
    if not source:
        raise RuntimeError(
            "hcrkit is not installed, and it has no public address yet. Upload its wheel "
            "(hcrkit-*.whl) beside this notebook, or set HCRKIT_SOURCE to a git+ URL. Then run again."
        )
    print("Installing hcrkit from", source)
    here = {{p.name: p.version for p in reversed(list(importlib.metadata.distributions())) if p.name}}
    keep = pathlib.Path(tempfile.mkdtemp(), "keep.txt")  # upgrade nothing, so no restart is needed
    keep.write_text("\\n".join(f"{{name}}=={{version}}" for name, version in here.items()))
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--constraint", str(keep), source]
    if (done := subprocess.run(pip, capture_output=True, text=True)).returncode:
        raise RuntimeError("pip could not install hcrkit:\\n" + done.stderr)
    importlib.invalidate_caches()

from hcrkit.course import check, claim, setup

setup()"""


def address(root: Path) -> str:
    """The project's GitHub address, from the one setting in pyproject.toml; "" if it has none."""
    settings = tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8"))
    return str(settings["tool"]["hcrkit"]["address"])


def repository(url: str) -> str:
    """The owner/name in a GitHub address."""
    match = re.fullmatch(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?", url)
    if not match:
        raise HcrkitError(f"{url!r} is no GitHub address; give https://github.com/OWNER/NAME")
    return match[1]


def setup_cell(url: str) -> str:
    """The code of the set-up cell for a project at `url`."""
    return SETUP.format(address=f"git+https://github.com/{repository(url)}" if url else "")


def badges(url: str, lesson: str) -> str:
    """Markdown that opens a lesson on Colab and on Binder, or "" if there is no address."""
    if not url:
        return ""
    name, path = repository(url), f"notebooks/{lesson}.ipynb"
    return (
        "[![Open in Colab](https://colab.research.google.com/assets/colab-badge.svg)]"
        f"(https://colab.research.google.com/github/{name}/blob/main/{path}) "
        "[![Open in Binder](https://mybinder.org/badge_logo.svg)]"
        f"(https://mybinder.org/v2/gh/{name}/main?urlpath=lab/tree/{path})"
    )
