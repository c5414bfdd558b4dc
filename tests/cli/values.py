#!/usr/bin/python3
"""Holds the values of the YAML form against edid-decode's, over the table of DDCTOOL_EDIDS.

An argument N takes each N-th EDID. Reports TAP, with a line for each field.
"""
import collections
import os
import re
import shutil
import subprocess
import sys

try:
    import yaml
except ImportError:
    yaml = None

N = r'(\d+(?:\.\d+)?)'
FORUM = 'hdmi_forum|hdmi_sink'
# The kind of block, the key, and what edid-decode prints. Values of 0 are left out on both sides.
# Not compared: HDMI's latencies, where we agree with the kernel and edid-decode of 2022 is 3 ms
# higher; and the version of HDR10+, for which it prints the whole byte.
NUMBERS = [
    ('base', 'product', rf'^    Model: {N}'), ('base', 'year', rf'^    (?:Made in: (?:week \d+ of )?|Model year: ){N}'),
    ('base', 'gamma', rf'^    Gamma: {N}\n    (?!Aspect|Dynamic)'), ('input', 'bits_per_colour', rf'primary color channel: {N}'),
    *(('chromaticity', f'{colour.lower()}_{axis}', rf'^    {colour} *: {skip}{N}')
      for colour in ('Red', 'Green', 'Blue', 'White') for axis, skip in (('x', ''), ('y', r'[\d.]+, '))),
    ('range_limits', 'min_vertical_hz', rf'Monitor ranges .*: {N}-'), ('range_limits', 'max_vertical_hz', rf'-{N} Hz V'),
    ('range_limits', 'min_horizontal_khz', rf'V, {N}-'), ('range_limits', 'max_horizontal_khz', rf'-{N} kHz H'),
    ('range_limits', 'max_clock_mhz', rf'max dotclock {N}'), ('range_limits', 'max_width', rf'pixels per line: {N}'),
    ('timing', 'clock_mhz', rf'DTD +\d+:.* {N} MHz'), ('timing', 'width', rf'DTD +\d+: +{N}x'),
    ('audio', 'channels', rf'Max channels: {N}'), ('audio', 'max_kbit_s', rf'Maximum bit rate: {N}'),
    ('hdmi', 'max_tmds_mhz', rf'Maximum TMDS clock: {N}'),
    (FORUM, 'max_tmds_mhz', rf'TMDS Character Rate: {N}'), (FORUM, 'min_hz', rf'VRRmin: {N}'), (FORUM, 'max_hz', rf'VRRmax: {N}'),
    ('hdr_static', 'max_luminance_nits', rf'content max luminance: [1-9]\d* \({N}'),
    ('hdr_static', 'max_average_nits', rf'frame-average luminance: [1-9]\d* \({N}'),
    ('freesync', 'min_hz', rf'Minimum Refresh Rate: {N}'), ('freesync', 'max_hz', rf'Maximum Refresh Rate: {N}'),
    ('freesync', 'max_luminance_nits', rf'^    Maximum luminance: [1-9]\d* \({N}'),
    ('dolby_vision', 'max_pq', rf'Target Max PQ(?: v2)?: {N}'), ('dolby_vision', 'red_x', rf'Rx, Ry: {N}'),
    ('parameters|parameters_2', 'width_mm', rf'Image size: {N} mm'), ('parameters|parameters_2', 'width', rf'native pixel format: {N}'),
    ('parameters_2', 'max_luminance_nits', rf'Luminance \(10% Rectangular Coverage\): {N}'),
    ('timings|timings_2', 'clock_mhz', rf'DTD:.* {N} MHz'), ('tile|tile_2', 'width', rf'Tile resolution: {N}'),
    ('adaptive_sync', 'min_hz', rf'Min Refresh Rate: {N}'), ('adaptive_sync', 'max_hz', rf'Max Refresh Rate: {N}'),
]
# The same for a flag: a key that is true, or a word in a list.
FLAGS = [
    ('cta', 'basic_audio', 'Basic audio support'), ('cta', 'ycbcr444', '^  Supports YCbCr 4:4:4'), ('cta', 'underscan', 'Underscans IT'),
    ('features', 'srgb_default', r'\(sRGB\) color space is primary'), ('features', 'continuous_frequency', 'is continuous frequency'),
    ('hdmi', 'audio_info', 'Supports_AI'), ('deep_colour_bits', '10', 'DC_30bit'), ('deep_colour_bits', '12', 'DC_36bit'),
    (FORUM, 'scdc', 'SCDC Present'), (FORUM, 'allm', 'Auto Low-Latency'), (FORUM, 'dsc', 'Supports VESA DSC'),
    ('colorimetry', 'BT2020RGB', '^    BT2020RGB'), ('colorimetry', 'xvYCC709', 'xvYCC709'), ('transfer', 'pq', '^      SMPTE ST2084'),
    ('transfer', 'hlg', '^      Hybrid Log-Gamma'), ('speakers', 'LFE1', 'LFE1 - '), ('speakers', 'FC', ' FC - '),
    ('capability', 'rgb_range_selectable', 'RGB quantization: Selectable'),
]


