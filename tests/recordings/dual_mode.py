#!/usr/bin/env python3
"""Prints, in hex, what the DP++ adapter in a recording would answer to one read from offset 0.

Usage: dual_mode.py RECORDING LENGTH FILLER

FILLER stands for what the recording does not tell: a byte in hex, or "wrap" for the start once more.
A second line says whether the adapter heeds the offset.
"""
from __future__ import annotations

import sys
from pathlib import Path

sys.dont_write_bytecode = True
from bus import read_buses  # noqa: E402

ADDRESS = 0x40


def recorded_reads(path: Path) -> dict[int, bytes]:
    """By the offset that the host sent before each."""
    reads, offset = {}, 0
    for message in (m for bus in read_buses(path) for m in bus.messages if m.address() == ADDRESS and m.acked()):
        data = bytes(message.byte(n) for n in range(1, message.count()))
        if message.reads():
            reads[offset] = data
        elif data:
            offset = data[0]
    return reads


def main() -> None:
    reads, length = recorded_reads(Path(sys.argv[1])), int(sys.argv[2])
    start = reads.pop(0)
    ignores = bool(reads) and all(start.startswith(data) for data in reads.values())
    filler = start if sys.argv[3] == 'wrap' else bytes.fromhex(sys.argv[3])
    cells = bytearray(start + filler * length)
    if not ignores:
        for offset, data in reads.items():
            cells[offset:offset + len(data)] = data
    print(cells[:length].hex())
    print('ignores' if ignores else 'heeds')


if __name__ == '__main__':
    main()
