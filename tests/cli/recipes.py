#!/usr/bin/env python3
"""Runs each recipe of docs/recipes.md that edits, as it is written, on the EDIDs that it is meant for.

Those are made-up ones, and with an argument N each N-th of the table in DDCTOOL_EDIDS. The judges are
the model of Linux and `info`. RESULTS names a file for the edited EDIDs, which the guest's suite
"linux" holds against a real kernel. DETAILS=1 lists those that are not exact. Reports TAP.
"""
import collections
import json
import multiprocessing
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, NamedTuple, Optional

from effects import views_of

TOP = Path(__file__).resolve().parents[2]
REFUSED = 7
MIN_SHARE = 0.97
# What info reports beyond the DRM core's view.
REPORTED = ['identity', 'colour_formats', 'hdr', 'vrr', 'audio', 'physical_address']
MADE_UP = [
    'convert tests/samples/tv.hex',
    'edit tests/samples/tv.hex --add-mode vic:102 --add-mode 4096x2160@24 --fit 256',
    'convert tests/samples/panel.hex',
    'create --port dp --add-mode 2560x1440@144 --vrr 48-144',
    'create --port hdmi --add-mode 1920x1080@60',
]
# As large as a real one's: ten formats fill an audio block.
RECEIVER_FORMATS = ['LPCM', 'AC-3', 'DTS', 'E-AC-3', 'DTS-HD', 'MP3', 'AC-3', 'DTS', 'DTS-HD', 'LPCM']

Info = dict[str, Any]


class Recipe(NamedTuple):
    source: str  # the file that holds the monitor's EDID
    is_for: Callable[[Info], bool]
    has_effect: Callable[[Info], bool]
    may_change: set[str] = set()
    may_lose: Callable[[Info, tuple], bool] = lambda info, mode: False
    may_add: set[tuple] = set()
    follows: Optional[str] = None  # the recipe whose result it starts from


class Verdict(NamedTuple):
    word: str  # exact, refused, told or silent
    detail: str
    result: bytes


def ddctool(*arguments: str, data: bytes = b'', folder: Path = TOP) -> subprocess.CompletedProcess:
    return subprocess.run(['ddctool', *arguments], input=data, cwd=folder, capture_output=True, check=False)


def info_of(data: bytes) -> Info:
    return json.loads(ddctool('info', '-', '--json', data=data).stdout)


def modes_of(info: Info, width: int, height: int) -> list[Info]:
    return [mode for mode in info['linux']['modes']
            if (mode['width'], mode['height'], mode['interlaced']) == (width, height, False)]


def vrr_ranges(info: Info) -> set[tuple[int, int]]:
    """Those that drivers use: DisplayID's range limits only say which fixed rates work."""
    ranges = {(vrr['min_hz'], vrr['max_hz']) for vrr in info['vrr'] if vrr['source'] != 'DisplayID'}
    return ranges | {(info['linux']['vrr_min_hz'], info['linux']['vrr_max_hz'])} - {(0, 0)}


def has_low_floor(info: Info) -> bool:
    return any(low < 60 and high == 144 for low, high in vrr_ranges(info))


def is_hdmi(info: Info) -> bool:
    return info['linux']['hdmi']


def offers_ycbcr_on_hdmi(info: Info) -> bool:
    return is_hdmi(info) and 'YCbCr 4:4:4' in info['colour_formats']


def is_only_420(info: Info, mode: tuple) -> bool:
    sources = {timing['source'] for timing in info['timings']
               if (timing['width'], timing['height'], round(timing['refresh_hz'])) == (mode[0], mode[1], mode[3])}
    return sources == {'vic-420'}


def hides_hdr(info: Info) -> bool:
    has_displayid = any(block['type'] == 'DisplayID' for block in info['blocks'])
    return has_displayid and 'HDR10' in info['hdr'] and not info['desktop']['pq']


