"""The workflow and the configs that come with the package."""

import os
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A wheel carries a copy. In a clone, the originals are beside src/.
ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]
SNAKEFILE = ROOT / "Snakefile"


def add_package_to_path() -> None:
    """Let jobs in a conda environment import a clone's package. Snakemake does that for an installed one."""
    if ROOT != PACKAGE / "bundled":
        paths = dict.fromkeys([*os.environ.get("PYTHONPATH", "").split(os.pathsep), str(PACKAGE.parent)])
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))


def find_config(path: Path) -> Path:
    """Return `path`. If there is no such file, return the package's own config of that name."""
    bundled = ROOT / "config" / f"{path.stem}.yaml"
    return (
        bundled if str(path.parent) in (".", "config") and not path.is_file() and bundled.is_file() else path
    )
