"""Make the pictures in docs/images from the simulated scene.

Run it as: meson devenv -C build /usr/bin/python3 ../scripts/gallery.py
"""

import re
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

IMAGES = Path(__file__).resolve().parents[1] / "docs/images"
CAPTION_HEIGHT = 22
MODES = [
    "agc=plateau", "agc=linear", "agc=manual range-min=15 range-max=40",
    "detail=1", "linearity=0 plateau=1", "isotherms=hot,min=45,color=0xff00e0ff",
]


def palette_names() -> list[str]:
    text = subprocess.check_output(["gst-inspect-1.0", "thermalpalette"], text=True)
    return re.findall(r"\(\d+\): (\S+)", text.split('"GstThermalPaletteName"')[1].split("palette-file")[0])


def render(model: str, properties: str) -> Image.Image:
    with tempfile.NamedTemporaryFile(suffix=".png") as still:
        subprocess.run(
            f"gst-launch-1.0 -q thermalsrc name=t device=sim model={model} num-buffers=1 t.temperature ! "
            f"thermalpalette {properties} ! pngenc ! filesink location={still.name}".split(), check=True)
        return Image.open(still.name).convert("RGB")


def save_sheet(name: str, tiles: dict[str, Image.Image], columns: int) -> None:
    width, height = next(iter(tiles.values())).size
    height += CAPTION_HEIGHT
    sheet = Image.new("RGB", (columns * width, len(tiles) // columns * height), "white")
    font = ImageFont.truetype("DejaVuSans.ttf", 14)
    for index, (caption, tile) in enumerate(tiles.items()):
        left, top = index % columns * width, index // columns * height
        sheet.paste(tile, (left, top))
        ImageDraw.Draw(sheet).text((left + 4, top + tile.height + 2), caption, "black", font)
    sheet.save(IMAGES / name, quality=88, subsampling=0)


def main() -> None:
    palettes = {name: render("c256", f"palette={name}").resize((192, 144)) for name in palette_names()}
    save_sheet("palettes.jpg", palettes, 6)
    save_sheet("agc.jpg", {mode: render("f384", f"overlay=scale {mode}") for mode in MODES}, 3)


if __name__ == "__main__":
    main()
