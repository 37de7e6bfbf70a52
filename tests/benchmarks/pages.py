"""Page reading, beside Tesseract and RapidOCR.

Each engine is loaded and warmed up, then reads every development page of difficulty 1 to 3 from its
file, in turn with the others. Times are the mean wall time a page, with every engine on one thread.
RapidOCR is a peer, not a dependency: install `rapidocr` and `onnxruntime` elsewhere and put them on
PYTHONPATH. It runs with its default models, and its boxes are sorted into lines. Memory is the peak
of a fresh `hcrkit read` on a synthetic 12-megapixel JPEG. Growth compares two synthetic pages of one
size of writing, of 3 lines and of 30, by the best of three CPU times.
"""

import os
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path

import cv2
import numpy as np
import torch
from PIL import Image

from hcrkit.errors import DataError
from hcrkit.images import read_rgb
from hcrkit.page import page_score, read_page, write_page
from hcrkit.page.baselines import has_tesseract, read_with_tesseract
from hcrkit.page.collection import transcribed_pages

PEAK = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "hcrkit", "read", sys.argv[1]], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


def rapid_ocr():
    from rapidocr import RapidOCR

    threads = {f"EngineConfig.onnxruntime.{kind}_op_num_threads": 1 for kind in ("intra", "inter")}
    engine = RapidOCR(params={**threads, "Global.log_level": "error"})

    def read(path):
        found, lines = engine(read_rgb(path, 10_000)[:, :, ::-1].copy()), []
        boxes = zip(found.boxes, found.txts, strict=True) if found.txts else []
        for box, text in sorted(boxes, key=lambda pair: pair[0][:, 1].mean()):
            y = box[:, 1].mean()
            if not lines or y - lines[-1][-1][1] > np.ptp(box[:, 1]) / 2:
                lines.append([])
            lines[-1].append((box[:, 0].min(), y, text))
        return "\n".join(" ".join(text for *_, text in sorted(line)) for line in lines)

    return read


def beside_peers():
    try:
        pages = [page for page in transcribed_pages() if page.difficulty <= 3]
    except DataError:
        return []
    engines = {"read_page": lambda path: read_page(path).text}
    if has_tesseract():
        engines["Tesseract"] = read_with_tesseract
    if find_spec("rapidocr"):
        engines["RapidOCR"] = rapid_ocr()
    found = {name: [] for name in engines}
    for page in [pages[0], *pages]:  # the first is the warm-up
        for name, read in engines.items():
            start = time.perf_counter()
            text = read(page.path)
            found[name].append((time.perf_counter() - start, page_score(text, page.truth)))
    rows, means = [], {name: np.mean(runs[1:], axis=0) for name, runs in found.items()}
    for name, (seconds, score) in means.items():
        rows.append(dict(what=f"{name}, time a page", value=seconds, unit="s"))
        rows.append(
            dict(
                what=f"{name}, score on {len(pages)} development pages", value=100 * score, unit="%"
            )
        )
    if "RapidOCR" in means:
        share = means["read_page"][0] / means["RapidOCR"][0]
        rows.append(dict(what="read_page's time over RapidOCR's", value=share, unit="times"))
    return rows


def peak_memory():
    if sys.platform == "win32":
        return []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "page.jpg")
        Image.fromarray(write_page(lines_of_text(8))).resize((4000, 3000)).save(path)
        peak = float(subprocess.check_output([sys.executable, "-c", PEAK, path]))
    return [dict(what="Peak memory for 12 megapixels", value=peak, unit="MB")]


def lines_of_text(count):
    return "\n".join(["the quick brown fox jumps over a lazy dog"] * count)


def growth():
    def seconds(count):
        image, times = write_page(lines_of_text(count), skew=1), []
        for _ in range(3):
            start = time.process_time()
            page = read_page(image)
            times.append(time.process_time() - start)
        assert len(page.lines) == count
        return min(times)

    return [
        dict(what="Time for ten times the writing", value=seconds(30) / seconds(3), unit="times")
    ]


def measure():
    os.environ["OMP_THREAD_LIMIT"] = "1"  # for Tesseract
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    return beside_peers() + peak_memory() + growth()
