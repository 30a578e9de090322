"""Put the Pd and Max files in a folder, or where those programs look."""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

from pyoca.formats.atomic import replacing
from pyoca.formats.paths import naming, readable_size, shown
from pyoca.pd import launcher

_PACKAGE = Path(__file__).parents[1]
_RECORD = Path(launcher.FOLDER, "checksums.txt")  # tells an older version's file from an edited one

Files = dict[Path, bytes]


def copy_patches(folder: Path, force: bool) -> int:
    """Return how many patches there are. Without `force`, one that was edited stops them all."""
    return _write(folder / "pd", [folder / "max"], force)


def install_patches(force: bool) -> list[str]:
    """Put them where Pd and Max look, and return what to tell the user."""
    pd, packages = pd_folder(), max_packages()
    _write(pd, packages, force)
    return [
        f"Pd: installed in {pd}",
        f"    Type [pyoca~ bank] in any patch, or open {pd / 'pyoca-overview.pd'}",
        *([f"Max: installed in {place}" for place in packages] or ["Max: not on this computer"]),
    ]


def pd_folder() -> Path:
    """Pd searches it with no preference set, but not the folders within it."""
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming", "Pd")
    return Path.home() / ("Library/Pd" if sys.platform == "darwin" else ".local/lib/pd/extra")


def max_packages() -> list[Path]:
    """One for each version of Max that has been run. Windows may keep Documents in OneDrive."""
    patterns = ("Documents/Max [89]", "Documents/Max 1[0-9]", "OneDrive*/Documents/Max [89]")
    versions = (path for pattern in patterns for path in Path.home().glob(pattern))
    return sorted(path / "Packages" / "pyoca" for path in versions if path.is_dir())


def _write(pd: Path, packages: list[Path], force: bool) -> int:
    patches = _shipped("pd", pd)
    for package in packages:
        patches |= _shipped("max", package)
    present = {path: _holds(path, content) for path, content in patches.items() if path.exists()}
    if not force:
        _refuse_edited([path for path, same in present.items() if not same], pd / _RECORD)
    place, program = launcher.launcher()
    for path, content in patches.items():
        if not present.get(path):
            _put(path, content)
    if not ((pd / place).is_file() and _holds(pd / place, program)):  # Windows may be running it
        _put(pd / place, program)
    with naming(pd / place, "made executable"):
        (pd / place).chmod(0o755)
    _put(pd / _RECORD, "".join(f"{_checksum(data)}\n" for data in patches.values()).encode())
    return len(patches)


def _shipped(host: str, target: Path) -> Files:
    """A wheel has the patches in the package, and a checkout beside it."""
    for root in (_PACKAGE / "patches" / host, _PACKAGE.parent / "patches" / host):
        if paths := sorted(path for path in root.rglob("[!.]*") if path.is_file()):
            return {target / path.relative_to(root): path.read_bytes() for path in paths}
    raise FileNotFoundError("this copy of pyoca has no patches; install it again")


def _refuse_edited(different: list[Path], record: Path) -> None:
    ours = []
    with suppress(OSError):
        ours = record.read_text(errors="replace").split()
    if edited := [path for path in different if _checksum(path.read_bytes()) not in ours]:
        others = f" and {len(edited) - 1} more differ" if len(edited) > 1 else " differs"
        raise FileExistsError(
            f"{shown(edited[0])}{others} from this version's patches, so nothing was copied; "
            "choose another folder, or replace what is there with --force"
        )


def _holds(path: Path, content: bytes) -> bool:
    return readable_size(path) == len(content) and path.read_bytes() == content


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


def _put(path: Path, content: bytes) -> None:
    with naming(path.parent, "made"):
        path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as temporary, naming(path, "written"):
        temporary.write_bytes(content)
