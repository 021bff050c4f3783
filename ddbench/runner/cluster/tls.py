"""Encryption and authentication between the runner, a Dask scheduler and its workers.

Anyone who can talk to a scheduler or a worker can run code as its owner. With TLS, each side
accepts only a peer whose certificate it trusts.
"""

from __future__ import annotations

import logging
import os
import re
import shutil
import socket
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil

from ddbench.core.errors import InputError, require_extra

logger = logging.getLogger(__name__)

_ROLES = ("scheduler", "worker", "client")


def client_security(address: str) -> Any:
    """The user's Dask settings, checked if they are needed to reach this address."""
    security, missing = _configured(["client"] * address.startswith("tls://"))
    if missing and address.startswith("tls://"):
        names = " and ".join(missing)
        raise InputError(f"{address} needs a certificate: set {names}, with the key, for Dask")
    return security


def cluster_security() -> Any:
    """The user's own certificates for all three roles, or else a new one for this cluster alone."""
    security, missing = _configured(_ROLES, require_encryption=True)
    if not missing:
        return security
    if len(missing) <= len(_ROLES):
        names = " and ".join(missing)
        logger.warning("Dask's TLS settings lack %s, so a temporary certificate is used", names)
    require_extra("cryptography", "cluster", "encrypting a Slurm cluster")
    return security.temporary()


@contextmanager
def worker_arguments(security: Any, shared: Path) -> Iterator[list[str]]:
    """The flags that give `dask worker` its certificate, as paths and never as contents.

    What exists only in memory is written to a private folder in `shared`, and removed afterwards.
    """
    prefix = f".keys-{socket.gethostname()}-"
    # Remove the keys of runners that were killed. Others may still be using the same folder.
    for old in shared.glob(".keys-*"):
        owner = re.fullmatch(rf"{re.escape(prefix)}(\d+)-\w+", old.name)
        if owner and not psutil.pid_exists(int(owner[1])):
            shutil.rmtree(old, ignore_errors=True)
    settings, arguments = security.get_tls_config_for_role("worker"), []
    with tempfile.TemporaryDirectory(prefix=f"{prefix}{os.getpid()}-", dir=shared) as folder:
        for name in filter(settings.get, ("ca_file", "cert", "key")):
            value = settings[name]
            path = _write_private(Path(folder, f"{name}.pem"), value) if "\n" in value else value
            arguments += [f"--tls-{name.replace('_', '-')}", str(Path(path).absolute())]
        yield arguments


def _write_private(path: Path, text: str) -> Path:
    path.touch(mode=0o600, exist_ok=False)
    if path.stat().st_mode & path.parent.stat().st_mode & 0o077:
        raise InputError(
            f"the file system of {path.parent.parent} cannot keep a key private; choose another "
            "as dask-jobqueue's shared-temp-directory, or give Dask certificates of your own"
        )
    path.write_text(text, encoding="ascii")
    return path


def _configured(roles: Sequence[str], **overrides: bool) -> tuple[Any, list[str]]:
    """The user's settings, and those that these roles lack. If none, their files are checked."""
    from distributed import Security

    try:
        security: Any = Security(**overrides)
    except ValueError as error:
        raise InputError(f"Dask's TLS settings are not valid: {error}") from None
    values = {"ca-file": security.tls_ca_file}
    values |= {f"{role}.cert": getattr(security, f"tls_{role}_cert") for role in roles}
    missing = [f"distributed.comm.tls.{name}" for name, value in values.items() if not value]
    for role in () if missing else roles:
        try:
            security.get_connection_args(role)
        except OSError as error:
            raise InputError(
                f"cannot load the {role}'s TLS files ({error}); check ca-file, {role}.cert and "
                f"{role}.key under distributed.comm.tls in Dask's configuration"
            ) from None
    return security, missing
