#!/usr/bin/env python3
"""Rasterises the QX-10's typefaces into crates/hardware/src/qx10/fonts.

    pip install freetype-py
    tools/qx10_fonts.py FOLDER

FOLDER holds the unpacked source fonts. Any that it lacks are fetched into it with npm and apt-get.
"""
from __future__ import annotations

import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

import freetype

OUTPUT = Path(__file__).resolve().parent.parent / "crates/hardware/src/qx10/fonts"
CHARACTERS = "".join(map(chr, range(0x20, 0x7F))) + "¡£¤§¨°¿ÄÅÆÉÑÖØÜßàäåæçèéìñòöøùü₧"
ROWS = 20
BASELINE = 16  # Rows above the baseline.
SMALL_N = 11  # The least width of a small n, so that narrow letters do not drift apart in their cells.
SPECKS = ".,:;'"  # These would all but vanish in a light typeface.
NARROW = "xfonts-terminus/usr/share/fonts/X11/misc/ter-u16n_unicode.pcf.gz"

Glyph = list[int]
"""One number a row from the top, with the leftmost pixel in bit 15."""


@dataclass(frozen=True)
class Style:
    """How one of the 16 typefaces is made from a source font."""

    package: str
    file: str
    width: float
    """The width of its capital H, in pixels."""
    ink: int = 128
    """The coverage, out of 255, from which a pixel is lit."""
    height: int = 13
    """The height of its capital H."""
    shaded: bool = False


def fontsource(name: str, cut: str, width: float, ink: int = 128, height: int = 13, shaded: bool = False) -> Style:
    return Style(name, f"files/{name}-latin-{cut}.woff", width, ink, height, shaded)


STYLES = [
    fontsource("libre-bodoni", "600-normal", 14, ink=100),  # Bodoni
    fontsource("manufacturing-consent", "400-normal", 14, ink=110, height=14),  # Old English
    fontsource("kaushan-script", "400-normal", 14, ink=80),  # Flash Bold
    fontsource("petit-formal-script", "400-normal", 16, ink=80),  # Commercial Script
    fontsource("inter", "200-normal", 11, ink=100),  # Helvetica Light
    fontsource("inter", "200-italic", 13, ink=100),  # Helvetica Light Italic
    fontsource("arimo", "600-italic", 13),  # Helvetica Medium Italic
    fontsource("limelight", "400-normal", 13, ink=110),  # Broadway
    fontsource("cutive", "400-normal", 14, ink=60, height=12),  # American Typewriter Medium
    fontsource("spectral", "300-italic", 15, ink=85),  # Light Italic
    fontsource("arimo", "600-normal", 12),  # Helvetica Medium
    fontsource("libre-bodoni", "600-italic", 15, ink=100),  # Bodoni Italic
    fontsource("inter", "500-normal", 10, height=12, shaded=True),  # Sans Serif Shaded
    fontsource("michroma", "400-normal", 14, ink=90, height=11),  # Microgramma Extended
    fontsource("unifrakturcook", "700-normal", 13, ink=130),  # Old German
    Style("fonts-ocr-b", "usr/share/fonts/opentype/ocr-b/OCRB.otf", 10),  # OCR-B
]


def fetch(folder: Path, package: str) -> None:
    if (folder / package).exists():
        return
    if package.startswith(("fonts-", "xfonts-")):
        subprocess.run(["apt-get", "download", package], cwd=folder, check=True)
        subprocess.run(["dpkg-deb", "-x", next(folder.glob(f"{package}_*.deb")), folder / package], check=True)
        return
    subprocess.run(["npm", "pack", f"@fontsource/{package}@5.3"], cwd=folder, check=True)
    with tarfile.open(next(folder.glob(f"fontsource-{package}-5*.tgz"))) as archive:
        archive.extractall(folder)
    (folder / "package").rename(folder / package)


def outline_size(face: freetype.Face, character: str) -> tuple[int, int]:
    """Width, and height above the baseline, in font units."""
    face.load_char(character, freetype.FT_LOAD_NO_SCALE)
    metrics = face.glyph.metrics
    return max(metrics.width, 1), metrics.horiBearingY


