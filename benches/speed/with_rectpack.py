# /// script
# requires-python = ">=3.10"
# dependencies = ["rectpack"]
# ///
"""Packs a file of `width height` lines with rectpack. Given the file, the strip's width, and
online or offline, prints seconds and the height."""

import sys
import time
from pathlib import Path

import rectpack


def main() -> None:
    path, strip_width, mode = sys.argv[1:]
    sizes = [tuple(map(int, line.split())) for line in Path(path).read_text().splitlines()]
    start = time.perf_counter()
    # Its two rules that are nearest to bottom-left and best-fit.
    rule, order = {
        "online": (rectpack.MaxRectsBl, rectpack.SORT_NONE),
        "offline": (rectpack.SkylineBl, rectpack.SORT_AREA),
    }[mode]
    packer = rectpack.newPacker(pack_algo=rule, sort_algo=order, rotation=False)
    packer.add_bin(int(strip_width), sum(height for _, height in sizes))
    for width, height in sizes:
        packer.add_rect(width, height)
    packer.pack()
    seconds = time.perf_counter() - start
    assert len(packer.rect_list()) == len(sizes)
    print(seconds, max(rectangle.top for rectangle in packer[0]))


if __name__ == "__main__":
    main()