def values(node, kinds, key, kind='base'):
    """Each value of key in a block of those kinds; True for a list that has that word."""
    if isinstance(node, list):
        for element in node:
            yield from values(element, kinds, key, kind)
    elif isinstance(node, dict):
        for name, value in node.items():
            if name == key and kind in kinds:
                yield value
            yield from values(value, kinds, key, kind if name in ('modes', 'formats') else name)
    elif kind in kinds and str(node) == key:
        yield True


def near(ours, theirs):
    return len(ours) == len(theirs) and all(abs(a - b) <= max(b / 500, 0.00015) for a, b in zip(sorted(ours), sorted(theirs)))


def main():
    table = os.environ.get('DDCTOOL_EDIDS')
    if not table or not yaml or not shutil.which('edid-decode'):
        print('ok 1 - values # SKIP it takes edid-decode, PyYAML and DDCTOOL_EDIDS\n1..1')
        return 0
    with open(table, encoding='ascii') as rows:
        fields = list(enumerate((row.split('\t') for row in rows.read().splitlines()), 1))[1::int((sys.argv + [1])[1])]
    stated, differing = collections.Counter(), collections.defaultdict(list)
    for line, row in fields:
        data = bytes.fromhex(row[3])[:int(row[1])]
        form = subprocess.run(['ddctool', 'convert', '-', '-f', 'yaml'], input=data, capture_output=True, check=False)
        if form.returncode:
            continue
        tree = yaml.load(form.stdout, getattr(yaml, 'CSafeLoader', yaml.SafeLoader))
        text = subprocess.run(['edid-decode', '-s', '-'], input=data, capture_output=True, check=False).stdout.decode('latin-1')
        for field in NUMBERS + FLAGS:
            ours = [value for value in values(tree, field[0].split('|'), field[1]) if isinstance(value, (int, float)) and value]
            theirs = re.findall(field[2], text, re.M)
            stated[field] += bool(ours or theirs)
            if not (near(ours, [float(value) for value in theirs if float(value)]) if field in NUMBERS else bool(ours) == bool(theirs)):
                differing[field].append((line, ours[:3], theirs[:3]))
    failed = False
    for n, field in enumerate(NUMBERS + FLAGS, 1):
        # edid-decode gives up on some malformed blocks, and reads beyond the end of others.
        passed = len(differing[field]) <= 2 + stated[field] / 50
        failed |= not passed
        print(f'{"" if passed else "not "}ok {n} - {field[0]} {field[1]}: {len(differing[field])} of {stated[field]} differ {differing[field][:3] or ""}')
    print(f'1..{len(NUMBERS + FLAGS)}')
    return failed


if __name__ == '__main__':
    sys.exit(main())
