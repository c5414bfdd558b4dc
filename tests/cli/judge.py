#!/usr/bin/env python3
"""edid-decode judges info, edit and create, over the table that DDCTOOL_EDIDS names. Reports TAP.

An argument N takes each N-th EDID, and ONLY=prefix selects options.
"""
import collections
import itertools
import json
import multiprocessing
import os
import re
import shutil
import subprocess
import sys

sys.path.append(os.path.join(os.path.dirname(__file__), '../support'))
import edit_options

MODE = re.compile(r'(\d+)x(\d+)(i?) +([\d.]+) Hz .* ([\d.]+) MHz')
# CTA-861 requires 640x480, but ddctool does not add it where it could harm a CRT. requests.sh tests that.
VGA_RULE = 'timings are missing in the established'


def run(*command, data=b''):
    return subprocess.run(command, input=data, capture_output=True, check=False)


class Decoded:
    """What edid-decode makes of some bytes."""

    def __init__(self, data):
        output = run('edid-decode', '-c', '-s', '-', data=data).stdout.decode('latin-1')
        self.text = output.partition('edid-decode SHA')[0]
        failures = output.partition('\nFailures:')[2].split('\n')
        self.failures = {re.sub(r'0x\w+|\d+', 'N', line.strip()) for line in failures
                         if re.match(r'  \S', line) and VGA_RULE not in line}
        self.clocks, self.only_420 = {}, set()
        section = ''
        for line in self.text.split('\n'):
            section = line if re.match(r'  \S', line) else section
            match = MODE.search(line)
            # These name modes that are listed elsewhere.
            if match and not re.search('Capability Map|Preference', section) and ('HDMI)' not in section or 'HDMI VIC' in line):
                mode = (int(match[1]), int(match[2]), bool(match[3]), round(float(match[4]) + 0.001))
                clock = float(match[5]) / (2 if '4:2:0 Video' in section else 1)
                self.clocks.setdefault(mode, []).append(clock)
                if '4:2:0 Video' in section:
                    self.only_420.add(mode)
        self.modes = set(self.clocks)

    def has(self, pattern):
        return bool(re.search(pattern, self.text))

    def all(self, pattern, *values):
        return all(found == (values if len(values) > 1 else values[0]) for found in re.findall(pattern, self.text))


def nothing(old, mode):
    return False


# What must show, which modes may go, and further options.
Edit = collections.namedtuple('Edit', 'shows may_go more', defaults=[nothing, []])


def mode_of(text):
    """As Decoded has it, without the rate if the text has none."""
    if text.startswith('vic:'):
        found = MODE.search(run('edid-decode', '--vic', text[4:]).stdout.decode())
    else:
        found = re.match(r'(\d+)x(\d+)(i?)(?:@(\d+))?', text)
    return (int(found[1]), int(found[2]), bool(found[3])) + ((round(float(found[4])),) if found[4] else ())


def adds(text):
    if text.startswith('vic:'):
        return Edit(lambda new: new.has(f'VIC {text[4:]:>3}:'))
    if ' ' in text:
        return Edit(lambda new: new.has(f' {float(text.split()[1]):.6f} MHz'))
    return Edit(lambda new: mode_of(text) in new.modes)


def removes(text):
    mode = mode_of(text)

    def goes(old, other):
        return other[:len(mode)] == mode
    if text.startswith('vic:'):
        return Edit(lambda new: not new.has(f'VIC {text[4:]:>3}:'), goes)
    if '@' in text:
        return Edit(lambda new: mode not in new.modes, goes)
    return Edit(lambda new: not new.has(text + r' +\d'), goes)


def prefers(text):
    width, height, _, hz = mode_of(text)
    pattern = rf'{width}x{height} +(?:{hz - 1}\.[5-9]|{hz}\.)'
    return Edit(lambda new: (new.has(r'DTD +1: +' + pattern) or new.has(pattern + '.*preferred')) and
                all(re.search(pattern, line) for line in re.findall(r'DTD:.*preferred\)', new.text)))


