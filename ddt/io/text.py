"""The one place where bytes become text, and text becomes files."""

import codecs
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from time import sleep

from ddt.core.errors import InputError

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_PAUSES_FOR_A_HELD_FILE = (0.01, 0.03, 0.1, 0.3, 1)  # in seconds


class InputWarning(UserWarning):
    """A file was read under an assumption that its author should know of."""


_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def warn(text: str) -> None:
    """Give a reader's warning to whoever collects them, and otherwise to Python."""
    if listener := _listener.get():
        listener(text)
    else:
        warnings.warn(text, InputWarning, 3)


@contextmanager
def warnings_to(listener: Callable[[str], None]) -> Iterator[None]:
    """Collect the readers' warnings of this thread."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name in front of any error about it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


def read_text(path: PathLike, encoding: str | None = None) -> str:
    return decode(Path(path).read_bytes(), str(path), encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Follow a byte-order mark, then UTF-8, then the given encoding, and last, with a warning, Windows-1252."""
    encoding = _marked_encoding(data) or unicode_or(encoding, data, name)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding or b"\0" in data or set(data) & {0x81, 0x8D, 0x8F, 0x90, 0x9D}:  # bytes unused in Windows-1252
            raise InputError(f"line {line} is not {encoding or 'UTF-8'} text; save the file as UTF-8") from None
        warn(f"{name}: line {line} is not UTF-8, so the file is read as Windows-1252")
        text = data.decode("cp1252")
    return text.lstrip("\ufeff").rstrip("\x1a")


def unicode_or(encoding: str | None, data: bytes, name: str) -> str | None:
    """UTF-8 if the bytes are that, since one encoding is given for all files; and otherwise the given encoding."""
    try:
        "a".encode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    text = _decoded(data, "utf-8")
    if text is None or "\0" in text or "\x1b" in text:  # the signs of UTF-16 and of ISO 2022
        return encoding
    # A few letters of an East Asian code page may be valid UTF-8 by chance.
    if (
        encoding
        and not data.isascii()
        and (other := _decoded(data, encoding))
        and other != text
        and len(other) < len(data)
    ):
        warn(f"{name} is read as UTF-8, though it could be {encoding} too; if it is, save it as UTF-8")
    return "utf-8"


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if data.startswith(codecs.BOM_UTF8):
        return "utf-8"
    if len(data) >= 4 and data[:4].count(0) == 2:  # UTF-16 without a mark has a zero beside each ASCII letter
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None


def require_writable(path: PathLike) -> None:
    """Fail now, rather than after the work whose result goes there."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: is a folder, but a file is needed")
    if not target.parent.is_dir():
        raise InputError(f"{path}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{path}: no permission to write")
    if sys.platform == "win32" and target.is_file():  # a program such as Excel locks the file that it shows
        try:
            _once_released(lambda: target.open("r+b").close())
        except PermissionError:
            raise InputError(f"{path}: another program has it open, or there is no permission to write") from None


def _once_released(action: Callable[[], object]) -> None:
    """On Windows, try again for a moment, as a virus scanner or a reader of the file makes the action fail."""
    if sys.platform == "win32":
        for pause in _PAUSES_FOR_A_HELD_FILE:
            with suppress(PermissionError):
                action()
                return
            sleep(pause)
    action()


def require_outputs(inputs: Iterable[PathLike | None], outputs: Iterable[PathLike | None]) -> None:
    """Each output can be written, and is neither an input nor another output."""
    taken = {_identity(path) for path in inputs if path}
    for path in filter(None, outputs):
        require_writable(path)
        if (target := _identity(path)) in taken:
            raise InputError(f"{path}: this command also reads or writes that file; give the output another name")
        taken.add(target)


def _identity(path: PathLike) -> object:
    """What two names of one file have in common. On macOS they may differ in case, which `resolve` does not undo."""
    target = Path(path).resolve()
    return str(target).casefold() if sys.platform == "darwin" else target


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once complete, so that a failure leaves the old file whole."""
    require_writable(path)
    target = Path(path)
    with naming(path):
        if target.exists() and not target.is_file():  # a pipe or a device
            yield target
            return
        target = target.resolve()
        scratch = target.with_name(f".ddt-{os.urandom(8).hex()}{target.suffix.lower()}")
        try:
            yield scratch
            _once_released(lambda: scratch.replace(target))
        finally:
            scratch.unlink(missing_ok=True)


def write_text(path: PathLike, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding=encoding, errors="backslashreplace", newline="")
