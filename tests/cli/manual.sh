#!/usr/bin/env bash
# The help, the manual and the completions against the command table.
. "$(dirname "$0")/../support/lib.sh"

top=$(realpath "$(dirname "$0")/../..")

commands() { ddctool --help | sed -n '/^Targets:/q; s/^  \([a-z0-9-]*\( [a-z]\+\)\?\)  *[A-Z].*/\1/p'; }
# shellcheck disable=SC2086
options() { ddctool $1 --help | sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\) .*/\2/p' | sort; }
plain() { sed 's/\\f[BIR]//g; s/\\-/-/g; s/\\(aq/'\''/g; s/\\e/\\/g' "$1"; }

test_each_command_has_a_page_with_its_options() {
	local command option
	commands >all
	equal "$(wc -l <all)" "$(grep -rh '^const struct command command_' "$top/src/commands" | wc -l)"
	while read -r command; do
		plain "$PAGES/ddctool-${command% *}.1" >page
		has page "^\.B ddctool $command$"
		has page '^\.SH EXAMPLES'
		for option in $(options "$command"); do has page "^(-., )?$option( |$)"; done
		has "$PAGES/ddctool.1" "^\.B $command$"
	done <all
}

test_the_pages_are_clean() {
	command -v mandoc >/dev/null || skip 'mandoc is not installed'
	mandoc -T lint "$PAGES"/*.[15] "$top"/man/*.[57] >out || fail "$(cat out)"
}

# Each example that needs no hardware gives exit 0, or the code in its "# exit" comment.
test_the_examples_run() {
	local page line want status ran=0
	for page in "$top"/README.md "$top"/docs/*.md "$top"/man/*.[157]; do
		mkdir "$(basename "$page")"
		"$top/tests/support/examples.sh" "$page" >examples
		while read -rd '' line; do
			want=0 status=0
			[[ ! $line =~ \#\ exit\ ([0-9]) ]] || want=${BASH_REMATCH[1]}
			(cd "$(basename "$page")" && bash -o pipefail -c "$line") >out 2>&1 </dev/null || status=$?
			! grep -q 'built without' out || break
			[ $status = "$want" ] || fail "$page: $line: exit $status: $(cat out)"
			ran=$((ran + 1))
		done <examples
	done
	((ran > 30)) || fail "only $ran examples ran"
}

# In a block of README.md that starts with the line $1, the lines that are no command.
shown_after() { awk -v first="$1" '$0 == first { on = 1 } /^```/ { on = 0 } on && !/^\$ /' "$top/README.md"; }

test_the_readme_shows_real_output() {
	expect 6 diagnose --from "$top/tests/stored/evidence-1/link-fault.json"
	shown_after '$ sudo ddctool diagnose' | diff - <(cat out err)
	ddctool read sim:demo -o edid.bin
	ddctool edit edid.bin --name Office -o new.bin 2>edited
	cp edid.bin chip
	expect 0 write sim:24c02,file=chip new.bin --yes
	# The README has a bus for its target, and leaves out the lines on the backup.
	shown_after '$ sudo ddctool read /dev/i2c-3 -o edid.bin' | sed 's|/dev/i2c-3|sim:24c02,file=chip|' |
		diff - <(cat edited && sed '/^backup:/d; s/^to undo:.*/.../' err)
}

test_the_yaml_page_lists_every_field() {
	local name
	plain "$PAGES/ddctool-yaml.5" >page
	# What can stand in two places is listed once.
	ddctool __complete edit x --set '' | sed -n 's/=$//p' |
		grep -vE '^displayid\.cta_data\.|^cta\.(timing\.|name$|serial_text$|text$|range_limits|standard_timings|cvt_codes|established)' >paths
	(($(wc -l <paths) > 400)) || fail "only $(wc -l <paths) fields"
	grep -vxFf page paths >missing || [ $? = 1 ]
	lacks missing .
	# The keys once more, from the source of the tables and not from the program.
	grep -rhoE '\b(NUMBER|SPLIT|FLAGS?|FROM|CHECKSUM)\("[a-z0-9_]+", [^F]' "$top/src/edid/fields" | cut -d '"' -f 2 | sort -u >keys
	(($(wc -l <keys) > 150)) || fail "only $(wc -l <keys) keys"
	while read -r name; do
		# The only value of a list's element or of a block needs no key.
		[[ $name =~ ^(vic|code|mode|places|spaces)$ ]] || has page "\b$name\b"
	done <keys
	tr '\n' ' ' <page >text
	has text ' cta.hdmi.max_tmds_mhz A number from 0 to 1275 in steps of 5\.'
	has text ' cta.hdr_static.transfer A list of any of sdr, hdr-gamma, pq, hlg\.'
	has text ' input.interface One of undefined, dvi, hdmi-a, hdmi-b, mddi, displayport\.'
	has text ' gamma A number from 1 to 3.54 in steps of 0.01, or unspecified\.'
}

test_the_yaml_example_conforms() {
	command -v edid-decode >/dev/null || skip 'edid-decode is not installed'
	plain "$top/man/ddctool-yaml.5" | sed -n '/^edid_yaml: 1/,/^\.EE/{/^\.EE/q;p}' >example.yaml
	expect 0 convert example.yaml -o example.bin
	edid-decode --check example.bin >out || fail "$(tail out)"
	has out 'conformity: PASS'
	expect 0 info example.bin
	lacks out 'do not offer HDR'
}

by_bash() {
	COMP_LINE=$1 COMP_POINT=${#1} bash -c "COMP_WORDBREAKS=' '; . '$top/completions/ddctool.bash'
		_ddctool; printf '%s\n' \"\${COMPREPLY[@]}\""
}

# With the completion system's three functions stood in for.
by_zsh() {
	LINE=$1 zsh -fc "compadd() { print -l -- \${@[\$@[(i)--]+1,-1]} }; compset() { }; _files() { print -l \$PREFIX* }
		fpath=('$top/completions'); autoload _ddctool; setopt nullglob
		words=(\"\${(@s: :)LINE}\"); CURRENT=\$#words; PREFIX=\$words[-1]; _ddctool"
}

by_fish() { HOME=$PWD LINE=$1 fish -c "source '$top/completions/ddctool.fish'; complete -C \$LINE" | cut -f1; }

# offers LINE WORD...: these and no others.
offers() { [ -n "$2" ] || fail "nothing is expected of $1"; equal "$("by_$shell" "ddctool $1" | sort -u | xargs)" "$(printf '%s\n' "${@:2}" | sort -u | xargs)"; }

completes() {
	local shell=$1 command
	command -v "$shell" >/dev/null || skip "$shell is not installed"
	while read -r command; do
		"by_$shell" "ddctool ${command%?}" | grep -qx -- "${command#* }" || fail "$command is not offered"
		offers "$command --" "$(options "$command")"
	done < <(commands)
	offers 'read x --chip ' "$(ddctool chips --json | jq -r '.chips[].name')"
	offers 'convert x --format ' bin hex c ihex srec base64 inf reg yaml
	offers 'ledger export x --format ' csv json
	offers 'read --chip=24c0' --chip=24c0{1,2,4,8}
	offers 'read --speed 400k sim:st24f' sim:st24fc21 sim:st24fw21
	offers 'stv0502 get x gain reg' reg0 reg1 reg2
	offers 'stv0502 set x mic-agc=' mic-agc=on mic-agc=off
	offers 'tda9102 calc c1' c15= c16= c17=
	offers 'edit x --set gam' gamma=
	touch monitor.bin
	offers 'write sim:demo moni' monitor.bin
}

test_bash_completes() { completes bash; }
test_zsh_completes() { completes zsh; }
test_fish_completes() { completes fish; }

run_tests
