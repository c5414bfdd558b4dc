#!/usr/bin/env bash
# portable.sh FOLDER USUAL: tests the static programs in that folder, also against the usual ddctool. It needs root.
top=$(realpath "$(dirname "$0")/../..")
build=$(realpath "$1")
usual=$(realpath "$2")
. "$top/tests/systems/trixie.sh"
. "$top/tests/support/lib.sh"
program=$(echo "$build"/ddctool-*-x86_64)

# main_job COMMAND...: that command runs ddctool in this folder.
main_job() {
	"$@" read sim:demo -o edid 2>err
	"$@" edit edid --add-mode 2560x1440@75 --name Portable -o new 2>err
	"$usual" edit edid --add-mode 2560x1440@75 --name Portable -o expected 2>err
	same new expected
	"$@" write sim:24c02,file=chip new --yes >out 2>err || fail "$(cat err)"
	same chip new
	"$@" program new sim:24c02,file=unit --ledger line.db --serials 7-7 --yes >out 2>err || fail "$(cat err)"
	"$@" ledger list line.db --json >out
	has out '"serial": 7'
	"$@" diagnose --from evidence --save saved >out 2>err || [ $? = 6 ]
	has saved ddctool_evidence
}

under_qemu() {
	local file
	file=$(echo "$build"/ddctool-*-"$1")
	[ -e "$file" ] || skip "it was not built for $1"
	cp "$top/tests/stored/evidence-1/no-answer.json" evidence
	main_job "$2" "$file"
	"$2" "$file" create --port vga --add-mode 1400x900@67 --add-mode 2000x1000@83,rb --year 2020 -o theirs 2>err
	"$program" create --port vga --add-mode 1400x900@67 --add-mode 2000x1000@83,rb --year 2020 -o ours 2>err
	same ours theirs
}

test_each_is_static_small_and_in_the_checksums() {
	local file
	(cd "$build" && sha256sum --check --quiet SHA256SUMS)
	for file in "$build"/ddctool-*; do
		has "$build/SHA256SUMS" " ${file##*/}$"
		has "$build/NOTICE" "^${file##*/} holds"
		(($(wc -c <"$file") <= 5000000)) || fail "$file has more than 5 MB"
		readelf --program-headers "$file" >headers
		lacks headers 'INTERP|DYNAMIC'
	done
	has "$build/NOTICE" '^  libgpiod 2\..*: LGPL'
}

test_the_main_job_in_a_root_that_holds_nothing_else() {
	cp "$program" ddctool
	cp "$top/tests/stored/evidence-1/no-answer.json" evidence
	main_job env -i HOME=/ SUDO_USER=somebody /usr/sbin/chroot . /ddctool
}

test_users_are_looked_up_without_the_hosts_modules() {
	mkdir etc
	cp "$program" ddctool
	echo 'passwd: systemd ldap' >etc/nsswitch.conf
	echo 'root:x:0:0::/own:/bin/sh' >etc/passwd
	"$program" read sim:demo -o edid 2>err
	"$program" edit edid --serial 1 -o chip 2>err
	env -i /usr/sbin/chroot . /ddctool write sim:24c02,file=chip edid --yes >out 2>err || fail "$(cat err)"
	has err '/own/.local/state/ddctool/'
}

test_a_postgresql_ledger_gets_a_clear_message() {
	exits_with 1 "$program" ledger list postgresql:///line 2>err
	has err 'portable file has SQLite ledgers only'
}

test_aarch64() { under_qemu aarch64 qemu-aarch64; }
test_armhf() { under_qemu armhf qemu-arm; }

test_its_cvt_equals_libxcvt() {
	inside gcc -std=c11 -O2 -Dlibxcvt_gen_mode_info=own_cvt -c "$top/packaging/portable/cvt.c" -o "$build/x86_64/cvt.o"
	inside gcc -O2 "$top/tests/systems/same_cvt.c" "$build/x86_64/cvt.o" -lxcvt -o "$build/x86_64/same_cvt"
	inside "$build/x86_64/same_cvt" >out || fail "$(cat out)"
	has out '^0 of [0-9]{7} timings differ'
}

test_the_same_source_gives_the_same_bytes() {
	rm -rf "$build/again"
	mkdir "$build/again"
	INSIDE='' "$top/packaging/portable/build.sh" "$build/again/elsewhere" x86_64 >out
	same "$program" "$build/again/elsewhere/${program##*/}"
	rm -r "$build/again"
}

test_the_command_tests_pass() {
	inside meson test -C "$build/x86_64" --suite cli --print-errorlogs >out || fail "$(tail -n 60 out)"
	same "$program" "$build/x86_64/ddctool"
}

run_tests
