"""Writing a file, or a set of files, whole or not at all."""

from __future__ import annotations

import errno
import os
import shutil
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..errors import InputError, Message

# What other programs leave beside a file, and would misread beside a newer one: indexes and journals.
_COMPANIONS = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx"),
    ".gpkg": (".gpkg-wal", ".gpkg-shm", ".gpkg-journal"),
}
# Windows' own error numbers, where errno is too coarse.
_HELD = (5, 32, 33)  # access denied, sharing violation, lock violation: what a rename of an open file gives
_FULL = (39, 112)
_TOO_LONG = 206
_NO_ROOM = 1 << 20  # bytes; a writer that fails on a full disk may free its journal again
_PAUSES = (0.05, 0.15, 0.3, 0.5)  # s; virus scanners and indexers hold a new file for a moment


@contextmanager
def write_file(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path to write to. It replaces `path` if the block ends without an error.

    Files written beside the scratch path, such as a shapefile's parts, move with it.
    """
    target = Path(path)
    with write_files(target.parent, label=target) as scratch:
        yield scratch / target.name


@contextmanager
def write_files(
    folder: str | os.PathLike[str], *, replaces: Iterable[str] = (), label: Path | None = None
) -> Iterator[Path]:
    """Yield a scratch folder to write to. Its files move into `folder` if the block ends without an error.

    Files named in `replaces` are removed from `folder` even if they were not written again. Nothing else there
    is touched. On any error the folder stays as it was, and an OSError becomes an InputError that names `label`.
    """
    folder = Path(folder)
    created = [parent for parent in (folder, *folder.parents) if not os.path.lexists(parent)]
    # Not tempfile.mkdtemp: on Windows, files would keep its owner-only permissions after the move.
    scratch = folder / f".writing-{uuid.uuid4().hex[:8]}"
    try:
        scratch.mkdir(parents=True)
        yield scratch
        _swap(scratch, folder, replaces)
    except OSError as error:
        raise _cannot_write(label or folder, error) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        for parent in created:
            with suppress(OSError):
                parent.rmdir()  # only if it stayed empty


def check_folder(
    folder: str | os.PathLike[str],
    outputs: Iterable[str] = (),
    *,
    inputs: Iterable[str | os.PathLike[str]] = (),
    marker: str | None = None,
) -> None:
    """Refuse, before a long run, a folder that cannot be written or in which the user's own files would be lost.

    Outputs with names that users also give their data replace files only beside an earlier run's `marker` file.
    An input may be a layer, as "file|name".
    """
    files = [file for path in map(str, inputs) for file in (path, path.partition("|")[0]) if os.path.exists(file)]
    for output in filter(os.path.exists, (Path(folder, name) for name in outputs)):
        if any(output.samefile(file) for file in files):
            template = "The results would replace the input {output}. Choose another folder for them."
            raise InputError(template, output=output)
        if marker and not Path(folder, marker).exists():
            template = "{output} is not from an earlier run, and would be lost. Choose another folder."
            raise InputError(template, output=output)
    with write_files(folder):
        pass


def _swap(scratch: Path, folder: Path, replaces: Iterable[str]) -> None:
    new = sorted(path.name for path in scratch.iterdir())
    names = {*new, *replaces}
    names |= {Path(name).stem + ending for name in names for ending in _COMPANIONS.get(Path(name).suffix.lower(), ())}
    old = [name for name in sorted(names) if os.path.lexists(folder / name)]
    for name in old:
        if (folder / name).is_dir():
            raise InputError("Cannot write {path}: a folder has that name. Choose another place.", path=folder / name)
        if (folder / name).exists() and not os.access(folder / name, os.W_OK):
            raise InputError("Cannot write {path}: it is read-only. Choose another place.", path=folder / name)
    if len(new) == 1 and old in ([], new):
        _move(scratch / new[0], folder / new[0], folder)
        return

    backup = scratch.with_name(scratch.name.replace("writing", "previous"))
    moves = [(folder / name, backup / name) for name in old] + [(scratch / name, folder / name) for name in new]
    done = []
    backup.mkdir()
    try:
        for source, target in moves:
            _move(source, target, folder)
            done.append((source, target))
    except BaseException:
        # Should this fail too, the old files stay in the backup folder.
        for source, target in reversed(done):
            _move(target, source, folder)
        backup.rmdir()
        raise
    shutil.rmtree(backup, ignore_errors=True)


def _move(source: Path, target: Path, folder: Path) -> None:
    for pause in (*_PAUSES, None):
        try:
            os.replace(source, target)
            return
        except OSError as error:
            if pause is None or getattr(error, "winerror", None) not in _HELD:
                raise _cannot_write(folder / source.name, error, moving=True) from error
            time.sleep(pause)


def _cannot_write(path: Path, error: OSError, *, moving: bool = False) -> InputError:
    """Another program can be in the way only while files are `moving`: until then they are in a folder of our own."""
    number, on_windows = error.errno, getattr(error, "winerror", None)
    if (
        number in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
        or on_windows in _FULL
        or (number is None and _is_full(path))
    ):
        why = Message("the disk is full. Free some space, or choose another place.")
    elif number in (errno.ENOTDIR, errno.EEXIST):
        why = Message("a file is where a folder should be. Choose another place.")
    elif number == errno.ENAMETOOLONG or on_windows == _TOO_LONG:
        why = Message("the path is too long. Choose a shorter name, or a folder nearer the top of the drive.")
    elif moving and number in (errno.EACCES, errno.EBUSY):
        template = "{cause}. Close it if QGIS or another program has it open, or choose another place."
        why = Message(template, cause=error.strerror)
    elif moving and number == errno.EPERM:
        why = Message("you may not replace it. Choose another place.")
    elif number in (errno.EACCES, errno.EPERM, errno.EROFS):
        why = Message("the folder is read-only, or you may not write in it. Choose another place.")
    elif number is None:  # QGIS and GDAL give no number
        why = Message("{error}. Check the free space there, or choose another place.", error=error)
    else:
        why = Message("{cause}. Choose another place.", cause=error.strerror)
    return InputError("Cannot write {path}: {why}", path=path, why=why)


def _is_full(path: Path) -> bool:
    for place in (path, *path.parents):
        with suppress(OSError):
            return shutil.disk_usage(place).free < _NO_ROOM
    return False
