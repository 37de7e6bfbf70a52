"""Set the course up in .venv, then open it or test it.

python start.py          open lesson 00; any options go to JupyterLab
python start.py test     run every test; any options go to pytest
python start.py setup    install, and do no more
"""

# No f-strings or annotations here: even Python 2 must get far enough to say that it is too old.
from __future__ import print_function

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys

ROOT = os.path.dirname(os.path.abspath(__file__))
VENV = os.path.join(ROOT, ".venv")
SCRIPTS = os.path.join(VENV, "Scripts" if os.name == "nt" else "bin")
PYTHON = os.path.join(SCRIPTS, "python.exe" if os.name == "nt" else "python")
RECEIPT = os.path.join(VENV, "hcrkit-installed.txt")  # empty while an install is under way
OLDEST, NEWEST = (3, 11), (3, 14)  # the Pythons for which every pinned package has a wheel
CPU_INDEX = "https://download.pytorch.org/whl/cpu"
FIRST_LESSON = "notebooks/00_start_here.ipynb"
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OPENCV_FOR_THREADS_NUM")


def say(text):
    print("==> " + text, flush=True)


def read(path):
    """A file's text, or None if there is no such file."""
    if not os.path.isfile(path):
        return None
    with open(path, encoding="utf-8") as file:
        return file.read()


def write(path, text):
    with open(path, "w", encoding="utf-8") as file:
        file.write(text)


def works(command, **options):
    """Run a command, and say whether it succeeded."""
    try:
        return subprocess.call(command, cwd=ROOT, **options) == 0
    except OSError:
        return False


def pip_install(python, arguments, **options):
    command = [python, "-m", "pip", "install", "--disable-pip-version-check"]
    return works(command + arguments, **options)


def check_python():
    version = tuple(sys.version_info[:2])
    if not OLDEST <= version <= NEWEST:
        age = "old" if version < OLDEST else "new"
        sys.exit(
            "Python %d.%d is too %s: the course needs %d.%d to %d.%d. Get one of those from "
            "python.org, and run start.py with it." % (version + (age,) + OLDEST + NEWEST)
        )
    if (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
        sys.exit(
            "PyTorch is no longer made for Intel Macs, so use Colab. "
            "If this Mac has an Apple chip, run start.py with an arm64 Python."
        )


def fingerprint():
    """Changes when the pinned packages change, or the folder moves."""
    files = [read(os.path.join(ROOT, name)) for name in ("requirements.txt", "pyproject.toml")]
    return hashlib.sha256(ascii([ROOT] + files).encode()).hexdigest()


def make_venv():
    """Make .venv, unless there is one that works."""
    quietly = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    if works([PYTHON, "-m", "pip", "--version"], **quietly):
        return
    say("Making .venv")
    if not works([sys.executable, "-m", "venv", "--clear", VENV]):
        sys.exit("Could not make .venv. On Debian or Ubuntu, run `sudo apt install python3-venv`.")


def install_cpu_torch(python):
    """Linux's usual torch brings gigabytes of GPU libraries. Try to get the one without them."""
    pin = re.search(r"^torch==\S+", read(os.path.join(ROOT, "requirements.txt")), re.M).group()
    at_hand = ["--no-index"]  # already installed, or in a folder of wheels that pip knows of
    from_pytorch = ["--index-url", CPU_INDEX, "--retries", "1", "--timeout", "15"]
    return any(
        pip_install(python, ["--no-deps", pin] + where, stderr=subprocess.DEVNULL)
        for where in (at_hand, from_pytorch)
    )


def install():
    if platform.system() == "Linux":
        if shutil.which("nvidia-smi"):
            say("There is an NVIDIA GPU, so PyTorch comes with its GPU libraries: 3 GB more.")
        elif not install_cpu_torch(PYTHON):
            say("The small PyTorch is out of reach. The usual one is 3 GB more; Ctrl+C stops.")
    pinned = ["-r", "requirements.txt", "--only-binary", ":all:"]  # never an hour of compiling
    for arguments in (pinned, ["--no-deps", "-e", "."]):
        if not pip_install(PYTHON, arguments):
            sys.exit(
                "The install failed; pip says why above. Check the network and the free disk "
                "space, then run this again. It carries on from where it stopped."
            )
    if not works([PYTHON, "-c", "import cv2, hcrkit, jupyterlab, sklearn, torch"]):
        sys.exit("A package is installed but does not load. Delete .venv and run this again.")


def set_up():
    """Install whatever is missing. With nothing missing, this starts no process at all."""
    receipt = read(RECEIPT)
    if receipt == fingerprint() and os.path.exists(PYTHON):
        return
    if receipt == "":
        say("The last install did not finish. Carrying on with it.")
    make_venv()
    write(RECEIPT, "")
    say("Installing the course's packages. The first time, this takes a few minutes.")
    install()
    write(RECEIPT, fingerprint())


def environment():
    """As if .venv were active. Lessons run in another folder, so paths are made absolute."""
    settings = dict(os.environ, VIRTUAL_ENV=VENV, JUPYTER_PREFER_ENV_PATH="1")
    settings["PATH"] = SCRIPTS + os.pathsep + settings.get("PATH", "")
    for name in ("HCRKIT_DATA", "HCRKIT_CACHE"):
        if settings.get(name):
            settings[name] = os.path.abspath(os.path.expanduser(settings[name]))
    return settings


def lab_command():
    command = [PYTHON, "-m", "jupyterlab", "--LabApp.default_url=/lab/tree/" + FIRST_LESSON]
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # as in a container
    return command + ["--allow-root"] if as_root else command


def hand_over(command, settings):
    """Become `command`, so that Ctrl+C and the exit status are its own."""
    os.chdir(ROOT)
    if os.name != "nt":
        os.execve(command[0], command, settings)
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command, env=settings))


def main(arguments):
    check_python()
    action = arguments[0] if arguments else ""
    if action in ("-h", "--help"):
        print(__doc__)
        return
    if action not in ("", "test", "setup") and not action.startswith("-"):
        sys.exit("There is no command %r.\n%s" % (action, __doc__))
    try:
        set_up()
    except KeyboardInterrupt:
        sys.exit("\nThe install was interrupted. Run this again to carry on with it.")
    except OSError as error:
        sys.exit("Cannot install here (%s). Copy the course to a folder of your own." % error)
    if action == "test":
        command = [PYTHON, "-m", "pytest", "-n", "2", "--dist", "worksteal"] + arguments[1:]
        hand_over(command, dict(environment(), **dict.fromkeys(THREADS, "1")))
    elif action != "setup":
        say("Opening lesson 00. Leave this window open; Ctrl+C here stops JupyterLab.")
        hand_over(lab_command() + arguments, environment())


if __name__ == "__main__":
    main(sys.argv[1:])
