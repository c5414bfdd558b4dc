#!/usr/bin/env python3
"""Judges each option of edit by what Linux makes of the result, over the table of DDCTOOL_EDIDS.

An argument N takes each N-th EDID, and ONLY=prefix selects options. The judge is the model in
src/edid/linux/view.c. EDITED names a file for the results, which the guest's suite "linux" then
holds against a real kernel. Reports TAP.
"""
import collections
import json
import math
import multiprocessing
import os
import re
import subprocess
import sys

sys.path.append(os.path.join(os.path.dirname(__file__), '../support'))
import edit_options

FIGURES = ['hdmi', 'dsc', 'hdr10', 'hlg', 'tmds', 'frl', 'depth', 'vrr_min', 'vrr_max', 'channels', 'peak']
LINK = {'tmds', 'frl', 'dsc'}
VRR = {'vrr_min', 'vrr_max'}


class View:
    """One kernel's view. A mode's name is its width, height, interlacing and rate."""

    def __init__(self, numbers):
        self.figures = dict(zip(FIGURES, numbers))
        self.modes = [tuple(numbers[at:at + 6]) for at in range(len(FIGURES), len(numbers), 6)]
        self.names = {mode[:4] for mode in self.modes}
        self.first = self.modes[0][:4] if self.modes else None


def views_of(edids):
    text = subprocess.run(['views'], input='\n'.join(edid.hex() for edid in edids) + '\n', text=True, capture_output=True, check=True).stdout
    views = [[View(numbers) for numbers in json.loads(line)] for line in text.splitlines()]
    # 6.1 takes its DSC bit from beyond the end of a short block, so it changes by chance.
    for old, _ in views:
        old.figures['dsc'] = None
    return views


Edit = collections.namedtuple('Edit', 'done goes comes figures applies options', defaults=[lambda mode: False, (), (), lambda data, old: True, []])


def digital(data, _):
    return data[20] & 0x80


def name_of(text):
    """As View has it, without the rate if the text has none."""
    width, height, interlaced, hz = re.fullmatch(r'(\d+)x(\d+)(i?)(?:@(\d+))?', text).groups()
    return (int(width), int(height), len(interlaced)) + ((int(hz),) if hz else ())


def adds(text):
    return Edit(lambda new, data: name_of(text) in new.names, comes=[name_of(text)], figures=LINK)


def prefers(text):
    name = name_of(text)

    # Above 655 MHz, a smaller or slower mode must take the first descriptor. Where none is listed, one is added, with a note.
    def has_stand_in(_, old):
        return name[3] <= 60 or any((mode[0] * mode[1], mode[3]) < (name[0] * name[1], name[3]) for mode in old.modes)
    return Edit(lambda new, data: new.first == name, comes=[name], figures=LINK | {'first'}, applies=has_stand_in)


def removes(text):
    def goes(mode):
        return mode[:len(name_of(text))] == name_of(text)
    return Edit(lambda new, data: not any(map(goes, new.modes)), goes, applies=lambda data, old: not all(map(goes, old.modes)))


def slows(text):
    mhz = int(text)

    # 4:2:0 halves the clock of CTA's modes with 2160 lines and more.
    def goes(mode):
        return mode[5] > 1000 * mhz
    return Edit(lambda new, data: not any(mode[5] > (2000 if mode[1] >= 2160 else 1000) * mhz for mode in new.modes),
                goes, figures=LINK, applies=lambda data, old: not all(map(goes, old.modes)))


def has(**wanted):
    return lambda new, data: all(new.figures[key] == value for key, value in wanted.items())


def limits(text):
    low, high = map(int, text.split('-'))
    return Edit(lambda new, data: new.figures['vrr_max'] in (0, high), lambda mode: not low <= mode[3] <= high, figures=VRR)


def varies(text):
    # The DRM core has a range from EDID 1.4 alone; HDMI's is read by the drivers.
    low, high = map(int, text.split('-'))
    return Edit(lambda new, data: has(vrr_min=low, vrr_max=high)(new, data) or (data[19] == 3 and new.figures['hdmi']),
                figures=VRR | {'depth'}, applies=digital)


def brightens(nits):
    code = round(32 * math.log2(int(nits) / 50))
    return Edit(lambda new, data: has(hdr10=1, hlg=1, peak=code)(new, data) and new.figures['depth'] >= 10,
                figures={'hdr10', 'hlg', 'peak', 'depth', 'hdmi'}, applies=digital)


def sounds(text):
    if text == 'none':
        return Edit(has(channels=0), figures={'channels'})
    return Edit(lambda new, data: new.figures['channels'] >= sum(map(int, text.split('.'))), figures={'channels', 'hdmi', 'depth'}, applies=digital)


