#!/usr/bin/env python3
"""proxy.py SOCKET URL: cuts, and then stalls, a station's PostgreSQL connection at each message in turn.

SOCKET is the server's, and URL a ledger in it. Each case is a unit of two inputs with a label of its
own, behind a proxy of its own on the loopback. STALLS=N takes each N-th stall.
"""
import concurrent.futures
import json
import os
import select
import socket
import struct
import subprocess
import sys
import threading

SERVER, URL = sys.argv[1:]
DATABASE = URL.split('/')[3].split('?')[0]


class Proxy:
    """Counts the messages of both directions, and strikes in place of one."""

    def __init__(self, strike_at, stalls):
        self.strike_at, self.stalls, self.count, self.held = strike_at, stalls, 0, []
        self.listener = socket.create_server(('127.0.0.1', 0))
        self.url = f'postgresql://test@127.0.0.1:{self.listener.getsockname()[1]}/{DATABASE}?sslmode=disable&gssencmode=disable'
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        try:
            while True:
                threading.Thread(target=self.serve, args=(self.listener.accept()[0],), daemon=True).start()
        except OSError:
            pass

    def serve(self, client):
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        server = socket.socket(socket.AF_UNIX)
        server.connect(SERVER)
        try:
            if self.relay(client, server) and self.stalls:
                self.held += [client, server]
                return
        except OSError:
            pass
        client.close()
        server.close()

    def relay(self, client, server):
        # The first message has no type byte.
        pending, skip = {client: b'', server: b''}, 0
        while True:
            for side in select.select([client, server], [], [])[0]:
                data = side.recv(65536)
                if not data:
                    return False
                pending[side] += data
                while len(pending[side]) >= skip + 4:
                    size = skip + struct.unpack_from('>I', pending[side], skip)[0]
                    if len(pending[side]) < size:
                        break
                    self.count += 1
                    if self.count == self.strike_at:
                        return True
                    (server if side is client else client).sendall(pending[side][:size])
                    pending[side], skip = pending[side][size:], 1

    def close(self):
        self.listener.shutdown(socket.SHUT_RDWR)
        for side in self.held + [self.listener]:
            side.close()


def ddctool(*arguments, data=''):
    result = subprocess.run(['ddctool', *arguments, '--json'], input=data, capture_output=True, text=True, timeout=120, check=False)
    return json.loads(result.stdout)


def program(label, url):
    return ddctool('program', 'template', '--input', 'template', f'sim:24c02,file={label}a', f'sim:24c02,file={label}b', '--ledger', url,
                   '--scan', '--yes', '--timeout', '1', data=label)


def case(at, stalls):
    """The ledger, the chips and the verdict agree. Returns the exit code, and how many messages there were."""
    label, proxy = f'{"S" if stalls else "C"}{at}', Proxy(at, stalls)
    verdict = program(label, proxy.url)
    proxy.close()
    rows = ddctool('ledger', 'list', URL, '--serial', label)['attempts']
    if verdict['ok']:
        chips = [open(label + side, 'rb').read().hex() for side in 'ab']
        assert [(row['result'], row['bytes_after']) for row in rows] == [('pass', chip) for chip in chips], (label, rows)
    else:
        assert verdict['exit_code'] == 4 and not os.path.exists(label + 'a') and not rows, (label, verdict, rows)
        assert program(label, URL)['ok'], label
    return verdict['exit_code'], proxy.count


def listing(at):
    proxy = Proxy(at, True)
    report = ddctool('ledger', 'list', proxy.url, '--serial', 'C0')
    proxy.close()
    assert report['exit_code'] == 4 or len(report['attempts']) == 2, report


def main():
    assert program('first', URL)['ok']
    messages = case(0, False)[1]
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        lists = [pool.submit(listing, at) for at in range(3, 60, 8)]
        codes = [case(at, False)[0] for at in range(1, messages + 1)]
        codes += [case(at, True)[0] for at in range(1, messages + 1, int(os.environ.get('STALLS', 1)))]
        for done in lists:
            done.result()
    # Only a first connection that never opens is given up.
    assert codes.count(0) > 0.8 * len(codes), codes
    print(f'{messages} messages, {len(codes)} cases: {codes.count(0)} passed, {codes.count(4)} were exit 4 with the chips untouched')


main()
