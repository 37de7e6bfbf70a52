"""What the platform scripts share: an environment of their own, and notebooks run in a browser."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT), str(ROOT / "tests")]

import lab  # noqa: E402

import start  # noqa: E402

GIT_URL = f"git+{ROOT.as_uri()}"  # so what is installed is the last commit


class Environment:
    """A virtual environment with torch and `packages`. One that was finished before is used again."""

    def __init__(self, folder, packages):
        self.folder, self.scripts = folder, folder / Path(start.SCRIPTS).name
        self.python = str(self.scripts / Path(start.PYTHON).name)
        record = folder / "at-first.json"
        if not record.exists():
            print(f"Making {folder}", flush=True)
            subprocess.run([sys.executable, "-m", "venv", folder], check=True)
            self.pip("install", "--no-compile", "--upgrade", "pip")
            os.environ["PIP_NO_COMPILE"] = "0"  # pip's way of saying yes to this option
            assert sys.platform != "linux" or start.install_cpu_torch(self.python), "no CPU torch"
            self.pip("install", "--no-compile", *packages)
            record.write_text(json.dumps(self.versions()))
        self.at_first = json.loads(record.read_text())

    def run(self, program, *arguments, **options):
        command = [self.scripts / program, *arguments]
        options.setdefault("cwd", self.folder)
        done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
        assert done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}"
        return done.stdout

    def pip(self, *arguments):
        return self.run("python", "-m", "pip", "--disable-pip-version-check", *arguments)

    def versions(self):
        return {
            row["name"]: row["version"] for row in json.loads(self.pip("list", "--format=json"))
        }

    def reset(self):
        """Take out whatever has been installed since the environment was made."""
        if added := self.versions().keys() - self.at_first.keys():
            self.pip("uninstall", "--yes", *added)

    @contextmanager
    def jupyter(self, home):
        """A JupyterLab whose kernel and widget extensions are this environment's."""
        kernel = home / "jupyter" / "kernels" / "python3"
        kernel.mkdir(parents=True)
        command = [self.python, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        spec = {"argv": command, "display_name": "Python 3", "language": "python"}
        (kernel / "kernel.json").write_text(json.dumps(spec))
        paths = [home / "jupyter", self.folder / "share" / "jupyter"]
        os.environ["JUPYTER_PATH"] = os.pathsep.join(map(str, paths))
        with lab.serve(home) as server:
            yield server


@contextmanager
def command_line(description, packages):
    """Gives the environment, the lessons that were asked for, and an empty folder."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("numbers", nargs="*", metavar="NN", help="default: every lesson")
    parser.add_argument(
        "--env", type=Path, metavar="DIR", help="keep the environment here, for reuse"
    )
    options = parser.parse_args()
    lessons = {path.name[:2]: path for path in sorted(ROOT.glob("notebooks/[0-9][0-9]_*.ipynb"))}
    if not lessons or set(options.numbers) - set(lessons):
        parser.error(f"the lessons that are built are: {' '.join(lessons)}")
    for name in ("PYTHONPATH", "HCRKIT_DATA", "HCRKIT_SOURCE"):
        os.environ.pop(name, None)
    os.environ["HCRKIT_OFFLINE"] = "1"
    with tempfile.TemporaryDirectory() as folder:
        environment = Environment((options.env or Path(folder, "env")).absolute(), packages)
        environment.reset()
        yield environment, [lessons[n] for n in options.numbers or lessons], Path(folder)


def build_wheel(folder):
    command = [sys.executable, "-m", "build", "--outdir", folder, ROOT]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return next(folder.glob("hcrkit-*.whl"))


def run_to_the_end(tab, lesson, environment):
    """Run every cell with the environment's own copy of the kit, and see every widget drawn."""
    import nbformat

    notebook = nbformat.read(lesson, 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = []
    last = "import hcrkit; print('Reached the end with', hcrkit.__file__)"
    notebook.cells.append(nbformat.v4.new_code_cell(last))
    tab.open(notebook)
    tab.see(".jp-OutputArea-output:has-text('Reached the end')", str(environment.folder))
    tab.page.wait_for_function("!document.body.textContent.includes('Loading widget...')")
    text = "".join(tab.page.locator(".jp-OutputArea").all_text_contents())
    for sign in ("Error displaying widget", "Click to show javascript error", "[anywidget] Failed"):
        assert sign not in text, f"{lesson.name}: {sign}"
    assert tab.page.locator(".jp-OutputArea .jupyter-widgets").count(), "no widget was drawn"
    assert not tab.page.locator('.hcrkit-status [role="alert"]').all_text_contents()
    return text
