"""Turn bytes in any encoding into text."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from shareability.errors import InputError, TooLargeError
from shareability.files import limits
from shareability.files.unpacking import Member, damaged, open_members, read_whole

# Larger blocks are slower, because their memory must be requested from the system anew each time.
BLOCK_BYTES = 16 * 2**20
# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# In order of preference where the text fits several equally.
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949", "big5"]
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL_BYTES = bytes([*range(1, 9), *range(14, 26)])
_LONE_RETURN = re.compile(rb"\r[^\n]")


def read_text(path: str | Path) -> str:
    """Return the text of a small file in any encoding or compression, with every line ending as \\n."""
    contents = [read_whole(member) for member in open_members(path)]
    if len(contents) != 1:
        raise InputError(f"{path}: holds {len(contents)} files, not one. Unpack it and name the right one.")
    return decode(contents[0], name=str(path))


def decode(content: bytes, *, name: str) -> str:
    """Return the text of a whole file, whatever its encoding."""
    decoder = Decoder(name, content[:512])
    text = decoder.to_utf8(decoder.narrow(content, final=True)).decode()
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


class Decoder:
    """Recodes one file to UTF-8, piece by piece.

    A code page shows only at the first accent, which may be a million lines in, so it is chosen late.
    """

    def __init__(self, name: str, head: bytes, *, encoding: str | None = None) -> None:
        self.name = name
        self.encoding = _marked_encoding(head) or encoding
        wide = self.encoding and self.encoding.startswith(("utf-16", "utf-32"))
        self._wide = codecs.getincrementaldecoder(str(self.encoding))() if wide else None
        self._stated = self.encoding is not None

    def narrow(self, piece: bytes, *, final: bool) -> bytes:
        """Recode UTF-16 and UTF-32, so that line ends can be found byte by byte."""
        if self._wide is None:
            return piece
        try:
            return self._wide.decode(piece, final).encode()
        except UnicodeError as error:
            raise damaged(self.name, f"it is not valid {self.encoding}") from error

    def to_utf8(self, lines: bytes) -> bytes:
        """Recode whole lines that have passed through `narrow`."""
        if b"\0" in lines:
            lines = _without_nuls(self.name, lines)
        if self._wide or lines.isascii():
            return lines
        try:
            return lines.decode(self.encoding or "utf-8").encode()
        except UnicodeError as error:
            if self._stated:
                raise InputError(
                    f"{self.name}: is not valid {self.encoding}. Save it as UTF-8, or correct the encoding."
                ) from error
        text = lines.decode(errors="surrogateescape")
        strays = len(_STRAY_BYTE.findall(text))
        not_ascii = len(text) - len(text.encode("ascii", "ignore"))
        if self.encoding is None and not_ascii > 4 * strays:
            # The text is UTF-8, with a few letters pasted in from a Western code page.
            return _STRAY_BYTE.sub(lambda stray: chr(ord(stray[0]) - 0xDC00), text).encode()
        self.encoding = _guess_code_page(lines)
        return lines.decode(self.encoding, errors="backslashreplace").encode()


def line_blocks(member: Member, decoder: Decoder) -> Iterator[bytes]:
    """Yield a member as UTF-8 blocks of whole lines. Only the file's last line can lack its \\n."""
    rest = b""
    mark = codecs.BOM_UTF8
    while True:
        piece = member.stream.read(BLOCK_BYTES)
        at_end = not member.stream.peek(1)
        piece = decoder.narrow(piece, final=at_end).removeprefix(mark)
        mark = b""
        if b"\r" in piece and _LONE_RETURN.search(piece):
            piece = piece.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        # DOS programs end a file with Ctrl-Z.
        if at_end:
            piece = piece.removesuffix(b"\x1a")
        cut = len(piece) if at_end else piece.rfind(b"\n") + 1
        if cut or at_end:
            block, rest = b"".join((rest, memoryview(piece)[:cut])), piece[cut:]
            _require_short_lines(member.name, block)
            yield decoder.to_utf8(block)
        else:
            rest += piece
            _require_short_lines(member.name, rest)
        if at_end:
            return


def _without_nuls(name: str, lines: bytes) -> bytes:
    """Remove the NULs that pad a cell, and mark any other with ? so that it cannot pass for a number.

    Many NULs, or NULs where a row should begin, are what a binary file or a failed write looks like.
    """
    controls = len(lines) - len(lines.translate(None, _CONTROL_BYTES))
    if controls > len(lines) / 100 or b"\0" * 256 in lines or re.search(rb"(?m)^\0{4}", lines):
        raise InputError(
            f"{name}: holds binary data, so it is damaged or is not a text file. Export it again."
        )
    return re.sub(rb'\0++(?=[,;|"\s]|\Z)', b"", lines).replace(b"\0", b"?")


def _require_short_lines(name: str, block: bytes) -> None:
    start = 0
    while len(block) - start > limits.MAX_LINE_BYTES:
        start = block.rfind(b"\n", start, start + limits.MAX_LINE_BYTES + 1) + 1
        if not start:
            raise TooLargeError(
                f"{name}: has a line of more than {limits.MAX_LINE_BYTES / 2**20:g} MB, so it is not a "
                "table. Give a file with one record on each line."
            )


def _marked_encoding(head: bytes) -> str | None:
    """Return the encoding that a byte order mark or the pattern of zero bytes shows, if any."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit and Latin letter.
    even, odd = head[0:512:2], head[1:512:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def _guess_code_page(lines: bytes) -> str:
    accented_lines = b"\n".join(re.findall(rb"(?m)^[^\n\x80-\xff]*[\x80-\xff].*", lines)[:200])[:50_000]
    # Accents that stand alone among Latin letters say too little for statistics, and are mostly Western.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", accented_lines):
        return _CODE_PAGES[0]
    import charset_normalizer

    best = charset_normalizer.from_bytes(accented_lines, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else _CODE_PAGES[0]
