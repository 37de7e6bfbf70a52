"""Read each publisher's file format. Every reader takes the set's folder and a part's name."""

import gzip
import io
import re
import string
import zipfile
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np

from hcrkit.datasets.dataset import Dataset, class_table
from hcrkit.errors import DataError
from hcrkit.progress import progress

DIGITS = tuple(string.digits)
LATIN = tuple(string.digits + string.ascii_uppercase + string.ascii_lowercase)
KANNADA_DIGITS = tuple(chr(0x0CE6 + digit) for digit in range(10))
CLOTHES = ("T-shirt", "trousers", "pullover", "dress", "coat", "sandal", "shirt", "trainer", "bag",
           "ankle boot")  # fmt: skip
EMNIST_TEST = 20_000
TAMIL_CLASSES = 156


def read_idx(path: Path) -> np.ndarray:
    """An IDX file: two zero bytes, a type, the number of axes, their lengths, then the values."""
    with gzip.open(path) as file:
        header = file.read(4)
        if len(header) < 4 or header[:3] != b"\x00\x00\x08":
            raise ValueError(f"{path.name} is not an IDX file of bytes")
        values = np.empty(np.frombuffer(file.read(4 * header[3]), ">u4"), np.uint8)
        flat = values.reshape(-1)
        for start in range(0, flat.size, 2**22):  # in pieces, so that there is never a second copy
            piece = flat[start : start + 2**22]
            piece[:] = np.frombuffer(file.read(piece.size), np.uint8)
        if file.read(1):  # reaching the end is also what makes gzip test its checksum
            raise ValueError(f"{path.name} is longer than its header says")
    return values


def _idx_pair(folder: Path, images: str, labels: str, names: tuple[str, ...]) -> Dataset:
    pair = (
        read_idx(folder / f"{images}-idx3-ubyte.gz"),
        read_idx(folder / f"{labels}-idx1-ubyte.gz"),
    )
    if len(pair[0]) != len(pair[1]):
        raise ValueError("its images and its labels differ in number")
    return Dataset(folder.name, pair[0], pair[1].astype(int), names)


def mnist(folder: Path, part: str) -> Dataset:
    """MNIST, and Fashion-MNIST, which uses the same file names."""
    prefix = "train" if part == "train" else "t10k"
    names = CLOTHES if folder.name == "fashion-mnist" else DIGITS
    return _idx_pair(folder, f"{prefix}-images", f"{prefix}-labels", names)


def kannada_mnist(folder: Path, part: str) -> Dataset:
    """`train` and `test` are two blocks of the publisher's test file: neighbours share a writer."""
    if part == "dig":
        return _idx_pair(folder, "X_dig_MNIST", "y_dig_MNIST", KANNADA_DIGITS)
    data = _idx_pair(folder, "X_kannada_MNIST_test", "y_kannada_MNIST_test", KANNADA_DIGITS)
    cut = len(data) * 4 // 5
    return data.take(slice(cut) if part == "train" else slice(cut, None))


def emnist(folder: Path, part: str) -> Dataset:
    """EMNIST is stored transposed. The shipped weights may have seen all but the last test rows."""
    prefix = f"emnist-byclass-{part}"
    data = _idx_pair(folder, f"{prefix}-images", f"{prefix}-labels", LATIN)
    for start in range(0, len(data), 10_000):
        block = data.images[start : start + 10_000]
        block[:] = block.transpose(0, 2, 1).copy()
    return data if part == "train" else data.take(np.arange(len(data))[-EMNIST_TEST:])


def _pictures(archive: zipfile.ZipFile, members: Sequence[str], side: int) -> np.ndarray:
    if not members:
        raise ValueError("it holds none of the expected images")
    images = np.empty((len(members), side, side), np.uint8)
    for row, member in enumerate(progress(members, "Reading images")):
        picture = cv2.imdecode(np.frombuffer(archive.read(member), np.uint8), cv2.IMREAD_GRAYSCALE)
        if picture is None or picture.shape != (side, side):
            raise ValueError(f"{member} is not a {side} x {side} image")
        images[row] = picture
    return images


def _matching(archive: zipfile.ZipFile, pattern: str) -> list[re.Match[str]]:
    names = (name for name in sorted(archive.namelist()) if "__MACOSX" not in name)
    return [match for name in names if (match := re.search(pattern, name))]