def render(face: freetype.Face, character: str, style: Style, room: float, baseline: int) -> tuple[Glyph, int]:
    """The character at most `room` pixels wide and against the left edge, and its width."""
    model_width, model_height = outline_size(face, "H")
    width, height = outline_size(face, character)
    across = style.width / model_width
    if not character.isupper():
        across = max(across, min(SMALL_N, style.width - 1) / outline_size(face, "n")[0])
    across = min(across, room / width)
    down = min(style.height / model_height, (baseline + 0.4) / max(height, 1))
    face.set_char_size(round(across * face.units_per_EM * 64), round(down * face.units_per_EM * 64), 72, 72)
    face.load_char(character, freetype.FT_LOAD_RENDER | freetype.FT_LOAD_FORCE_AUTOHINT)
    bitmap = face.glyph.bitmap
    top = baseline - face.glyph.bitmap_top
    top = max(0, top - (top + bitmap.rows > ROWS))
    ink = style.ink // 5 if character in SPECKS and style.ink < 128 else style.ink
    coverage = bitmap.buffer
    pixels = [
        (x, top + y)
        for y in range(min(bitmap.rows, ROWS - top))
        for x in range(bitmap.width)
        if coverage[y * bitmap.pitch + x] >= ink
    ]
    left = min((x for x, _ in pixels), default=0)
    rows = [0] * ROWS
    for x, y in pixels:
        rows[y] |= 0x8000 >> (x - left)
    return rows, max((x - left + 1 for x, _ in pixels), default=0)


def shade(glyph: Glyph) -> Glyph:
    """Hollows a glyph out, and gives it a shadow to the lower right."""
    wide = [row | row >> 1 | row >> 2 for row in glyph]
    padded = [0, 0, *wide, 0]
    grown = [padded[y + 1] | padded[y + 2] | padded[y + 3] for y in range(ROWS)]
    shadow = [0, *(row >> 1 for row in grown[:-1])]
    return [(edge | dark) & ~(body >> 1) for edge, dark, body in zip(grown, shadow, glyph)]


def peseta(face: freetype.Face, style: Style) -> tuple[Glyph, int]:
    """Few fonts have the sign, so it is put together from P and t."""
    capital, width = render(face, "P", style, 8, BASELINE)
    small, rest = render(face, "t", style, 4 if style.shaded else 6, BASELINE)
    return [left | right >> width for left, right in zip(capital, small)], width + rest


def wide_glyph(face: freetype.Face, fallback: freetype.Face, character: str, style: Style) -> Glyph:
    if character == " ":
        return [0] * ROWS
    border = 3 if style.shaded else 0
    if character == "₧":
        glyph, width = peseta(face, style)
    else:
        source = face if face.get_char_index(character) else fallback
        glyph, width = render(source, character, style, 15 - border, BASELINE - style.shaded)
    if style.shaded:
        glyph = shade(glyph)
    return [row >> max(0, (16 - width - border) // 2) for row in glyph]


def narrow_glyph(face: freetype.Face, character: str) -> bytes:
    face.load_char(character, freetype.FT_LOAD_RENDER | freetype.FT_LOAD_TARGET_MONO)
    bitmap = face.glyph.bitmap
    rows = bytes(bitmap.buffer[:: bitmap.pitch])
    return (bytes(BASELINE - 1 - face.glyph.bitmap_top) + rows).ljust(ROWS, b"\0")


def main() -> None:
    folder = Path(sys.argv[1])
    for package in sorted({style.package for style in STYLES} | {"xfonts-terminus"}):
        fetch(folder, package)
    fallback = freetype.Face(str(folder / "arimo/files/arimo-latin-400-normal.woff"))
    wide = bytearray()
    for style in STYLES:
        face = freetype.Face(str(folder / style.package / style.file))
        for character in CHARACTERS:
            wide += b"".join(row.to_bytes(2, "big") for row in wide_glyph(face, fallback, character, style))
    face = freetype.Face(str(folder / NARROW))
    face.select_size(0)
    (OUTPUT / "wide.bin").write_bytes(wide)
    (OUTPUT / "narrow.bin").write_bytes(b"".join(narrow_glyph(face, character) for character in CHARACTERS))
    (OUTPUT / "characters.txt").write_text(CHARACTERS, "utf-8")


if __name__ == "__main__":
    main()
