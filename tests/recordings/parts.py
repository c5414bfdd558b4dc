"""What the datasheets say of each part, and the entry of src/sim/part.c that stands for it."""
from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Part:
    name: str
    pattern: str  # finds it in the name of a file or folder
    model: str
    size: int
    page: int
    dont_care: int = 0  # address bits that are no pins
    write_ms: int = 10  # the longest write cycle


# The first pattern that matches wins, and so does the first of several parts that fit equally well.
PARTS = [
    Part('24C02', r'(?<![mx])24c02', '24c02', 256, 8),
    Part('24C01', r'24c01', '24c01', 128, 8),
    Part('M24C02', r'm24c02', 'm24c02', 256, 16),
    Part('X24C02', r'x24c02', '24c02', 256, 4),
    Part('24AA025', r'24(aa|lc)02[45]', '24c02', 256, 16, write_ms=5),
    Part('24LC01B', r'24(aa|lc)01(?!\d)', '24c01', 128, 8, 7, 5),
    Part('24LC02B', r'24(aa|lc)02(?!\d)', '24c02', 256, 8, 7, 5),
    Part('24C04', r'24[a-z]+04', '24c04', 512, 16, 1),
    Part('24C08', r'24[a-z]+08', '24c08', 1024, 16, 3),
    Part('24C16', r'24[a-z]+16', '24c16', 2048, 16, 7),
    Part('24C32', r'24[a-z]+32', '24c32', 4096, 32),
    Part('24C64', r'24[a-z]+64', '24c64', 8192, 32),
    Part('24C128', r'24[a-z]+128', '24c64', 16384, 64),
    Part('24C256', r'24[a-z]+256', '24c64', 32768, 64),
    Part('ST24LC21', r'st24[lf]c21', 'st24lc21', 128, 8, 7),
    Part('24LC21', r'24lcs?21', '24lc21a', 128, 8),
    Part('E-DDC memory', r'cat24c208', 'eddc', 32768, 16),
]


def named_by(path: Path) -> Part | None:
    """The part that the file's name tells, or else its folder's."""
    for name in path.stem, path.parent.name:
        for word in re.findall(r'[a-z]*24[a-z]{1,3}\d+', name.lower()):
            for part in PARTS:
                if re.search(part.pattern + r'$', word):
                    return part
    return None