def slows(text):
    mhz = int(text)
    # The range limits have steps of 10 MHz.
    return Edit(lambda new: max(map(max, new.clocks.values())) <= mhz and all(int(limit) < mhz + 10 for limit in re.findall(r'dotclock (\d+) ', new.text)),
                # Before EDID 1.3, Linux reads a standard timing of 16:10 as a square one, which is faster.
                lambda old, mode: min(old.clocks[mode]) > mhz or (old.has(r'Revision: 1\.[012]') and mode[0] * 10 == mode[1] * 16))


def limits(text):
    low, high = text.split('-')
    return Edit(lambda new: new.has(f' {text} Hz V') and new.all(r'(?:VRRmin|Minimum (?:Vertical )?Refresh Rate): (\d+)', low) and
                new.all(r'(?:VRRmax|Maximum (?:Vertical )?Refresh Rate): (\d+)', high))


def sizes(text):
    width, height = text.split('x')
    return Edit(lambda new: new.has(f'{width[:-1]} cm x {height[:-1]} cm') and new.all(r'(\d+) mm x (\d+) mm\)', width, height))


# What each option must do with a value.
JUDGES = {
    'add-mode': adds, 'remove-mode': removes, 'prefer': prefers, 'max-clock': slows, 'refresh-range': limits, 'screen-size': sizes,
    'rgb-only': lambda _: Edit(lambda new: not new.has(r'Supports YCbCr|YCrCb 4|YCbCr 4:2:0|DC_Y444|YCC\b|YCC\d|4:2:0 Pixel'), lambda old, mode: mode in old.only_420),
    'no-hdr': lambda _: Edit(lambda new: not new.has(r'HDR Static|HDR Dynamic|Video Data Block \((Dolby|HDR10)')),
    'audio': {'none': Edit(lambda new: not new.has('Basic audio|Audio Data Block|Speaker Alloc')),
              'stereo': Edit(lambda new: new.has('Basic audio') and re.findall(r'Max channels: (\d)', new.text) == ['2'])}.get,
    'physical-address': lambda address: Edit(lambda new: new.has('physical address: ' + address)),
    'text': lambda text: Edit(lambda new: re.findall(r"Data String: '(.*)'", new.text)[:2] == [text, 'TWO'], more=['--text', 'TWO']),
    'set': {'0x17=100': Edit(lambda new: new.has('Gamma: 2.00'))}.get,
    'name': lambda name: Edit(lambda new: new.has(name) and new.has('SN-42'), more=['--serial-text', 'SN-42']),
}
EDITS = [(edit_options.words(option, value) + edit.more, edit.shows, edit.may_go)
         for option, values in edit_options.values('decoder' if shutil.which('edid-decode') else 'none').items()
         for value in values for edit in [JUDGES[option](value)]]
EDITS = [edit for edit in EDITS if ' '.join(edit[0]).startswith(os.environ.get('ONLY', ''))]

# A failure that follows from the request itself, whatever the editor does.
INHERENT = {'--physical-address': 'HDMI Specification requires EDID'}


def judge(data):
    """The verdict on info, and on each edit, with the new failures."""
    info = run('ddctool', 'info', '-', '--json', data=data)
    if info.returncode:
        return None
    old = Decoded(data)
    listed = {(t['width'], t['height'], t['interlaced'], round(t['refresh_hz'] + 0.001)) for t in json.loads(info.stdout)['timings']}
    verdicts = [('right' if listed == old.modes else 'differs', set(), listed ^ old.modes)]
    for options, shows, may_go in EDITS:
        result = run('ddctool', 'edit', '-', '--grow', *options, data=data)
        if result.returncode:
            verdicts.append(('refused' if result.returncode == 7 else 'wrong', set(), result.stderr))
            continue
        new = Decoded(result.stdout)
        lost = {mode for mode in old.modes - new.modes if not may_go(old, mode)}
        verdicts.append(('right' if shows(new) and not lost else 'wrong', new.failures - old.failures, lost))
    return verdicts


