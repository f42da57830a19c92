"""Files compressed with gzip, bzip2 or xz, which may hold any format."""

import bz2
import gzip
import io
import lzma
import re
from collections.abc import Callable
from typing import Any

from qmedr_qiskit.cli.files.dataset import check_bytes
from qmedr_qiskit.cli.files.formats.libraries import unless_damaged

_PACKERS: list[tuple[str, bytes, Callable[[io.BytesIO], Any]]] = [
    ("gzip", rb"\x1f\x8b", gzip.open),
    ("bzip2", rb"BZh[1-9]1AY&SY", bz2.open),
    ("xz", rb"\xfd7zXZ\x00", lzma.open),
]
_LAYERS = 2  # a web server may compress a file that is compressed already
CHUNK = 2**20


def unpacked(data: bytes, layers: int = _LAYERS) -> bytes:
    """What the bytes unpack to, or the bytes themselves if they are not compressed."""
    for kind, mark, opened in _PACKERS:
        if re.match(mark, data):
            if not layers:
                raise ValueError(f"It is compressed more than {_LAYERS} times. Unpack it first.")
            with unless_damaged(kind):
                # A first pass only counts, so that a small file cannot fill the memory.
                with opened(io.BytesIO(data)) as stream:
                    while stream.read(CHUNK):
                        check_bytes(stream.tell())
                with opened(io.BytesIO(data)) as stream:
                    data = stream.read()
            return unpacked(data, layers - 1)
    return data
