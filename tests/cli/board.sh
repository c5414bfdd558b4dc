#!/usr/bin/env bash
# The board in tmux, and what a service needs of a station.
. "$(dirname "$0")/../support/lib.sh"

prepare() {
	ddctool create --port vga --add-mode 1920x1080@60 -o t.yaml 2>err
	cat >job.yaml <<-EOF
		ddctool_job: 1
		product: M24
		revision: B
		ledger: line.db
		serials: 1-99
		yes: true
		loop: true
		inputs: {vga: {template: t.yaml}, hdmi: {template: t.yaml}}
		fixtures:
		  left: {vga: "sim:24c02,file=a,hotplug=1", hdmi: "sim:24c02,file=b,hotplug=1"}
		  right: {vga: "sim:24c02,file=c,hotplug=1", hdmi: "sim:24c02,file=d,hotplug=1,wp=1"}
	EOF
}

mux() { tmux -u -S socket -f /dev/null "$@"; }
enter() { mux send-keys -l "$1" && mux send-keys Enter; }
on_screen() { mux capture-pane -p >screen && grep -qE -- "$1" screen; }
shows() { (await on_screen "$1") || fail "$(cat screen)"; }
modes() { [ "$(mux display -p '#{alternate_on}#{cursor_flag}#{wrap_flag}')" = "$1" ]; }

start() {
	command -v tmux >/dev/null || skip 'tmux is not installed'
	LC_ALL=C.UTF-8 NO_COLOR='' HISTFILE='' mux new-session -d -x 80 -y 24 bash --norc --noediting
	trap 'mux kill-server' EXIT
	enter "stty -g >before; sh -c 'echo \$\$ >pid; exec env $*'"
}

is_restored() {
	await modes 011
	shows "==== $1"
	rm -f after
	await shell_answers
	same before after
}

shell_answers() { test -s after || ! enter 'stty -g >new && mv new after'; }

test_the_board_follows_a_shift() {
	prepare
	printf '#!/bin/sh\nprintf "hook \\033[2J$%s\\n"\n' 1 >hook
	chmod +x hook
	start ddctool program --job job.yaml --scan --label ^SN.+ --hook ./hook
	shows 'M24, revision B'
	shows '^note: created a new ledger'
	shows 'LOAD .* LOAD'
	expect 0 write sim:24c02,file=used t.yaml --yes
	mv used a
	shows 'No chip answers on hdmi'
	touch b
	shows 'SCAN .* LOAD'
	touch c d
	shows 'SCAN .* HOLD'
	enter $'x\ay'
	shows "the scan 'x.x07y'"
	enter SN1
	shows 'PASS +SN1'
	shows "Scan this unit's label"
	enter SN2
	shows 'FAIL +SN2'
	shows 'hook .x1b\[2Jafter'
	shows '^1 passed, 1 failed'
	has screen '██████'
	mux capture-pane -pe >colours
	has colours '\[42m'
	mux resize-window -x 30 -y 5
	shows '^PASS left'
	shows 'FAIL right'
	mux resize-window -x 80 -y 24
	shows 'PASS +SN1'
	rm a
	shows 'Still connected: hdmi'
	lacks screen PASS
	mux send-keys C-c
	is_restored '1 passed, 1 failed'
	mux capture-pane -pJ -S - >log
	has log '^to undo: '
	has log '^warning: left: the scan'
	has log '^hook .*before'
}

test_signals_restore_the_terminal() {
	local signal
	prepare
	start NO_COLOR=1 ddctool program --job job.yaml
	shows LOAD
	mux capture-pane -pe >colours
	lacks colours $'\e'
	mux send-keys C-z
	is_restored '0 passed'
	enter 'clear; fg'
	for signal in TERM HUP; do
		await modes 100
		shows LOAD
		kill -s $signal "$(cat pid)"
		is_restored '0 passed'
		enter "clear; sh -c 'echo \$\$ >pid; exec ddctool program --job job.yaml'"
	done
}

test_many_fixtures_fit() {
	local n
	prepare
	for n in {3..32}; do
		echo "  f$n: {vga: 'sim:24c02,file=v$n,hotplug=1', hdmi: 'sim:24c02,file=h$n,hotplug=1'}"
	done >>job.yaml
	start ddctool program --job job.yaml
	shows f32
	equal "$(grep -o LOAD screen | wc -l)" 32
	mux resize-window -x 24 -y 6
	shows '^24 more do not fit'
}

test_a_dumb_terminal_gets_the_log() {
	prepare
	start TERM=dumb ddctool program --job job.yaml
	shows 'left: waiting for a unit'
	modes 011
}

test_an_unattended_stop_is_clean() {
	prepare
	touch c d
	ddctool program --job job.yaml --unattended >out 2>err &
	await grep -q '^FAIL right' out
	kill $!
	wait $!
}

test_a_scanner_that_goes_away_is_a_failure() {
	local status=0
	prepare
	start sleep infinity
	await test -s pid
	ddctool program --job job.yaml --scan --unattended <"$(mux display -p '#{pane_tty}')" >out 2>err &
	await grep -q 'waiting for a unit' err
	trap - EXIT
	mux kill-server
	wait $! || status=$?
	equal $status 4
	has err 'the scanner has gone away'
}

test_the_end_of_a_list_is_no_failure() {
	prepare
	touch a b
	: | expect 0 program --job job.yaml --scan --unattended
}

run_tests_strictly
