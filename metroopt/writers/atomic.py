"""Writing a file whole or not at all."""

import os
import secrets
from pathlib import Path

from metroopt.model.errors import InputError, Problem


def write_atomically(path: Path, content: bytes) -> None:
    """Whatever happens midway, `path` holds either its old content or all of the new."""
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(path)
    except OSError as error:
        if draft.is_file():
            draft.unlink()
        raise InputError(
            Problem(f"it cannot be written ({error.strerror}). Choose another place.", str(path))
        ) from None
