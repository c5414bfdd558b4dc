"""A small recording, written out from what a 24C02's datasheet says."""
from __future__ import annotations

import zipfile
from pathlib import Path

# S and P are START and STOP, + and - are ACK and NACK, and ~ waits for a millisecond.
# The chip is at 0x52, beside a sensor at 0x48. Five bytes written at 0x05 wrap around in their page.
TRAFFIC = '''
    S a5- P
    S a5+ 77- P
    S a4+ 00+ S a5+ 10+ 11+ 12+ 13+ 14+ 15+ 16+ 17+ 18- P
    S 90+ 00+ S 91+ 19+ 80- P
    S a0- P
    S a4+ 05+ c5+ c6+ c7+ c0+ c1+ P
    ~ S a4- P ~ S a4- P ~ ~ S a4+ P
    S a4+ 00+ S a5+ c0+ c1+ 12+ 13+ 14+ c5+ c6+ c7+ 18- P
'''
SCL, SDA, NOISE = 16, 2, 4  # in channels whose names say nothing, with unused ones between


def write(path: Path, traffic: str = TRAFFIC) -> Path:
    levels = [SCL | SDA]
    for word in traffic.split():
        if word == 'S':
            levels += [levels[-1] & SDA, SDA, SCL | SDA, SCL]
        elif word == 'P':
            levels += [levels[-1] & SDA, 0, SCL, SCL | SDA]
        elif word == '~':
            levels += levels[-1:] * 200
        else:
            for bit in f'{int(word[:2], 16):08b}{int(word[2] == "-")}':
                levels += [SDA * int(bit), SCL | SDA * int(bit)]
    samples = bytes(level | NOISE * (n // 7 % 2) for n, level in enumerate(levels + levels[-1:] * 2))
    with zipfile.ZipFile(path, 'w') as archive:
        archive.writestr('version', '2')
        archive.writestr('metadata', '[device 1]\ncapturefile=logic-1\ntotal probes=8\nsamplerate=200 kHz\n'
                                     'probe2=D1\nprobe3=D2\nprobe5=D4\nunitsize=1\n')
        archive.writestr('logic-1-1', samples)
    return path
