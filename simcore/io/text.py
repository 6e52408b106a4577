"""The one place where a user's file becomes text."""

import codecs
import re
import stat
from pathlib import Path

from simcore.errors import InputError

MAX_BYTES = 256 * 2**20
SAMPLE_BYTES = 16384

_MARKS = (  # UTF-32 first, since its mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"PK\x03\x04": "is a ZIP archive, or a workbook where text is needed. Unpack it, or save it as CSV.",
    b"\xd0\xcf\x11\xe0": "is an old or encrypted Excel or Word file. Save it as .xlsx or CSV.",
    b"\x1f\x8b": "is a gzip archive. Unpack it first.",
    b"\x89HDF": "is an HDF5 file, not text. Check that it is the right file.",
    b"%PDF-": "is a PDF document. Copy its numbers into a text file.",
    b"{\\rtf": "is a rich-text document. Save it as plain text.",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_FIELD_WORDS = re.compile("[层層厚度速土砂粘黏泥岩石时時间間周期密深高风風波]")
_OTHER_CODE_PAGES = ["cp1251", "cp1253", "gb18030", "cp949", "cp950", "euc_jp", "cp1250", "cp1252"]


def read_text(path: Path, max_bytes: int = MAX_BYTES) -> str:
    """The file's text, with lines ending in a line feed.

    Takes UTF-8, UTF-16 and UTF-32 with or without a byte-order mark, Shift-JIS, GBK and the Windows code pages.
    Folders, devices, binary files and files above `max_bytes` raise InputError.
    """
    content = read_bytes(Path(path), max_bytes)
    for signature, problem in _SIGNATURES.items():
        if content.startswith(signature):
            raise InputError(problem, path)
    text = _decode(content).lstrip("\ufeff").rstrip("\0\x1a")  # old programs pad the last block
    sample = text[:SAMPLE_BYTES]
    if len(_CONTROL.findall(sample)) > 2 + len(sample) // 50:
        raise InputError("is a binary file, not text. Export it as plain text or CSV.", path)
    for ending in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(ending, "\n")
    return text.replace("\0", "\ufffd")


def read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("is a folder. Name a file in it.", path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError("is a device or a pipe. Save its content to a file, and name that.", path)
        if status.st_size <= max_bytes:
            with path.open("rb") as stream:
                content = stream.read(max_bytes + 1)
            if len(content) <= max_bytes:
                return content
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("no such file. Check the path.", path) from None
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.", str(path)[:300]) from None
    except ValueError:
        raise InputError("is not a valid file name. Check the path.", repr(str(path)[:300])) from None
    raise InputError(f"is larger than the limit of {max_bytes / 2**20:g} MB. Check that it is the right file.", path)


def _decode(content: bytes) -> str:
    if encoding := _wide_encoding(content):
        return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        pass
    start = max(re.search(rb"[\x80-\xff]|\Z", content).start() - 40, 0)  # type: ignore[union-attr]
    lines = content[start : start + 64 * SAMPLE_BYTES].splitlines()
    sample = b"\n".join([line[:SAMPLE_BYTES] for line in lines if not line.isascii()][:200])
    if content.startswith(codecs.BOM_UTF8) or _mostly_utf8(sample):
        return content.decode("utf-8", errors="replace")
    return content.decode(_code_page(sample), errors="replace")


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, from the mark or from the zero bytes that pad every digit and line end."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    sample = content[:SAMPLE_BYTES].rstrip(b"\0")
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if even + odd > 0.6 * len(sample):
        return "utf-32-le" if sample[0] else "utf-32-be"
    if max(even, odd) > len(sample) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _mostly_utf8(sample: bytes) -> bool:
    text = sample.decode("utf-8", errors="replace")
    return len(re.findall(r"[^\x00-\x7f\ufffd]", text)) >= 3 * text.count("\ufffd")


def _code_page(sample: bytes) -> str:
    """Statistical detectors misjudge a few accents among numbers, so the usual cases are settled by rule."""
    japanese = sample.decode("cp932", errors="replace")
    if japanese.count("\ufffd") <= len(sample) // 100:
        # Kana and common kanji start with these bytes, which Western text uses only for quotes and dashes.
        pairs = [pair for letter in japanese if len(pair := letter.encode("cp932", errors="replace")) == 2]
        common = [pair for pair in pairs if pair[0] <= 0x98]
        if 2 * len(common) > len(pairs) and (len(common) > 2 or any(p[0] <= 0x90 or p[1] > 0x7F for p in common)):
            return "cp932"
    # The double-byte code pages decode each other's text, but only the right one gives the words of this field.
    readings = {page: sample.decode(page, errors="replace") for page in ("gb18030", "euc_jp", "cp950")}
    words = {page: len(_FIELD_WORDS.findall(text)) for page, text in readings.items() if "\ufffd" not in text}
    if any(words.values()):
        return max(words, key=words.__getitem__)
    hanzi = re.sub(rb"[\xa1-\xa3\xa6\xb0-\xd7][\xa1-\xfe]", b"", sample).isascii()  # GB 2312's common characters
    if hanzi and any(letter.encode("gb18030") >= b"\xc9" for letter in readings["gb18030"]):  # beyond Korean's range
        return "gb18030"
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample[:SAMPLE_BYTES], cp_isolation=[*_OTHER_CODE_PAGES, "cp932"]).best()
    return best.encoding if best else "cp1252"