def creations():
    modes = [['1024x600@60'], ['1366x768@60', '1920x1080@144', '800x600@75'], ['vic:16'], ['vic:97', 'vic:4'], ['3840x2160@144'],
             ['5120x2880@60,rb2'], ['1920x1080i@60'], ['800x480@60,cvt'], ['480x1920@60'], ['2560x1440@165', '2560x1440@60']]
    more = [[], ['--screen-size', '300x200'], ['--refresh-range', '24-200'], ['--audio', 'stereo'], ['--physical-address', '1.2.0.0'],
            ['--name', 'Panel', '--serial-text', 'S1', '--text', 'A', '--rgb-only', '--no-hdr'], ['--prefer', '1280x720@60']]
    for listed, options in itertools.product(modes, more):
        yield [word for mode in listed for word in ('--add-mode', mode)] + options


def main():
    table = os.environ.get('DDCTOOL_EDIDS')
    if not table or not shutil.which('edid-decode'):
        print('ok 1 - judge # SKIP it takes edid-decode and DDCTOOL_EDIDS\n1..1')
        return 0
    with open(table, encoding='ascii') as rows:
        fields = [row.split('\t') for row in rows.read().splitlines()[1::int((sys.argv + [1])[1])]]
    with multiprocessing.Pool() as pool:
        judged = pool.map(judge, [bytes.fromhex(row[3])[:int(row[1])] for row in fields], 16)
    judged = [(row[2], verdicts) for row, verdicts in zip(fields, judged) if verdicts]
    results = [] if EDITS else [(False, 'ONLY selects no option')]
    for n, name in enumerate(['info'] + [' '.join(edit[0]) for edit in EDITS]):
        count = collections.Counter(verdicts[n][0] for _, verdicts in judged)
        failures = collections.Counter(failure for _, verdicts in judged for failure in verdicts[n][1])
        inherent = next((text for start, text in INHERENT.items() if name.startswith(start)), '^$')
        clean = sum(not verdicts[n][1] for _, verdicts in judged) / len(judged)
        fair = sum(all(re.search(inherent, f) for f in verdicts[n][1]) for _, verdicts in judged) / len(judged)
        right = count['right'] / len(judged)
        # No edit can take an EDID's only modes away.
        emptied = sum(b'no mode' in verdicts[n][2] for _, verdicts in judged if verdicts[n][0] == 'refused') / len(judged)
        # A sample is too small for the shares to hold exactly.
        slack = 8 / len(judged) if len(judged) < 1000 else 0
        results.append((right + emptied >= 0.99 - slack and fair >= 0.95 - slack and not count['wrong'],
                        f'{name[:40]}: {right:.1%} of {len(judged)} right, {count["refused"]} refused, {count["wrong"]} wrong, {clean:.1%} with no new failure'))
        if os.environ.get('DETAILS') or not results[-1][0]:
            odd = sorted(((verdicts[n][0], source, verdicts[n][2]) for source, verdicts in judged if verdicts[n][0] != 'right'), reverse=True)
            print(f'# {name}: {failures.most_common(4)} {odd[:4]}')
    broken = []
    for options in creations():
        result = run('ddctool', 'create', *options)
        failures = {result.stderr} if result.returncode else Decoded(result.stdout).failures
        if failures:
            broken.append(options)
            print(f'# create {" ".join(options)}: {failures}')
    results.append((not broken, f'create: {len(broken)} of {len(list(creations()))} fail the check'))
    for n, (passed, text) in enumerate(results, 1):
        print(f'{"" if passed else "not "}ok {n} - {text}')
    print(f'1..{len(results)}')
    return not all(passed for passed, _ in results)


if __name__ == '__main__':
    sys.exit(main())
