"""Writing a file whole or not at all."""

import errno
import os
import re
import secrets
import stat
import time
from contextlib import suppress
from pathlib import Path

from metroopt.errors import InputError, Problem

STALE_S = 3600
"""No save takes this long, so an older draft was left by a process that was killed."""
_DRAFT = re.compile(r"\.(.+)\.[0-9a-f]{8}\.tmp")


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever happens midway, `path` holds either its old content or all of the new. It keeps its permissions."""
    try:
        if path.is_dir():
            raise InputError(Problem("it is a folder. Give the name of a file.", str(path)))
        _replace(path, content)
    except OSError as error:
        raise InputError(
            Problem(f"it cannot be written ({error.strerror}). Choose another place.", str(path))
        ) from None
    clear_stale_drafts(path.parent, path.name)


def _replace(path: Path, content: bytes) -> None:
    old_mode = stat.S_IMODE(path.stat().st_mode) if path.exists() else None
    # Renaming asks only for the folder's permission, and would go over a file that is read-only.
    if old_mode is not None and not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("wb") as stream:
            if old_mode is not None:
                with suppress(PermissionError):  # Some file systems have no permissions to set.
                    draft.chmod(old_mode)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def clear_stale_drafts(folder: Path, name: str | None = None) -> None:
    """Those of the file `name`, or of any file. One that cannot be removed does no harm."""
    with suppress(OSError):
        for entry in folder.glob(".*.tmp"):
            found = _DRAFT.fullmatch(entry.name)
            if found and name in (None, found[1]) and time.time() - entry.stat().st_mtime > STALE_S:
                entry.unlink()
