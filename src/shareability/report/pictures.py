"""Figures as the page embeds them."""

import io
import re
from pathlib import Path
from typing import Any

from PIL import Image

from shareability.files.stored import read_json
from shareability.report.downloads import data_url, download

# Together these bound the size of the report, whatever figures.dpi is.
LONGEST_SIDE_PX, COLOURS = 1600, 256
# A figure that is wider than this takes a whole row of the page.
WIDE_INCHES = 5
# A figure that is taller than this is printed smaller, so that it does not leave half a page empty.
TALLEST_IN_PRINT_MM = 108
MM_PER_INCH = 25.4
_EQUATION = re.compile(r"\b\w = [\d.,]+( s\b)?")


def embedded(caption_file: Path) -> dict[str, Any]:
    """Return the contents of a caption file, with the picture and the PDF unless the figure was left out."""
    figure: dict[str, Any] = read_json(caption_file)
    figure["label"] = label(figure["name"])
    if figure["reason"] is not None:
        return figure
    # A line must not end in the middle of "Δ = 60 s".
    figure["caption"] = _EQUATION.sub(
        lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), figure["caption"]
    )
    with Image.open(caption_file.with_suffix(".png")) as original:
        picture, dpi = original.convert("RGB"), original.info["dpi"][0]
    width_inches = picture.width / dpi
    print_mm = min(MM_PER_INCH * width_inches, TALLEST_IN_PRINT_MM * picture.width / picture.height)
    picture.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX), Image.Resampling.LANCZOS)
    stream = io.BytesIO()
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(stream, "PNG")
    return figure | {
        "url": data_url(stream.getvalue(), "image/png"),
        "width": picture.width,
        "height": picture.height,
        "is_wide": width_inches > WIDE_INCHES,
        "print_mm": round(print_mm),
        "pdf": download(caption_file.with_suffix(".pdf")),
    }


def label(name: str) -> str:
    """Return the paper's label of a figure, such as "Fig. 3A", or an empty text if it is not the paper's."""
    found = re.fullmatch(r"(fig|table)(S?\d+[a-z]?)", name)
    if not found:
        return ""
    kind, number = found.groups()
    return f"{'Fig.' if kind == 'fig' else 'Table'} {number.upper()}"
