"""Get one public graph file, from where it is published or from a mirror, and check it."""

from __future__ import annotations

import hashlib
import logging
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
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


class MissingError(TransferError):
    """The source has no such file, so there is no use in asking again."""


class UnreachableError(TransferError):
    """The server did not answer at all."""


def pinned_path(graph: PublicGraph) -> str:
    """The path of a graph's file on the origin's server."""
    assert graph.repository is not None
    return f"{graph.repository}/{repository(graph.repository).commit}/{graph.path}"


def is_intact(graph: PublicGraph, data: bytes) -> bool:
    return hashlib.sha256(data).hexdigest() == graph.sha256


class Downloader:
    """Where the files come from. With a mirror, the origin is never contacted."""

    def __init__(self, mirror: str | None) -> None:
        self._is_mirror = mirror is not None
        self._base = ORIGIN if mirror is None else _location(mirror)

    def read(self, graph: PublicGraph) -> bytes:
        """The file's bytes, which have the catalogue's checksum, or else raise TransferError."""
        failure: TransferError = MissingError(f"not found in {self._base}")
        for path in self._paths(graph):
            try:
                if isinstance(self._base, Path):
                    return _copy(graph, self._base / path)
                return _download_with_retries(graph, f"{self._base}/{quote(path)}")
            except MissingError:
                continue
            except UnreachableError:
                raise
            except TransferError as error:
                failure = error
        raise failure

    def _paths(self, graph: PublicGraph) -> list[str]:
        """A mirror holds fetched folders, is one, copies the origin, or is a repository's clone."""
        if not self._is_mirror:
            return [pinned_path(graph)]
        name, published = graph.file_name, str(graph.path)
        paths = f"{graph.suite}/{name}", name, pinned_path(graph), published, Path(published).name
        return list(dict.fromkeys(paths))


def _location(mirror: str) -> str | Path:
    scheme, separator, rest = mirror.partition("://")
    if separator and scheme.lower() in ("http", "https") and rest.strip("/"):
        return mirror.rstrip("/")
    is_file_url = separator and scheme.lower() == "file"
    folder = Path(url2pathname(urlsplit(mirror).path) if is_file_url else mirror).expanduser()
    if not mirror or not folder.is_dir():
        raise InputError(f"the mirror {mirror!r} is neither a folder nor an http or https address")
    return folder


def _copy(graph: PublicGraph, path: Path) -> bytes:
    if not path.is_file():
        raise MissingError
    try:
        data = path.read_bytes()
    except OSError as error:
        raise TransferError(f"{path}: {error.strerror}") from None
    if not is_intact(graph, data):
        raise TransferError(f"{path} has the wrong SHA-256 checksum")
    return data


def _download_with_retries(graph: PublicGraph, url: str) -> bytes:
    for pause in PAUSES:
        try:
            return _download(graph, url)
        except MissingError:
            raise
        except TransferError:
            time.sleep(pause)
    return _download(graph, url)


def _download(graph: PublicGraph, url: str) -> bytes:
    """The transfer goes to a temporary folder, so a kill leaves nothing among the graphs."""
    import pooch
    import requests

    downloader = pooch.HTTPDownloader(timeout=TIMEOUT, chunk_size=1 << 16)
    with tempfile.TemporaryDirectory(prefix="ddbench-") as folder, _quiet(pooch.get_logger()):
        try:
            file = pooch.retrieve(url, f"sha256:{graph.sha256}", "graph", folder, None, downloader)
        except requests.HTTPError as error:
            status = getattr(error.response, "status_code", None)
            if status in (404, 410):
                raise MissingError from None
            raise TransferError(f"the server answered with the error {status}") from None
        except requests.exceptions.SSLError:
            raise UnreachableError("the server's TLS certificate was not accepted") from None
        except (requests.ConnectionError, requests.Timeout, requests.exceptions.InvalidURL):
            raise UnreachableError("the server does not answer") from None
        except requests.RequestException:
            raise TransferError("the transfer broke off") from None
        except ValueError:  # how pooch reports a checksum that differs
            raise TransferError("what arrived has the wrong SHA-256 checksum") from None
        return Path(file).read_bytes()


@contextmanager
def _quiet(logger: logging.Logger) -> Iterator[None]:
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)
