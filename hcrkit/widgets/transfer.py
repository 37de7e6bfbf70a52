"""Upload and download buttons that behave the same under ipywidgets 7 and 8."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import traitlets

STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")


class _Button(anywidget.AnyWidget):
    _esm = Path(__file__).with_name("transfer.js").read_text(encoding="utf-8")
    _css = STYLE
    text = traitlets.Unicode().tag(sync=True)
    uploads = traitlets.Bool(False).tag(sync=True)
    multiple = traitlets.Bool(False).tag(sync=True)


class Upload(_Button):
    """Calls `on_file({"name": ..., "content": bytes})` for each file. The reader takes that dict."""

    def __init__(self, text: str, on_file: Callable[[dict], Any], multiple: bool = False) -> None:
        super().__init__(text=text, uploads=True, multiple=multiple)
        self.on_file = on_file
        self._pieces: list[bytes] = []
        self.on_msg(self._receive)

    def _receive(self, _: Any, note: dict, buffers: list) -> None:
        self._pieces = ([] if note["first"] else self._pieces) + [bytes(b) for b in buffers]
        if note["last"]:
            content, self._pieces = b"".join(self._pieces), []
            self.on_file({"name": note["name"], "content": content})


class Download(_Button):
    """Calls `on_click()`, which should answer by calling this button's `deliver`."""

    def __init__(self, text: str, on_click: Callable[[], Any]) -> None:
        super().__init__(text=text)
        self.on_msg(lambda *_: on_click())

    def deliver(self, name: str, content: bytes) -> None:
        """Have the browser save a file."""
        self.send({"name": name}, [content])
