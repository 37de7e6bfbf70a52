"""Fetch one file safely: checked, from the first mirror that works, all or nothing."""

import os
import shutil
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from hcrkit.errors import DataError
from hcrkit.files import replacing
from hcrkit.progress import progress

TIMEOUT = (4, 30)  # seconds to connect, and seconds of silence once connected


@dataclass(frozen=True)
class Remote:
    """A file to download."""

    name: str
    urls: tuple[str, ...]
    checksum: str | None  # "sha256:..." or "md5:..."
    members: tuple[str, ...] = ()  # if given, keep only these files out of the zip
    check: Callable[[Path], object] | None = None  # for a file that has no stable checksum

    @property
    def kept(self) -> tuple[str, ...]:
        """The names of the files that the download leaves in the folder."""
        return tuple(PurePosixPath(member).name for member in self.members) or (self.name,)

    def is_in(self, folder: Path) -> bool:
        """Does `folder` hold all that the download would leave there?"""
        return all(os.path.isfile(folder / name) for name in self.kept)


def offline() -> bool:
    """Has the user forbidden the network?"""
    return os.environ.get("HCRKIT_OFFLINE", "").strip().lower() not in ("", "0", "false", "no")


def download(remote: Remote, folder: Path) -> None:
    """Put `remote` in `folder` unless it is there. A second kernel waits for the first."""
    from filelock import FileLock

    if remote.is_in(folder):
        return
    if offline() and not (folder / remote.name).exists():
        raise DataError(
            f"{remote.name} is not here and HCRKIT_OFFLINE is set; unset it to download"
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock"):
            if remote.is_in(folder):
                return
            for leftover in folder.glob(".*.part"):  # from a process that was killed
                leftover.unlink()
            if not (folder / remote.name).exists():  # a zip may have been put there by hand
                _from_any_mirror(remote, folder)
            if remote.members:
                _keep_members(remote, folder)
    except OSError as error:
        raise DataError(
            f"cannot write to {folder} ({error.strerror}); set HCRKIT_CACHE to a folder with room"
        ) from None


def _from_any_mirror(remote: Remote, folder: Path) -> None:
    import requests

    failures = []
    for url in remote.urls:
        try:
            with replacing(folder / remote.name) as scratch:
                _save(url, scratch, remote.name)
                _verify(remote, scratch)
        except (requests.RequestException, ValueError, zipfile.BadZipFile) as error:
            failures.append(f"{url}: {_cause(error)}")
        else:
            return
    raise DataError(
        f"could not download {remote.name} ({'; '.join(failures)}); try again later, "
        f"or get the file another way and save it as {folder / remote.name}"
    )


def _save(url: str, path: Path, label: str) -> None:
    import requests

    with requests.get(url, stream=True, timeout=TIMEOUT) as response, path.open("wb") as file:
        response.raise_for_status()
        size = int(response.headers.get("content-length", 0)) or None
        with progress(None, label, total=size, unit="B", unit_scale=True) as bar:
            for piece in response.iter_content(2**16):
                bar.update(file.write(piece))


def _verify(remote: Remote, path: Path) -> None:
    import pooch

    with path.open("rb") as file:
        if file.read(512).lstrip().lower().startswith((b"<!doctype", b"<html")):
            raise ValueError("the server sent a web page, perhaps a log-in page, not the file")
    if remote.checksum:
        algorithm, expected = remote.checksum.split(":")
        if pooch.file_hash(str(path), algorithm) != expected:
            raise ValueError("wrong checksum, so the file has changed or was damaged")
    if remote.check:
        remote.check(path)


def _keep_members(remote: Remote, folder: Path) -> None:
    path = folder / remote.name
    try:
        with zipfile.ZipFile(path) as archive:
            for member, name in zip(remote.members, remote.kept, strict=True):
                with replacing(folder / name) as scratch, scratch.open("wb") as file:
                    shutil.copyfileobj(archive.open(member), file)
    except (zipfile.BadZipFile, zlib.error, KeyError):
        raise DataError(f"{path} is damaged or the wrong file; delete it and try again") from None
    path.unlink()


def _cause(error: Exception) -> str:
    import requests

    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"HTTP {error.response.status_code}"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the connection was cut"
    if isinstance(error, requests.exceptions.SSLError):
        return "its certificate is not trusted"
    if isinstance(error, requests.Timeout | requests.ConnectionError):
        return "no answer"
    return str(error)