def is_1080p60(info: Info) -> bool:
    is_dvi = not is_hdmi(info) and (info['version'] != '1.4' or info['interface'] == 'DVI')
    modes = modes_of(info, 1920, 1080)
    if info['input'] != 'digital' or is_dvi or not modes:
        return False
    return modes[0]['preferred'] and max(round(mode['refresh_hz']) for mode in modes) == 60


def has_1080p75(info: Info) -> bool:
    limit_hz = (info['linux']['max_tmds_mhz'] or float('inf')) * 1e6
    return any(round(mode['refresh_hz']) == 75 and mode['pixel_clock_hz'] <= limit_hz
               for mode in modes_of(info, 1920, 1080))


def has_4096(info: Info) -> bool:
    return bool(modes_of(info, 4096, 2160)) and bool(modes_of(info, 3840, 2160))


def lacks_4096(info: Info) -> bool:
    return not modes_of(info, 4096, 2160)


def is_4096(_: Info, mode: tuple) -> bool:
    return mode[:2] == (4096, 2160)


def has_receivers_audio(info: Info) -> bool:
    return info['linux']['audio_channels'] == 8 and [audio['format'] for audio in info['audio']] == RECEIVER_FORMATS


RECEIVER = "A receiver's audio with the screen's video"
RECIPES = {
    'A higher floor for variable refresh':
        Recipe('gaming.bin', has_low_floor, lambda info: vrr_ranges(info) == {(60, 144)},
               {'vrr', 'vrr_min', 'vrr_max'}),
    'Overclocking': Recipe('slow.bin', is_1080p60, has_1080p75, {'tmds'}, may_add={(1920, 1080, 0, 75)}),
    'Washed-out colours':
        Recipe('pale.bin', offers_ycbcr_on_hdmi, lambda info: info['colour_formats'] == ['RGB'],
               {'colour_formats'}, is_only_420),
    'HDR on an OLED laptop':
        Recipe('panel.bin', hides_hdr, lambda info: info['desktop']['hdr'],
               {'hdr', 'hdr10', 'peak'}),
    'A TV without 4096x2160': Recipe('tv.bin', has_4096, lacks_4096, may_lose=is_4096),
    RECEIVER: Recipe('screen.bin', is_hdmi, has_receivers_audio, {'audio', 'channels'}),
    'Two recipes on one monitor':
        Recipe('screen.bin', lambda info: is_hdmi(info) and has_4096(info),
               lambda info: lacks_4096(info) and has_receivers_audio(info),
               {'audio', 'channels'}, is_4096, follows=RECEIVER),
}


def read_edits() -> dict[str, list[list[str]]]:
    """The arguments of the edit commands under each heading that has some."""
    sections = (TOP / 'docs/recipes.md').read_text().split('\n## ')
    edits = {text.split('\n')[0]: [shlex.split(line) for line in re.findall(r'^    ddctool (edit .*)', text, re.M)]
             for text in sections}
    return {heading: commands for heading, commands in edits.items() if commands}


def make_receiver() -> bytes:
    formats = ', '.join(f'{{format: {name}, channels: 8, rates_khz: [48]}}' for name in RECEIVER_FORMATS)
    blocks = f'{{audio: [{formats}]}}, {{speakers: [FL/FR, LFE1, FC, BL/BR]}}'
    text = f'edid_yaml: 1\nmaker: DDC\nextensions:\n  - cta: {{data: [{blocks}]}}\n'
    return ddctool('convert', '-', data=text.encode()).stdout


EDITS = read_edits()
RECEIVER_EDID = make_receiver()


def faults(recipe: Recipe, data: bytes, old: Info, result: bytes) -> list[str]:
    """What differs from the recipe's promise."""
    new = info_of(result)
    changed = {key for key in REPORTED if old[key] != new[key]}
    found = [] if recipe.has_effect(new) else ['no effect']
    if old['desktop']['hdr'] and not new['desktop']['hdr']:
        found.append('no HDR on desktops')
    if old['rgb_range_selectable'] and not new['rgb_range_selectable']:
        found.append('no choice of RGB range')
    views_before, views_after = views_of([data, result])
    listed = set().union(*(view.names for view in views_before))
    for before, after in zip(views_before, views_after):
        changed |= {key for key, value in before.figures.items() if after.figures[key] != value}
        found += [f'lost {mode}' for mode in before.names - after.names if not recipe.may_lose(old, mode)]
        found += [f'added {mode}' for mode in after.names - listed - recipe.may_add]
        if before.first != after.first and before.first in after.names:
            found.append('another first mode')
    return found + sorted(changed - recipe.may_change)


