"""The eight data sets: who made each, where it lives, and how to read it."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hcrkit.datasets import readers
from hcrkit.datasets.dataset import Dataset
from hcrkit.datasets.download import Remote


@dataclass(frozen=True)
class Entry:
    """One data set. Its first part is the one that loads by default."""

    credit: str
    megabytes: int
    parts: tuple[str, ...]
    read: Callable[[Path, str], Dataset]
    remotes: tuple[Remote, ...]
    on_request: bool = False  # large, or without a stated licence
    prepared: str = ""  # one file that serves in place of the downloads

    def is_in(self, folder: Path) -> bool:
        """Does `folder` hold the whole set?"""
        if self.prepared and os.path.isfile(folder / self.prepared):
            return True
        return all(remote.is_in(folder) for remote in self.remotes)


def _files(prefixes: tuple[str, ...], checksums: dict[str, str]) -> tuple[Remote, ...]:
    return tuple(
        Remote(path.split("/")[-1], tuple(prefix + path for prefix in prefixes), checksum)
        for path, checksum in checksums.items()
    )


def _github(repository: str, revision: str, folder: str) -> tuple[str, ...]:
    return (
        f"https://raw.githubusercontent.com/{repository}/{revision}/{folder}/",
        f"https://github.com/{repository}/raw/{revision}/{folder}/",
    )


CATALOGUE = {
    "omniglot": Entry(
        "Omniglot (Lake, Salakhutdinov and Tenenbaum, 2015)",
        16,
        ("background", "evaluation", "runs"),
        readers.omniglot,
        _files(
            _github("brendenlake/omniglot", "057f034baf2ecb8530bc5710e5a23584d2a519cc", "python"),
            {
                "images_background.zip": "sha256:ad41ab679c8b5d90b271ef46be6987cc81211774a695c29dcc5367b2b26ee640",
                "images_evaluation.zip": "sha256:1f61a8f3366785b057fc117d9228e78a16e3d976c8953b2a10fcc74cf0609cee",
                "one-shot-classification/all_runs.zip": "sha256:437c1eeab0af8484112e1b4cc0f3d541ec727f7c47b9b202da738af9dfd6c325",
            },
        ),
    ),
    "mnist": Entry(
        "MNIST (LeCun, Bottou, Bengio and Haffner, 1998)",
        12,
        ("train", "test"),
        readers.mnist,
        _files(
            (
                "https://ossci-datasets.s3.amazonaws.com/mnist/",
                "https://storage.googleapis.com/cvdf-datasets/mnist/",
            ),
            {
                "train-images-idx3-ubyte.gz": "sha256:440fcabf73cc546fa21475e81ea370265605f56be210a4024d2ca8f203523609",
                "train-labels-idx1-ubyte.gz": "sha256:3552534a0a558bbed6aed32b30c495cca23d567ec52cac8be1a0730e8010255c",
                "t10k-images-idx3-ubyte.gz": "sha256:8d422c7b0a1c1c79245a5bcf07fe86e33eeafee792b84584aec276f5a2dbc4e6",
                "t10k-labels-idx1-ubyte.gz": "sha256:f7ae60f92e00ec6debd23a6088c31dbd2371eca3ffa0defaefb259924204aec6",
            },
        ),
    ),
    "fashion-mnist": Entry(
        "Fashion-MNIST (Xiao, Rasul and Vollgraf, 2017)",
        4,
        ("test",),
        readers.mnist,
        _files(
            _github("zalandoresearch/fashion-mnist", "master", "data/fashion"),
            {
                "t10k-images-idx3-ubyte.gz": "md5:bef4ecab320f06d8554ea6380940ec79",
                "t10k-labels-idx1-ubyte.gz": "md5:bb300cfdad3c16e7a12a480ee83cd310",
            },
        ),
    ),
    "kannada-mnist": Entry(
        "Kannada-MNIST (Prabhu, 2019)",
        3,
        ("train", "test", "dig"),
        readers.kannada_mnist,
        _files(
            _github(
                "vinayprabhu/Kannada_MNIST",
                "f8390ece0c6990551e6f35189ccc42757bb29c43",
                "data/output_tensors/MNIST_format",
            ),
            {
                "X_kannada_MNIST_test-idx3-ubyte.gz": "sha256:4628f3fa7b1d32137449dd356be4601da0c28c420b79f1b745a5134504ca35ca",
                "y_kannada_MNIST_test-idx1-ubyte.gz": "sha256:645db5902d290681c9e5b452428e24636963a50a3036c2201240351b88786272",
                "X_dig_MNIST-idx3-ubyte.gz": "sha256:abda37c59d3d65ef89505860c18e7b7f7e80bfb2ba361ec1df68949e0c630aaa",
                "y_dig_MNIST-idx1-ubyte.gz": "sha256:321fa413dc0f4bc4342da1f3418c656cd346f91d6d479ea67b1a107e920b907b",
            },
        ),
    ),
    "dhcd": Entry(
        "DHCD (Acharya, Pant and Gyawali, 2015)",
        80,
        ("train", "test"),
        readers.dhcd,
        (
            Remote(
                "dhcd.zip",
                (
                    "https://archive.ics.uci.edu/static/public/389/devanagari+handwritten+character+dataset.zip",
                ),
                "sha256:752e6a2e6b0d1b475375e6a9db937918bbbf7c6b7d137dbe234264029fd3b88d",
            ),
        ),
        prepared="dhcd.npz",
    ),
    "emnist": Entry(
        "EMNIST ByClass (Cohen, Afshar, Tapson and van Schaik, 2017)",
        562,
        ("train", "test"),
        readers.emnist,
        (
            Remote(
                "gzip.zip",
                ("https://biometrics.nist.gov/cs_links/EMNIST/gzip.zip",),
                "sha256:fb9bb67e33772a9cc0b895e4ecf36d2cf35be8b709693c3564cea2a019fcda8e",
                members=tuple(
                    f"gzip/emnist-byclass-{part}-{kind}-ubyte.gz"
                    for part in ("train", "test")
                    for kind in ("images-idx3", "labels-idx1")
                ),
            ),
        ),
        on_request=True,
    ),
    "malayalam": Entry(
        "Amrita_MalCharDb (Manjusha, Anand Kumar and Soman, 2019)",
        3,
        ("train", "valid", "test"),
        readers.malayalam,
        _files(
            _github(
                "picklehari/Malayalam_Handwriting",
                "808d219f6762b404f400a77afb3238533599f9c7",
                "Dataset",
            ),
            {
                "handwritten.zip": "sha256:17364154b39e96fc643f302b95b19943c17b5c75da0dd05513b698fc33830d64"
            },
        ),
        on_request=True,
    ),
    "tamil": Entry(
        "Tamil glyphs, by their format from uTHCD (Shaffi and Hajamohideen, 2021)",
        0,  # the size of the whole upload is not known
        ("all",),
        readers.tamil,
        (
            Remote(
                "tamil.zip",
                (
                    "https://codeload.github.com/Bhuvanachandhiran/tamil_handwritten_character_recognition/zip/967a4b205c041c4f72ee87f5559a9190c2aebcc6",
                ),
                None,
                check=readers.tamil_archive,
            ),
        ),
        on_request=True,
        prepared="tamil-uthcd-60.zip",
    ),
}
