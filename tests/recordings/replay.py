"""Plays the host's side of a recorded bus to the model of one chip, and compares the answers.

Some things differ from chip to chip, and are taken from the recording: the address pins, a cell's
value when it is first read, the pointer after power-up, a NACK to the first access, whether 0x30 is
acknowledged, and the length of the write cycle up to the datasheet's limit.
"""
from __future__ import annotations

import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, field

from bus import Bit, Bus, Message
from parts import Part

EEPROM, SEGMENT = 0x50, 0x30
UNKNOWN, READ, WRITTEN = range(3)  # as in player.c
USUAL_WRITE_NS = 3_000_000


@dataclass
class Settings:
    pointer: int = 0
    nacks_first: bool = False
    ignores_segment: bool = False
    write_ns: dict[int, int] = field(default_factory=dict)  # by the time of the STOP


@dataclass
class Result:
    acks: int = 0  # and NACKs, of this chip
    nacks: int = 0
    others: int = 0  # acknowledge bits of other addresses, in which the model must be silent
    reread: int = 0
    written: int = 0
    unknown: int = 0
    errors: list[str] = field(default_factory=list)
    contents: dict[int, int] = field(default_factory=dict)  # as first read
    blind: list[tuple[int, int]] = field(default_factory=list)  # cell and value, before any offset