def omniglot(folder: Path, part: str) -> Dataset:
    """`background`, `evaluation`, Lake's `runs`, or one alphabet by name."""
    if part == "runs":
        return _lake_runs(folder)
    halves = ("background", "evaluation")
    alphabet = "[^/]+" if part in halves else re.escape(part)
    for half in [part] if part in halves else halves:
        with zipfile.ZipFile(folder / f"images_{half}.zip") as archive:
            found = _matching(archive, rf"/({alphabet})/character(\d+)/\d+_(\d+)\.png$")
            if found or part in halves:
                images = _pictures(archive, [match.string for match in found], 105)
                break
    else:
        raise DataError(f"Omniglot has no part or alphabet {part!r}; try 'evaluation' or 'Greek'")
    classes = sorted({(match[1], int(match[2])) for match in found})
    number = {key: label for label, key in enumerate(classes)}
    return Dataset(
        "omniglot",
        np.invert(images, out=images),
        np.array([number[match[1], int(match[2])] for match in found]),
        tuple(_letter(*key) for key in classes),
        writers=np.array([int(match[3]) for match in found]),
        alphabets=np.array([match[1] for match in found]),
    )


def _letter(alphabet: str, number: int) -> str:
    """Omniglot holds two letters twice. The second copy is a class of its own, such as 'ਅ 36'."""
    letters = class_table(f"omniglot/{alphabet}")
    if number > len(letters):
        return f"{alphabet} {number}"
    letter = letters[number - 1]
    return f"{letter} {number}" if letter in letters[: number - 1] else letter


def _lake_runs(folder: Path) -> Dataset:
    """Images come in pairs: a class's example, then its query. `alphabets` names the run."""
    with zipfile.ZipFile(folder / "all_runs.zip") as archive:
        members: list[str] = []
        for match in _matching(archive, r"run\d+/class_labels\.txt$"):
            for line in archive.read(match.string).decode().splitlines():
                members += reversed(line.split())
        images = 255 - _pictures(archive, members, 105)
    runs = np.array([member.split("/")[0] for member in members])
    names = tuple(f"{run} {row % 20 + 1}" for row, run in enumerate(runs[::2]))
    return Dataset("omniglot", images, np.arange(len(members)) // 2, names, alphabets=runs)


def dhcd(folder: Path, part: str) -> Dataset:
    """From the decoded `dhcd.npz` if it is there, or else from the publisher's zip."""
    if (folder / "dhcd.npz").exists():
        with np.load(folder / "dhcd.npz") as arrays:
            images, labels = arrays[f"{part}_images"], arrays[f"{part}_labels"].astype(int)
        return Dataset("dhcd", images, labels, class_table("dhcd"))
    with zipfile.ZipFile(folder / "dhcd.zip") as archive:
        found = _matching(archive, rf"/{part.title()}/(character|digit)_(\d+)[^/]*/\d+\.png$")
        images = _pictures(archive, [match.string for match in found], 32)
    labels = np.array([int(match[2]) + (36 if match[1] == "digit" else -1) for match in found])
    return Dataset("dhcd", images, labels, class_table("dhcd")).take(labels.argsort(kind="stable"))


def malayalam(folder: Path, part: str) -> Dataset:
    """One image a row: a label from 1, then 32 columns of 32 zeros and ones."""
    with zipfile.ZipFile(folder / "handwritten.zip") as archive:
        text = archive.read(f"handwritten/Handwritten_V2_{part}.csv").decode("utf-8-sig")
    rows = np.loadtxt(io.StringIO(text), np.uint8, delimiter=",", ndmin=2)
    images = np.ascontiguousarray(rows[:, 1:].reshape(-1, 32, 32).transpose(0, 2, 1)) * 255
    return Dataset("malayalam", images, rows[:, 0].astype(int) - 1, class_table("malayalam"))


def tamil(folder: Path, part: str) -> Dataset:
    """From the sample of 60 a class if it is there, or else from the whole upload."""
    sample = folder / "tamil-uthcd-60.zip"
    return tamil_archive(sample if sample.exists() else folder / "tamil.zip")


def tamil_archive(path: Path) -> Dataset:
    """This archive has no stable checksum, so reading it is also how a download is checked."""
    with zipfile.ZipFile(path) as archive:
        found = _matching(archive, r"(?:tamil-uthcd|/data/train|/data/test)/(\d+)/\d+\.bmp$")
        images = _pictures(archive, [match.string for match in found], 64)
    labels = np.array([int(match[1]) for match in found])
    if set(labels) != set(range(TAMIL_CLASSES)):
        raise ValueError(f"it holds {len(set(labels))} classes, not {TAMIL_CLASSES}")
    return Dataset("tamil", np.invert(images, out=images), labels, class_table("tamil"))
