"""Get one public graph file, from where it is published or from a mirror, and check it."""

from __future__ import annotations

import hashlib
import time
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

from ddbench.core.errors import InputError
from ddbench.instances.catalogue import PublicGraph, repository

ORIGIN = "https://raw.githubusercontent.com"
PAUSES = (0.5, 2.0)  # the seconds before the second and the third attempt at a file
TIMEOUT = 30  # seconds of silence after which a transfer counts as broken


class TransferError(Exception):
    """A file could not be had. The message says why, in a few words."""


class UnreachableError(TransferError):
    """The server did not answer at all."""


def pinned_path(graph: PublicGraph) -> str:
    """The path of a graph's file on the origin's server."""
    assert graph.repository is not None
    return f"{graph.repository}/{repository(graph.repository).commit}/{graph.path}"


def is_intact(graph: PublicGraph, data: bytes) -> bool:
    return hashlib.sha256(data).hexdigest() == graph.sha256


def mirror_at(mirror: str) -> str | Path:
    scheme, separator, rest = mirror.partition("://")
    if separator and scheme.lower() in ("http", "https") and rest.strip("/"):
        return mirror.rstrip("/")
    is_file_url = separator and scheme.lower() == "file"
    folder = Path(url2pathname(urlsplit(mirror).path) if is_file_url else mirror).expanduser()
    if not mirror or not folder.is_dir():
        raise InputError(f"the mirror {mirror!r} is neither a folder nor an http or https address")
    return folder


def verified_file(graph: PublicGraph, mirror: str | Path | None) -> bytes:
    """The file's bytes, with the catalogue's checksum. With a mirror, the origin is never asked."""
    base, name, published = mirror or ORIGIN, graph.file_name, str(graph.path)
    # A mirror holds fetched folders, is one, copies the origin, or is a repository's clone.
    paths = f"{graph.suite}/{name}", name, pinned_path(graph), published, Path(published).name
    failure = TransferError(f"not found in {base}")
    for path in dict.fromkeys(paths) if mirror else [pinned_path(graph)]:
        try:
            if (data := _with_retries(graph, base, path)) is not None:
                return data
        except UnreachableError:
            raise
        except TransferError as error:
            failure = error
    raise failure


def _with_retries(graph: PublicGraph, base: str | Path, path: str) -> bytes | None:
    for pause in () if isinstance(base, Path) else PAUSES:
        with suppress(TransferError):
            return _verified(graph, base, path)
        time.sleep(pause)
    return _verified(graph, base, path)


def _verified(graph: PublicGraph, base: str | Path, path: str) -> bytes | None:
    """None if there is no such file, so that there is no use in asking again."""
    data = _copy(base / path) if isinstance(base, Path) else _get(f"{base}/{quote(path)}")
    if data is not None and not is_intact(graph, data):
        raise TransferError(f"{path} has the wrong SHA-256 checksum")
    return data


def _copy(path: Path) -> bytes | None:
    try:
        return path.read_bytes() if path.is_file() else None
    except OSError as error:
        raise TransferError(f"{path}: {error.strerror}") from None


def _get(url: str) -> bytes | None:
    """The transfer goes to memory, so a kill leaves nothing among the graphs."""
    import pooch
    import requests

    try:
        pooch.HTTPDownloader(timeout=TIMEOUT, chunk_size=1 << 16)(url, file := BytesIO(), None)
    except requests.HTTPError as error:
        if (status := getattr(error.response, "status_code", None)) in (404, 410):
            return None
        raise TransferError(f"the server answered with the error {status}") from None
    except requests.exceptions.SSLError:
        raise UnreachableError("the server's TLS certificate was not accepted") from None
    except (requests.ConnectionError, requests.Timeout, requests.exceptions.InvalidURL):
        raise UnreachableError("the server does not answer") from None
    except requests.RequestException:
        raise TransferError("the transfer broke off") from None
    return file.getvalue()
