"""Write every patch."""

from pathlib import Path

from tools.patches import max_package, pd_file, pd_inside, pd_osc
from tools.patches.graph import Patch

FOLDER = Path(__file__).parents[2] / "patches"


def pd_patches() -> dict[str, Patch]:
    return {**pd_inside.patches(), **pd_osc.patches()}


def max_patches() -> dict[str, Patch]:
    return max_package.patches()


def files() -> dict[str, str]:
    """Each file's text, by its path within the folder."""
    return {
        **{f"pd/{name}.pd": pd_file.text(patch) for name, patch in pd_patches().items()},
        **{f"pd/{name}": text for name, text in pd_inside.scripts().items()},
        **{f"max/{name}": text for name, text in max_package.files().items()},
    }


def main() -> None:
    texts = {FOLDER / name: text for name, text in files().items()}
    for path in FOLDER.rglob("[!.]*"):
        if path.is_file() and path not in texts:
            path.unlink()
    for path, text in texts.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
