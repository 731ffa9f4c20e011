"""`python -m shareability.study.documenting` rewrites the files that repeat what the code says."""

import json
import tomllib
from pathlib import Path

import yaml

from shareability.checks import CHECKS
from shareability.config import Config, all_keys
from shareability.files.writing import write_text
from shareability.study.bundle import ROOT
from shareability.study.option_types import typed_options

KEYS_HEADING = "## Every key\n"
CHECKS_PAGE, CHECKS_HEADING = ROOT / "docs/checks.md", "## Every check\n"
PIP_HEADING = "  - pip:\n"


def generated_files() -> dict[Path, str]:
    """Return the text that each generated file should hold."""
    schema = "# Written by `make generated` for editors. The workflow checks configs by the code itself.\n"
    schema += yaml.safe_dump(Config.model_json_schema(), sort_keys=False, allow_unicode=True, width=110)
    page = ROOT / "docs/config.md"
    introduction = page.read_text(encoding="utf-8").partition(KEYS_HEADING)[0]
    rows = ["", "| Key | Default | Meaning |", "|---|---|---|"]
    for key, field in all_keys():
        default = (
            "" if field.default is None else f"`{json.dumps(field.default, default=str)}`".replace('"', "")
        )
        rows.append(f"| `{key}` | {default} | {' '.join((field.description or '').split())} |")
    conda = ROOT / "environment.yml"
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    environment = "".join(conda.read_text(encoding="utf-8").partition(PIP_HEADING)[:2])
    return {
        conda: environment + "".join(f"      - {library}\n" for library in project["dependencies"]),
        ROOT / "workflow/schemas/config.schema.yaml": schema,
        page: introduction + KEYS_HEADING + "\n".join(rows) + "\n",
        CHECKS_PAGE: _checks_page(),
        ROOT / "src/shareability/api/typed.py": typed_options(),
    }


def _checks_page() -> str:
    introduction = CHECKS_PAGE.read_text(encoding="utf-8").partition(CHECKS_HEADING)[0]
    rows = [f"| `{name}` | {when} |\n" for name, when in CHECKS.items()]
    return f"{introduction}{CHECKS_HEADING}\n| `id` | Raised when |\n|---|---|\n{''.join(rows)}"


if __name__ == "__main__":
    for path, text in generated_files().items():
        write_text(text, path)
