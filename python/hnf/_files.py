"""Matrices from and to files and text, in every format of the command."""

import io
import os
import re
import warnings
from pathlib import Path
from typing import IO, Any, Literal, TypeAlias, TypedDict, Unpack, overload

from . import _native
from ._errors import InvalidArgumentError, ParseError, ReadWarning
from ._types import Matrix, MatrixLike

File: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes] | io.IOBase


class ReadOptions(TypedDict, total=False):
    """The keyword arguments of `read` and `from_text`. None lets the content decide."""

    format: str | None
    name: str | None
    header: bool | None
    index: bool | None
    exact: bool | None
    memory_limit: int | None


@overload
def read(file: File, **options: Unpack[ReadOptions]) -> Matrix: ...
@overload
def read(
    file: File, *, result: Literal["list", "numpy", "sparse"], **options: Unpack[ReadOptions]
) -> Any: ...
def read(file: Any, **options: Any) -> Any:
    """The matrix at a path or in an open file. The content tells the format, gzip included."""
    if isinstance(file, str | os.PathLike):
        with open(file, "rb") as stream:
            return _read(stream, f"{os.fspath(file)}: ", options)
    if not hasattr(file, "read"):
        raise TypeError(f"file is a {type(file).__name__}, but must be a path or an open file")
    return _read(_stream(file.read()) if isinstance(file.read(0), str) else file, "", options)


@overload
def from_text(text: str | bytes, **options: Unpack[ReadOptions]) -> Matrix: ...
@overload
def from_text(
    text: str | bytes, *, result: Literal["list", "numpy", "sparse"], **options: Unpack[ReadOptions]
) -> Any: ...
def from_text(text: str | bytes, **options: Any) -> Any:
    """The matrix that a text holds, as `read` takes it from a file."""
    return _read(_stream(text), "", options)


def write(a: MatrixLike, file: File, format: str | None = None) -> None:
    """Writes to an open file, or replaces the file at a path, whole or not at all.

    The default format is the one that the path's extension names, or else "plain".
    """
    if not isinstance(file, str | os.PathLike):
        stream: Any = file
        is_text = hasattr(stream, "encoding")
        sink = (lambda piece: stream.write(piece.decode())) if is_text else stream.write
        _native.write_pieces(a, sink, format or "plain")
        return
    extension = Path(file).suffix[1:].lower()
    if extension == "gz":
        raise InvalidArgumentError("hnf.write does not compress: pass it gzip.open(path, 'wb')")
    try:
        _native.write(a, file, format or (extension if extension in _native.FORMATS else "plain"))
    except OSError as error:
        # Rust gives the number within the message alone, and no path.
        if found := re.fullmatch(r"(.*) \(os error (\d+)\)", str(error)):
            raise OSError(int(found[2]), found[1], os.fspath(file)) from None
        raise


def to_text(a: MatrixLike, format: str = "plain") -> str:
    """What `write` would put in a file."""
    write(a, text := io.StringIO(), format)
    return text.getvalue()


def _stream(text: str | bytes) -> IO[bytes]:
    return io.BytesIO(text.encode() if isinstance(text, str) else text)


def _read(stream: IO[bytes], prefix: str, options: dict[str, Any]) -> Any:
    try:
        matrix, notes = _native.read(stream.read, **options)
    except ParseError as error:
        raise ParseError(prefix + _with_keywords(str(error))) from None
    for note in notes:
        warnings.warn(prefix + _with_keywords(note), ReadWarning, stacklevel=3)
    return matrix


def _with_keywords(message: str) -> str:
    """The library's messages advise the command's flags."""
    for flag, keyword in [
        (r"(--\w+ \w+|--exact) (?=--)", r"\1, "),
        (r"--(header|index) yes\b", r"\1=True"),
        (r"--(header|index) no\b", r"\1=False"),
        (r"--exact\b", "exact=True"),
        (rf"--from ({'|'.join(_native.FORMATS)})(?![\w-])", r"format='\1'"),
        (r"--from\b", "format="),
        (r"--(header|index|name)\b", r"\1="),
    ]:
        message = re.sub(flag, keyword, message)
    return message
