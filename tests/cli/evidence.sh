#!/usr/bin/env bash
# The file of diagnose --save and --from.
. "$(dirname "$0")/../support/evidence.sh"

stored=$(realpath "$(dirname "$0")/../stored/evidence-1")

test_each_cause_has_a_sample() {
	local cause count=0
	while read -r cause; do
		expect 6 diagnose --from "$stored/$cause.json"
		has out "^  $cause( \(cause not certain\))?: "
		[ -z "${RECORD:-}" ] || cp out "$stored/$cause.txt"
		diff "$stored/$cause.txt" out >&2 || fail "$cause reads differently"
		count=$((count + 1))
	done < <(sed -n '/^.SH CAUSES/,/^.SH/ s/^\\fB\(.*\)\\fR$/\1/p' "$PAGES/ddctool-diagnose.1" | sed 's/\\-/-/g')
	equal $count "$(find "$stored" -name '*.json' | wc -l)"
}

# The samples hold EDID bytes that judging does not need, which saving leaves out.
test_saving_again_changes_nothing_that_is_judged() {
	local sample rest='del(.sha256, (.connectors[] | .chip_edid, .kernel_edid, .backup_edid, .repaired_edid))'
	for sample in "$stored"/*.json; do
		expect 6 diagnose --from "$sample" --save again
		equal "$(jq "$rest" again)" "$(jq "$rest" "$sample")"
		expect 6 diagnose --from again --save twice
		same out "${sample%.json}.txt"
		same twice again
	done
}

test_it_holds_no_serial_and_no_name() {
	local host
	host=$(uname -n | cut -d. -f1)
	ddctool convert "$samples/tv.yaml" -o tv
	ddctool edit tv --grow --serial 305419896 --serial-text QZ7K41 --name 'TV QZ7K41' --text L480B157 -o own 2>log
	ddctool edit own --serial-text QZ7K42 -o other 2>log
	machine i915 HDMI-A-1 own
	connector ".chip_edid = $(blocks other) | .backup_edid = .kernel_edid | .chip_error = \"$host: /home/mira/x\""
	system '.edid_firmware = [{named: true, name: "DP-9", file: "edid/mira2305419896.bin", path: "/home/someone/QZ7K41.bin"}]'
	SUDO_USER=mira finds stale-copy --save saved
	lacks saved "78563412|515a374b34|4c343830|305419896|QZ7K4|mira|someone|$host:"
	cp saved evidence
	finds stale-copy
	jq -r '.connectors[0].kernel_edid[]' saved | ddctool info - --strict >out
	# A descriptor that was left in a block's padding.
	mksample edid 2 >padded
	poke padded 230 00 00 00 ff 00 51 5a 37 4b 34 0a
	machine i915 DP-1 padded
	expect 0 diagnose --from evidence --save saved
	has saved 00ffffffffffff00
	lacks saved 515a374b34
	# Bytes that have shifted keep their serial in another place.
	{ head -c 8 own; printf x; tail -c +9 own | head -c -1; } >shifted
	machine i915 HDMI-A-1 own
	connector ".chip_edid = $(blocks shifted) | .damage = \"a wrong checksum\" | del(.kernel_edid)"
	finds corrupt-edid --save saved
	lacks saved '78563412|515a374b34'
}

test_a_short_name_is_hidden_where_it_is_a_word() {
	ddctool convert "$samples/tv.yaml" -o tv
	machine i915 HDMI-A-1 tv
	connector '.chip = "unseen" | del(.chip_edid) | .chip_error = "qz: qza aqz, by qz and QZ"'
	SUDO_USER=qz expect 0 diagnose --from evidence --save saved
	has saved '"XX: qza aqz, by XX and XX"'
}

refused() {
	expect 3 diagnose --from "$1"
	has err "$2"
	lacks out .
}

test_a_damaged_file_is_refused() {
	local sample=$stored/mode-refused.json
	head -c 600 "$sample" >part
	refused part 'part: it is damaged, or is no file .*line [0-9]+'
	sed 's/"00ffff/"00ffef/' "$sample" >flipped
	refused flipped 'do not match its sha256'
	sed 's/"sha256"/"sha257"/' "$sample" >key
	refused key 'no others'
	echo '{"connectors": []}' >other
	refused other 'no file of .diagnose --save'
	jq '.ddctool_evidence = 2' "$sample" >newer
	refused newer 'it has version 2'
	expect 1 diagnose --from missing
	{ printf '\xef\xbb\xbf```json\n'; jq -S --tab . "$sample" | sed 's/$/\r/'; echo '```'; } >pasted
	expect 6 diagnose --from - <pasted
	same out "$stored/mode-refused.txt"
}

test_wrong_values_are_refused() {
	local change
	while read -r change; do
		jq "del(.sha256) | ${change% # *}" "$stored/mode-refused.json" >evidence
		refused evidence "${change#* # }"
	done <<-'END'
		.connectors[0].connector = "card0-DP-1;id" # no connector's name
		.connectors[0].connector = "card0--rf-1" # no connector's name
		.connectors[0].stored_path = "--force" # no whole path
		.machine.edid_firmware = [{path: "-x"}] # no whole path
		.connectors[0].port = "scart" # connectors: port: the value
		.connectors[0].connected = 1 # connected: the value
		.connectors[0].backup_number = -1 # backup_number: the value
		.connectors[0].kernel_edid = ["00"] # kernel_edid: the value
		.connectors[0].modes = ["1920x1080"] # modes: the value
		.connectors[0].rebuild = "id" # no key 'rebuild'
		.machine.asked_mode = "$(id)" # asked_mode
		.machine.asked_connector = "card0-DP-9" # no evidence on the connector
		.connectors += .connectors # is there twice
		del(.connectors[0].chip_edid) # has no bytes
		.machine.sound_pins = 3 # sound_pins: the value
	END
}

# shellcheck disable=SC2016
test_the_longest_lists() {
	local connectors='.connectors |= [range($n) as $i | .[0] | .connector = "card\($i)-DP-1"] | del(.sha256, .machine.asked_connector)'
	jq --argjson n 256 "$connectors" "$stored/no-monitor.json" >evidence
	expect 6 diagnose --from evidence --json
	json '.connectors | length == 256'
	jq --argjson n 257 "$connectors" "$stored/no-monitor.json" >evidence
	refused evidence 'more than 256 connectors'
}

test_its_text_stays_text() {
	local text=$'/x\'; touch hit; \'$(touch hit)\e[2J'
	jq --arg text "$text" 'del(.sha256) | .machine.edid_firmware = [{named: true, name: "Other-1", file: $text, path: $text},
		{file: ""}, {named: true, name: "DP-9", file: $text}]' "$stored/mode-refused.json" >evidence
	expect 6 diagnose --from evidence
	lacks out $'\e'
	expect 6 diagnose --from evidence --json
	fix_is 'override set'
	bash -c "sudo() { \"\$@\"; }; tee() { cat >entry; }; ddctool() { printf %s \"\$4\" >path; }; $(cat fix)"
	[ ! -e hit ] || fail 'text ran as a command'
	equal "$(cat path)" "$text"
}

run_tests_strictly
