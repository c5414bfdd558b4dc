#!/usr/bin/env bash
# --log, and the log that a failed write keeps.
. "$(dirname "$0")/../support/lib.sh"

begin() {
	mksample edid 2 1 >old
	mksample edid 2 2 >new
	cp old chip
}

test_a_write_from_its_header_to_its_exit_code() {
	begin
	expect 0 write sim:24c02,file=chip,wp=gpio new --chip 24c02 --yes --log log --json
	json '.log == null'
	equal "$(head -n 1 log)" "log of $(ddctool --version)"
	has log '^command: ddctool write sim:24c02,file=chip,wp=gpio new --chip 24c02 --yes --log log --json$'
	has log "^kernel: Linux $(uname -r) "
	has log 'serial number'
	has log 'adapter: .*driver.*abilities'
	has log '^\[1\] +[0-9]+\.[0-9]{3}  write 0x50: 00; read 0x50 \(128\): 00 ff ff ff ff ff ff 00 .* -> ok, [0-9]+ us$'
	has log ' -> ENXIO, '
	has log 'the same [0-9]+ more times'
	equal "$(grep -oE 'wp (low|high)$' log | xargs)" 'wp high wp low wp high'
	has log '^said: .*written and verified'
	equal "$(tail -n 1 log)" 'exit code: 0'
	(($(wc -l <log) < 70)) || fail "$(wc -l <log) lines"
	lacks log '[^ -~]'
}

test_the_wire_is_the_same_with_a_log() {
	begin
	expect 0 write sim:24c02 new --yes --json
	jq .simulator out >plain
	expect 0 write sim:24c02 new --yes --json --log log
	jq .simulator out >logged
	same plain logged
}

test_decisions_are_named() {
	begin
	expect 0 write sim:24c02,page=4 new --yes --log log
	has log 'smaller page of 4'
	expect 0 read sim:24c02,file=chip,fault=nack,at=1 --log log
	has log 'retry'
}

test_each_command_that_talks_to_a_chip() {
	local command
	begin
	for command in 'read sim:demo' 'info sim:demo' 'probe sim:demo' 'verify sim:24c02,file=chip old' 'convert sim:demo' \
		'edit sim:demo --name A' 'diff sim:demo sim:demo' 'repair sim:demo'; do
		# shellcheck disable=SC2086
		expect 0 $command --log log
		has log 'read 0x50'
	done
	expect 0 dump-ddc1 sim:demo --log log
	has log 'vclk changed [0-9]{4} more times'
	has log 'passes agree: 00 ff'
	expect 0 stv0502 get sim:stv0502 --log log
	has log '13 clocks: sent'
	expect 6 diagnose --from "$(dirname "$0")/../stored/evidence-1/no-edid.json" --log log
	has log '^exit code: 6$'
}

test_a_log_that_cannot_be_written_disturbs_nothing() {
	local path
	begin
	mkfifo unread
	for path in missing/log /dev/full . unread new chip; do
		cp old chip
		expect 0 write sim:24c02,file=chip new --yes --log "$path"
		has err '^warning: .* log'
		mksample edid 2 2 | cmp - chip
		same chip new
	done
}

test_a_new_ledger_or_chip_does_not_share_its_file() {
	begin
	exits_with '2 4' ddctool program new sim:24c02,file=chip --serials 1-9 --yes --ledger one --log one 2>err
	same chip old
	exits_with '1 2 4' ddctool write sim:24c02,file=two new --yes --log two 2>err
	has two '^log of ddctool'
}

test_it_hides_a_password_and_escapes_text() {
	begin
	exits_with '1 2 4' ddctool program new sim:24c02 --serials 1-9 --yes --log log --station $'a\e[2J\nb' \
		--ledger 'postgresql://line:s3cret@/x?host=/nonexistent&password=s3cret' 2>err
	has log 'postgresql://line:\*+@'
	lacks log $'s3cret|\e|^b'
}

test_a_failed_write_keeps_its_log() {
	local code fault log
	begin
	while read -r code fault; do
		cp old chip
		expect "$code" write "sim:24c02,file=chip,$fault" new --yes --json
		log=$(jq -r .log out)
		equal "${log%.log}.bin" "$(jq -r .backup out)"
		has err "the log is in $log$"
		has "$log" '^command: ddctool write '
		has "$log" 'restoring the old contents'
		has "$log" "exit code $code: "
	done <<-'END'
		8 stuck-cell=127
		9 fault=unplug,at=12
	END
	expect 9 write sim:24c02,fault=unplug,at=12 new --yes --json
	has "$(jq -r .log out)" 'write 0x50'
	expect 5 write sim:24c02,wp=1 new --yes --json
	json '.log == null'
	equal "$(find state -name '*.log' | wc -l)" 3
}

test_a_station_keeps_it_too() {
	begin
	exits_with '1 2 4' ddctool ledger list none 2>err
	! grep -q 'built without' err || skip 'it is built without SQLite'
	expect 9 program new --input new sim:24c02,file=a sim:24c02,file=b,fault=unplug,at=12 \
		--ledger ledger --serials 1-9 --yes --json --log log
	# shellcheck disable=SC2016
	json '.log as $log | $log == .inputs[1].log and .inputs[0].log == null and (.error.message | contains($log))'
	has "$(jq -r .log out)" 'target: sim:24c02,file=b'
	lacks "$(jq -r .log out)" 'target: sim:24c02,file=a'
	has log '^\[1\].* write 0x50'
	has log '^\[2\].* write 0x50'
}

run_tests_strictly
