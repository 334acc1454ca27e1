"""Whole folders: their size, their write permission, their removal."""

import os
import shutil
import stat
from contextlib import suppress


def paths_in(folder):
    """The folder and all below it. A folder comes before what it holds is read."""
    yield folder
    for parent, folders, files in os.walk(folder):
        yield from (os.path.join(parent, name) for name in folders + files)


def bytes_in(folder):
    total = 0
    for path in paths_in(folder):
        with suppress(FileNotFoundError):
            total += os.lstat(path).st_blocks * 512
    return total


def make_read_only(folder):
    for path in paths_in(folder):
        if not os.path.islink(path):
            os.chmod(path, os.stat(path).st_mode & ~0o222)


def remove_folder(folder):
    """Removes it even if parts of it are read-only."""
    for path in paths_in(folder):
        with suppress(OSError):
            if stat.S_ISDIR(os.lstat(path).st_mode):
                os.chmod(path, 0o700)
    shutil.rmtree(folder, ignore_errors=True)
