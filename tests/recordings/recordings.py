#!/usr/bin/env python3
"""Holds the EEPROM model against each sigrok recording under $DDCTOOL_RECORDINGS. Reports in TAP.

Usage: recordings.py PLAYER
"""
from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

sys.dont_write_bytecode = True
import made_up  # noqa: E402
from bus import Bus, read_buses  # noqa: E402
from parts import PARTS, Part, named_by  # noqa: E402
from replay import EEPROM, Chip, Result, Settings, fit, play  # noqa: E402

Verdict = tuple[bool, str]


@dataclass
class Trial:
    chip: Chip
    settings: Settings
    result: Result


def try_part(player: str, bus: Bus, part: Part, address: int) -> Trial:
    chip = Chip(player, bus, part, address & ~part.dont_care)
    return Trial(chip, *fit(chip))


def trials(player: str, path: Path) -> Iterator[Trial]:
    """One for each chip that answers at an EEPROM's address. With no name, the part that fits best."""
    part = named_by(path)
    for bus in read_buses(path):
        left = {m.address() for m in bus.messages if m.acked() and m.address() & ~7 == EEPROM}
        while left:
            trial = min((try_part(player, bus, p, min(left)) for p in ([part] if part else PARTS)),
                        key=lambda t: (t.chip.odd_offsets(), len(t.result.errors), -t.result.reread - t.result.written))
            left = {a for a in left if a & ~trial.chip.part.dont_care != trial.chip.address}
            yield trial


def counts(results: list[Result]) -> str:
    def total(name: str) -> int:
        return sum(getattr(result, name) for result in results)

    return (f'compared {total("acks")} acknowledges ({total("nacks")} NACKs), {total("others")} of other addresses, '
            f'{total("written")} bytes read after a write and {total("reread")} read again; '
            f'{total("unknown")} bytes were unknown')


def describe(trial: Trial) -> str:
    settings = trial.settings
    words = [f'{trial.chip.part.name} at 0x{trial.chip.address:02x}']
    words += [f'power-up-pointer={settings.pointer}'] if settings.pointer else []
    words += ['first-nack=1'] if settings.nacks_first else []
    if trial.result.nacks > settings.nacks_first and settings.write_ns:
        words.append(f'still busy after {max(settings.write_ns.values()) / 1e6:.2f} ms')
    if trial.chip.bus.left_out:
        words.append(f'without {trial.chip.bus.left_out} messages that are not I2C')
    return f'{", ".join(words)}: {counts([trial.result])}'


def own_recording(player: str, folder: Path) -> Iterator[Verdict]:
    trial, = trials(player, made_up.write(folder / 'unnamed.sr'))
    chip, settings, r = trial.chip, trial.settings, trial.result
    yield (not r.errors and (chip.part.name, chip.address) == ('24C02', 0x52) and
           (r.acks, r.nacks, r.others, r.written, r.reread, r.unknown) == (18, 3, 6, 5, 4, 10),
           f'a made-up recording: {describe(trial)}')
    wrong_models = {
        'pages of 16': (replace(chip, part=replace(chip.part, page=16)), settings),
        'pages of 4': (replace(chip, part=replace(chip.part, page=4)), settings),
        'two address bytes': (replace(chip, part=replace(chip.part, model='24c32')), settings),
        'no address pins': (replace(chip, part=replace(chip.part, dont_care=7), address=EEPROM), settings),
        'no write cycle': (chip, replace(settings, write_ns=dict.fromkeys(settings.write_ns, 0))),
        'a long write cycle': (chip, replace(settings, write_ns=dict.fromkeys(settings.write_ns, 9_000_000))),
        'the pointer at 0': (chip, replace(settings, pointer=0)),
        'no first NACK': (chip, replace(settings, nacks_first=False)),
    }
    for name, wrong in wrong_models.items():
        yield bool(play(*wrong).errors), f'a model with {name} fails'
    wrong_chips = {
        'changes a byte': ('c1+ 12+', 'c1+ 13+'),
        'refuses data': ('c6+ c7+ c0+', 'c6+ c7- c0+'),
        'is busy for longer than its datasheet allows': ('~ S a4- P ~ S', '~ ' * 12 + 'S a4- P ~ S'),
    }
    for name, change in wrong_chips.items():
        trial, = trials(player, made_up.write(folder / 'unnamed.sr', made_up.TRAFFIC.replace(*change)))
        yield bool(trial.result.errors), f'no part fits a chip that {name}'


def real_recordings(player: str, folder: Path) -> Iterator[Verdict]:
    results = []
    for path in sorted(folder.rglob('*.sr')):
        name = str(path.relative_to(folder))
        try:
            found = list(trials(player, path))
        except ValueError as error:
            yield False, f'{name}: {error}'
            continue
        if not found:
            yield True, f'{name} # SKIP nothing answers at 0x50 to 0x57'
        for trial in found:
            errors = trial.result.errors
            # Clocks and sensors have such addresses too.
            if errors and not named_by(path) and trial.chip.address != EEPROM:
                yield True, f'{name} # SKIP no EEPROM fits the device at 0x{trial.chip.address:02x}: {errors[0]}'
                continue
            results.append(trial.result)
            yield not errors, '\n# '.join([f'{name}: {"" if named_by(path) else "fits a "}{describe(trial)}',
                                           *errors[:5]])
    yield bool(results), f'{len(results)} chips in {folder}: {counts(results)}'


def verdicts(player: str) -> Iterator[Verdict]:
    if not shutil.which('sigrok-cli'):
        yield not os.environ.get('DDCTOOL_RECORDINGS'), 'recordings # SKIP sigrok-cli is missing'
        return
    with tempfile.TemporaryDirectory() as folder:
        yield from own_recording(player, Path(folder))
    if os.environ.get('DDCTOOL_RECORDINGS'):
        yield from real_recordings(player, Path(os.environ['DDCTOOL_RECORDINGS']))
    else:
        yield True, 'real chips # SKIP DDCTOOL_RECORDINGS is not set'


def main() -> int:
    count = failed = 0
    for count, (passed, text) in enumerate(verdicts(os.path.abspath(sys.argv[1])), 1):
        print(f'{"ok" if passed else "not ok"} {count} - {text}', flush=True)
        failed += not passed
    print(f'1..{count}')
    return 1 if failed else 0


if __name__ == '__main__':
    sys.exit(main())