def follow(heading: str, data: bytes, old: Info) -> Verdict:
    recipe = RECIPES[heading]
    notes = ''
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / recipe.source).write_bytes(data)
        (folder / 'receiver.bin').write_bytes(RECEIVER_EDID)
        for command in EDITS.get(recipe.follows or '', []) + EDITS[heading]:
            run = ddctool(*command, folder=folder)
            notes += run.stderr.decode()
            if run.returncode:
                return Verdict('refused' if run.returncode == REFUSED else 'silent', notes, b'')
        result = (folder / command[-1]).read_bytes()
    found = faults(recipe, data, old, result)
    if not found:
        return Verdict('exact', '', result)
    # Other notes, such as that audio was added, come with every result and warn of no fault.
    return Verdict('told' if 'note: Linux' in notes else 'silent', f'{found[:4]} {notes}', result)


def judge(data: bytes) -> dict[str, Verdict]:
    info = info_of(data)
    if not info['ok']:
        return {}
    return {heading: follow(heading, data, info) for heading, recipe in RECIPES.items() if recipe.is_for(info)}


def read_table() -> dict[str, bytes]:
    if len(sys.argv) < 2 or not os.environ.get('DDCTOOL_EDIDS'):
        return {}
    rows = [row.split('\t') for row in Path(os.environ['DDCTOOL_EDIDS']).read_text().splitlines()]
    return {row[2]: bytes.fromhex(row[3])[:int(row[1])] for row in rows[1::int(sys.argv[1])]}


def report(title: str, verdicts: dict[str, Verdict], allowance: int) -> bool:
    count = collections.Counter(verdict.word for verdict in verdicts.values())
    passed = not count['silent'] and count['exact'] >= MIN_SHARE * max(len(verdicts), 1) - allowance
    print(f'{"" if passed else "not "}ok - {title}: {count["exact"]} of {len(verdicts)} exact, '
          f'{count["refused"]} refused, {count["told"]} told, {count["silent"]} silent')
    for name, verdict in verdicts.items():
        if verdict.word != 'exact' and (not passed or os.environ.get('DETAILS')):
            print(f'# {name}: {verdict.word}: {verdict.detail[:400]!r}')
    return passed


def main() -> int:
    sets = {'made up': {command: ddctool(*command.split()).stdout for command in MADE_UP}, 'real': read_table()}
    passed = [EDITS.keys() == RECIPES.keys()]
    results = set()
    print(f'{"" if passed[0] else "not "}ok - each recipe that edits has a judge')
    for kind, edids in sets.items():
        if not edids:
            print(f'ok - {kind} # SKIP it takes DDCTOOL_EDIDS and an argument')
            passed.append(True)
            continue
        with multiprocessing.Pool() as pool:
            judged = dict(zip(edids, pool.map(judge, edids.values())))
        # A part of the table is too small for a share to hold exactly.
        allowance = 2 if kind == 'real' and sys.argv[1] != '1' else 0
        for heading in RECIPES:
            verdicts = {name: of_edid[heading] for name, of_edid in judged.items() if heading in of_edid}
            if kind == 'real' and not verdicts:
                print(f'ok - {heading}, {kind} # SKIP the table has no such monitor')
                passed.append(True)
                continue
            passed.append(report(f'{heading}, {kind}', verdicts, allowance))
            results |= {verdict.result.hex() + '\n' for verdict in verdicts.values() if verdict.result}
    if os.environ.get('RESULTS'):
        Path(os.environ['RESULTS']).write_text(''.join(sorted(results)))
    print(f'1..{len(passed)}')
    return int(not all(passed))


if __name__ == '__main__':
    sys.exit(main())
