"""Writing files whole or not at all."""

import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from atlas.errors import AtlasError

Content: TypeAlias = bytes | Iterable[str]


def write_files(contents: Mapping[Path, Content]) -> None:
    """Write every file beside its place first, and move them in only when all are complete."""
    staged: dict[Path, Path] = {}
    made: list[Path] = []
    path = Path()
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise AtlasError(f"{path}: is a folder; give a file name")
            if path.exists() and not path.is_file():
                _write(path, content, sync=False)  # A pipe or a device must not be replaced.
                continue
            target = path.resolve()
            if target.exists() and not os.access(target, os.W_OK):
                raise AtlasError(f"{path}: cannot write it: the file is read-only")
            made += [folder for folder in target.parents if not folder.exists()]
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".{target.name[:200]}.{os.getpid()}.part")
            _write(staged[target], content, sync=True)
            if target.exists():
                shutil.copymode(target, staged[target])
        _move_in(staged)
        made = []
    except BrokenPipeError:
        raise
    except OSError as error:
        raise AtlasError(f"{path}: cannot write it: {error.strerror}; earlier output is unchanged") from error
    finally:
        for part in staged.values():
            with suppress(OSError):
                part.unlink()
        for folder in made:
            with suppress(OSError):
                folder.rmdir()


def _write(path: Path, content: Content, sync: bool) -> None:
    with path.open("wb") as file:
        file.writelines(
            [content] if isinstance(content, bytes) else (text.encode(errors="replace") for text in content)
        )
        if sync:
            file.flush()
            os.fsync(file.fileno())


def _move_in(staged: dict[Path, Path]) -> None:
    """Files that belong together are replaced together: a failure or an interrupt puts the old ones back."""
    aside = {
        target: part.with_suffix(".old")
        for target, part in staged.items()
        if target.exists() and len(staged) > 1
    }
    fresh = [target for target in staged if not target.exists()]
    try:
        for target, part in staged.items():
            if target in aside:
                target.replace(aside[target])
            part.replace(target)
    except BaseException:
        for target, old in aside.items():
            if old.exists():
                old.replace(target)
        for target in fresh:
            target.unlink(missing_ok=True)
        raise
    for old in aside.values():
        old.unlink()
