"""From bytes to text, for every format that is text."""

import codecs

from qmedr_qiskit.cli.files.dataset import check_cells, quoted

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with no byte-order mark or DOS end mark, and "\\n" at the end of each line."""
    known = encoding or _evident_encoding(data)
    try:
        text = data.decode(known or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding {encoding!r} is not a known text encoding.") from None
    except UnicodeDecodeError as error:
        if known:
            raise _undecodable(error) from None
        text = _decode_legacy(data, error.start, notes)
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise ValueError(
            f"Row {row} has a zero byte, so this is not plain text, nor is it xlsx, npy, npz, "
            "mat or Parquet. If it is text, remove that byte or pass --encoding."
        )
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    check_cells(text.count("\n"))
    return text


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit.
    even, odd = data[0:4096:2], data[1:4096:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _decode_legacy(data: bytes, position: int, notes: list[str]) -> str:
    """Digits are the same in every code page, so only the spelling of names rests on the guess."""
    row = data.count(b"\n", 0, position) + 1
    as_utf8 = data.decode(errors="replace")
    if "\0" in as_utf8:
        return as_utf8  # no text at all, which the caller reports
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 2 * as_utf8.count("\ufffd"):
        raise ValueError(
            f"The file looks like UTF-8, but row {row} has a byte that is not. "
            "Retype that row, or pass --encoding."
        )
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError as error:
        raise _undecodable(error) from None
    example = text[max(0, position - 12) : position + 12]
    notes.append(
        f"The file is not UTF-8, so it was read as Windows-1252: row {row} has {quoted(example)}. "
        "If that is misspelt, pass --encoding."
    )
    return text


def _undecodable(error: UnicodeDecodeError) -> ValueError:
    row = error.object.count(b"\n", 0, error.start) + 1
    return ValueError(
        f"Row {row} cannot be decoded. Name the file's encoding with --encoding, such as cp1250, "
        "cp1251, shift_jis or mac_roman."
    )
