"""Where the database is. Nothing here opens it."""

import os
import tempfile
from pathlib import Path, PurePath
from urllib.parse import quote

import platformdirs

FILE_NAME = "patui.db"


def database_path(path: str | Path | None = None) -> Path:
    """`path`, else `PATUI_DB`, else a file in the user's data folder or in its stand-in."""
    chosen = path or os.environ.get("PATUI_DB") or (_stand_in() or _data_folder()) / FILE_NAME
    return Path(os.path.realpath(os.path.expanduser(chosen)))  # noqa: PTH111 (Path's can raise)


def sqlite_uri(path: PurePath) -> str:
    """An absolute path as SQLite takes it: unlike in `as_uri`, a UNC path's server is no host."""
    text = path.as_posix()
    return "file://" + quote(os.fsencode(text if text.startswith("/") else f"/{text}"), safe="/:")


def location_note(path: Path) -> str | None:
    """A sentence for the user if sessions go to a temporary folder, which may not last."""
    stand_in = _stand_in()
    if stand_in is None or path.parent != stand_in.resolve():
        return None
    return (
        f"{_data_folder()} cannot be written, so sessions are kept in {path}. "
        "Choose a lasting place with --db or PATUI_DB."
    )


def _data_folder() -> Path:
    return platformdirs.user_data_path("patui", appauthor=False)


def _stand_in() -> Path | None:
    """A private temporary folder, for a user whose home is read-only and holds no database."""
    usual = _data_folder() / FILE_NAME
    nearest = next(path for path in (usual, *usual.parents) if os.access(path, os.F_OK))
    if nearest == usual or os.access(nearest, os.W_OK) or not hasattr(os, "getuid"):
        return None
    try:
        folder = Path(tempfile.gettempdir(), f"patui-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        return folder if folder.lstat().st_uid == os.getuid() else None
    except OSError:
        return None