@dataclass
class Chip:
    player: str
    bus: Bus
    part: Part
    address: int

    def owns(self, message: Message) -> bool:
        if message.count() and message.address() == SEGMENT:
            return self.address == EEPROM
        return message.count() > 0 and message.address() & ~self.part.dont_care == self.address

    def accesses(self) -> list[Message]:
        return [m for m in self.bus.messages if self.owns(m) and m.address() != SEGMENT]

    def offset_bytes(self) -> int:
        return 2 if self.part.model in ('24c32', '24c64') else 1

    def odd_offsets(self) -> int:
        """How often the host began a read with another number of offset bytes than the part takes."""
        accesses = self.accesses()
        return sum(m.count() != 1 + self.offset_bytes() for m, after in zip(accesses, accesses[1:])
                   if m.acked(1) and not m.reads() and not m.stops and after.reads())

    def drives(self, message: Message, n: int) -> bool:
        """Whether bit n is the chip's to send."""
        if not self.owns(message):
            return False
        if n < 9 or not message.reads():
            return n % 9 == 8
        return n % 9 < 8 and message.acked(n // 9 - 1)

    def host_level(self, message: Message, n: int) -> int:
        if self.drives(message, n):
            return 1
        # The model has its address pins low, so the recorded addresses are shifted to match.
        turn = (self.address - EEPROM) << 1 if message.address() & ~7 == EEPROM else 0
        return message.bits[n].level ^ (turn >> 7 - n & 1 if n < 8 else 0)


def fit_write_cycles(chip: Chip) -> dict[int, int]:
    """One length for all cycles, but for those that the chip was seen to end sooner."""
    limit = chip.part.write_ms * 1_000_000
    spans: dict[int, list[int]] = {}  # still busy after, ready after
    stop = None
    for m in chip.accesses():
        if stop is not None:
            spans[stop][m.acked()] = min(m.start - stop, limit - 1)
        if m.acked():
            writes = m.stops and not m.reads() and m.count() > 1 + chip.offset_bytes()
            stop = m.end if writes else None
            spans.update({m.end: [0, limit]} if writes else {})
    usual = max([busy + 1 for busy, _ in spans.values() if busy], default=USUAL_WRITE_NS)
    return {stop: min(usual, ready) for stop, (_, ready) in spans.items()}


def script(chip: Chip, settings: Settings) -> Iterator[tuple[int, str, int, Message, int]]:
    """Lines for the player, each with the message and the bit that it belongs to."""
    blind = True
    for m in chip.bus.messages:
        if m.after_power_off:
            blind = True
            yield from ((m.start, 'v', level, m, 0) for level in (0, 1))
        yield m.start, 'd', 0, m, 0
        pulses: list[Bit] = m.bits + ([m.last] if m.last else [])
        for n, bit in enumerate(pulses):
            if n % 9 == 0 and chip.drives(m, n):
                yield bit.fell, 'p' if blind or n // 9 >= m.count() else 'l', m.byte(n // 9), m, n
            yield bit.fell, 'c', 0, m, n
            yield bit.fell, 'd', bit.level if bit is m.last else chip.host_level(m, n), m, n
            yield bit.rose, 'c', 1, m, n
            if bit is not m.last:
                yield bit.rose, 's', 0, m, n
        if m.end in settings.write_ns:
            yield m.end, 't', settings.write_ns[m.end], m, 0
        if m.stops:
            yield m.end, 'd', 1, m, 0
        if chip.owns(m) and m.address() != SEGMENT and not m.reads() and m.acked(chip.offset_bytes()):
            blind = False


def note_byte(result: Result, letter: str, value: int, answer: str) -> None:
    cell, known = map(int, answer.split())
    result.unknown += known == UNKNOWN
    result.reread += known == READ
    result.written += known == WRITTEN
    if letter == 'l' and known == UNKNOWN:
        result.contents[cell] = value
    elif letter == 'p' and not result.contents:
        result.blind.append((cell, value))


def note_bit(result: Result, chip: Chip, m: Message, n: int, level: int) -> None:
    drives = chip.drives(m, n)
    wanted = m.bits[n].level if drives else 1
    if n % 9 == 8:
        result.acks += drives
        result.nacks += drives and wanted
        result.others += not chip.owns(m)
    if level != wanted:
        what = 'the acknowledge' if n % 9 == 8 else f'bit {7 - n % 9}'
        result.errors.append(f'at {m.bits[n].rose / 1e9:.6f} s, {what} of byte {n // 9} (0x{m.byte(n // 9):02x}) '
                             f'for address 0x{m.address():02x}: the model gives {level}, the chip {wanted}')


def play(chip: Chip, settings: Settings) -> Result:
    lines = list(script(chip, settings))
    timed = sorted([(t, 'w', level) for t, level in chip.bus.wp] + [line[:3] for line in lines], key=lambda x: x[0])
    numbers = (chip.part.size, chip.part.page, chip.part.dont_care, settings.pointer, settings.nacks_first,
               settings.ignores_segment)
    answers = subprocess.run([chip.player, chip.part.model, *(str(int(n)) for n in numbers)], check=True, text=True,
                             input=''.join(f'{t} {letter} {value}\n' for t, letter, value in timed),
                             stdout=subprocess.PIPE).stdout.splitlines()
    questions = [line for line in lines if line[1] in 'slp']
    assert len(answers) == len(questions)
    result = Result()
    for (_, letter, value, m, n), answer in zip(questions, answers):
        if letter == 's':
            note_bit(result, chip, m, n, int(answer))
        elif n // 9 < m.count():
            note_byte(result, letter, value, answer)
    result.errors += [f'the model began to read at 0x{cell:x}, which holds 0x{result.contents[cell]:02x} '
                      f'and not 0x{value:02x}'
                      for cell, value in result.blind if result.contents.get(cell, value) != value]
    return result


def fit(chip: Chip) -> tuple[Settings, Result]:
    """Plays the recording, with a setting only where the recording calls for it."""
    accesses = chip.accesses()
    segments = any(m.address() == SEGMENT and m.acked() for m in chip.bus.messages)
    settings = Settings(nacks_first=bool(accesses) and not accesses[0].acked(), write_ns=fit_write_cycles(chip),
                        ignores_segment=segments and chip.part.model != 'eddc')
    result = play(chip, settings)
    if result.errors and result.blind:
        size = chip.part.size
        settings.pointer = next((p for p in range(size) if all(
            result.contents.get((cell + p) % size, value) == value for cell, value in result.blind)), 0)
        result = play(chip, settings)
    return settings, result