# What each option must do with a value.
JUDGES = {
    'add-mode': adds, 'remove-mode': removes, 'prefer': prefers, 'max-clock': slows, 'refresh-range': limits,
    'hdr': brightens, 'vrr': varies, 'audio': sounds,
    'no-hdr': lambda _: Edit(has(hdr10=0, hlg=0), figures={'hdr10', 'hlg', 'peak'}),
    'depth': lambda bits: Edit(has(depth=int(bits)), figures={'depth'}, applies=digital),
    'no-vrr': lambda _: Edit(has(vrr_max=0), figures=VRR),
    'rgb-only': lambda _: Edit(has(), lambda mode: mode[1] >= 2160),
    'serial-text': lambda text: Edit(lambda new, data: len(data) <= 256 and text.encode() in data, applies=lambda data, old: len(data) == 256,
                                     options=['--fit', '256']),
}
EDITS = [edit._replace(options=edit_options.words(option, value) + edit.options)
         for option, values in edit_options.values('linux').items() for value in values for edit in [JUDGES[option](value)]]
EDITS = [edit for edit in EDITS if ' '.join(edit.options).startswith(os.environ.get('ONLY', ''))]


def faults(edit, old, new, data, listed):
    """What differs from the wish."""
    kept = {mode[:4] for mode in old.modes if not edit.goes(mode)}
    found = [] if edit.done(new, data) else ['not done']
    found += [('lost', name) for name in kept - new.names]
    found += [('added', name) for name in new.names - listed - {*edit.comes}]
    found += [key for key in FIGURES if old.figures[key] != new.figures[key] and key not in edit.figures]
    if old.modes and old.modes[0][4] and not edit.goes(old.modes[0]) and new.first != old.first and 'first' not in edit.figures:
        found.append('first')
    return found


def judge(data):
    """For each edit: exact, refused, told or silent, or None where it does not apply; the faults; and the result."""
    if subprocess.run(['ddctool', 'info', '-'], input=data, capture_output=True, check=False).returncode:
        return None
    runs = [subprocess.run(['ddctool', 'edit', '-', '--grow', *edit.options], input=data, capture_output=True, check=False) for edit in EDITS]
    old, *news = views_of([data] + [run.stdout if not run.returncode else data for run in runs])
    verdicts = []
    for edit, run, new in zip(EDITS, runs, news):
        found = [fault for before, after in zip(old, new) for fault in faults(edit, before, after, run.stdout or data, old[0].names | old[1].names)]
        verdict = 'refused' if run.returncode == 7 else 'exact' if not found else 'told' if b'note: Linux' in run.stderr else 'silent'
        verdicts.append((verdict if edit.applies(data, old[1]) else None, run.stderr[:90] if run.returncode else found[:3], run.stdout))
    return verdicts


def main():
    table = os.environ.get('DDCTOOL_EDIDS')
    if not table:
        print('ok 1 - effects # SKIP it takes DDCTOOL_EDIDS\n1..1')
        return 0
    with open(table, encoding='ascii') as rows:
        fields = list(enumerate((row.split('\t') for row in rows.read().splitlines()), 1))[1::int((sys.argv + [1])[1])]
    with multiprocessing.Pool() as pool:
        judged = pool.map(judge, [bytes.fromhex(row[3])[:int(row[1])] for _, row in fields], 8)
    judged = [(line, verdicts) for (line, _), verdicts in zip(fields, judged) if verdicts]
    failed = not EDITS
    for n, edit in enumerate(EDITS):
        count = collections.Counter(verdicts[n][0] for _, verdicts in judged if verdicts[n][0])
        total = sum(count.values())
        # A sample is too small for a share to hold exactly.
        passed = not count['silent'] and count['exact'] >= (0.95 if '--fit' in edit.options else 0.99) * total - (4 if total < 500 else 0)
        failed |= not passed
        print(f'{"" if passed else "not "}ok {n + 1} - {" ".join(edit.options)}: {count["exact"] / max(total, 1):.1%} of {total} exact, '
              f'{count["refused"]} refused, {count["told"]} told, {count["silent"]} silent')
        odd = sorted(((verdicts[n][0], line, verdicts[n][1]) for line, verdicts in judged if verdicts[n][0] not in ('exact', None)), reverse=True)
        if odd and (not passed or os.environ.get('DETAILS')):
            print(f'# {odd[::len(odd) // 5 + 1]}')
    if os.environ.get('EDITED'):
        with open(os.environ['EDITED'], 'w', encoding='ascii') as out:
            out.writelines(sorted({verdict[2].hex() + '\n' for _, verdicts in judged for verdict in verdicts if verdict[2]}))
    print(f'1..{len(EDITS)}')
    return failed


if __name__ == '__main__':
    sys.exit(main())
