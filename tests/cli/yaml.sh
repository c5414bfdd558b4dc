#!/usr/bin/env bash
# The YAML form, and the fields by their names.
. "$(dirname "$0")/../support/lib.sh"
samples=$(cd "$(dirname "$0")/../samples" && pwd)

# refuses LINE:COLUMN PATTERN, for the file on standard input.
refuses() {
	cat >bad.yaml
	expect 3 convert bad.yaml
	has err "line ${1%:*}, column ${1#*:}: .*$2"
}

# The keys of a YAML file that stand for bytes which no field explains.
unexplained() { exits_with '0 1' grep -oE 'raw:|checksum|length' "$1" | sort | xargs echo keys:; }

test_each_sample_has_its_expected_text() {
	local sample
	for sample in "$samples"/*.yaml; do
		expect 0 convert "$sample" -o edid
		expect 0 convert edid -f yaml -o text.yaml
		same <(ddctool convert "${sample%.yaml}.hex") edid
		equal "$(unexplained text.yaml)" "$(unexplained "$sample")"
		expect 0 convert text.yaml
		same out edid
		expect 0 info edid
		grep -v '^Maker' out | diff - "${sample%.yaml}.txt"
	done
}

# The kinds of block in a file that ddctool wrote, as ddctool-yaml(5) names them.
kinds_in() {
	awk -F '[ :]+' '/^[a-z]/ { list = $1 } /^      [a-z]/ { inner = $2 }
		/^  - [a-z]/ { print ($3 == "other" ? list "." : "") $3; block = $3 }
		/^        - [a-z]/ { print (inner == "data" ? block "." : "") $3 }'
}

test_each_kind_of_block_has_a_sample() {
	local sample
	for sample in "$samples"/*.yaml; do
		ddctool convert "$sample" -f yaml | kinds_in
	done >sampled
	# The build makes the page's subheadings from the tables.
	sed -n '/^.SS base/d; s/^\.SS //p' "$PAGES/ddctool-yaml.5" >kinds
	(($(wc -l <kinds) > 46)) || fail "only $(wc -l <kinds) kinds"
	printf '%s.other\n' descriptors extensions cta displayid >>kinds
	# Prints the kinds that have no sample in tests/samples.
	exits_with 1 grep -vxFf sampled kinds
}

test_damage_and_noise_come_back() {
	mksample edid 4 >./edid
	poke edid 0x50 00 ff 13
	expect 3 convert edid -f yaml -o text.yaml
	has text.yaml 'checksum: 0x'
	expect 3 convert text.yaml
	same out edid
}

test_another_parser_keeps_the_bytes() {
	/usr/bin/python3 -c 'import yaml' 2>/dev/null || skip 'it takes PyYAML'
	local name
	for name in NO 1e3 null '0x1F' 'a: "b" #'; do
		ddctool edit "$samples/tv.yaml" --name "$name" --maker OFF -o edid 2>err
		ddctool convert edid -f yaml |
			/usr/bin/python3 -c 'import sys, yaml; yaml.dump(yaml.safe_load(sys.stdin), sys.stdout, sort_keys=False)' >dumped.yaml
		expect 0 convert dumped.yaml
		same out edid
	done
}

test_it_opens_as_windows_saves_it() {
	ddctool convert "$samples/tv.yaml" -o edid
	sed 's/$/\r/' "$samples/tv.yaml" | iconv -t UTF-16 >wide.yaml
	{ printf '\xef\xbb\xbf' && sed 's/$/\r/' "$samples/tv.yaml"; } >marked.yaml
	expect 0 diff wide.yaml edid
	expect 0 diff marked.yaml edid
}

test_mistakes_have_their_place_and_the_nearest_name() {
	refuses 3:1 "the nearest is 'gamma'" <<<$'edid_yaml: 1\nmaker: DDC\ngama: 2.2'
	refuses 3:7 'the nearest is 2245' <<<$'edid_yaml: 1\nmaker: DDC\nyear: 3000'
	refuses 3:7 'aliases' <<<$'edid_yaml: 1\nmaker: &a DDC\nyear: *a'
	refuses 4:11 'h_front 1276, .* up to 1023' <<<$'edid_yaml: 1\nmaker: DDC\ndescriptors:\n- timing: 3840x2160@24'
	refuses 1:12 'newer' <<<$'edid_yaml: 2\nmaker: DDC'
	refuses '2:[0-9]+' 'nested too deeply' <<<"edid_yaml: 1"$'\n'"a: $(printf '[%.0s' {1..5000})"
	refuses '[0-9]+:[0-9]+' 'overflows its block' < <(cat "$samples/tv.yaml" && echo '        - timing: 800x600@60')
}

test_set_changes_only_that_field_and_all_is_reported() {
	ddctool convert "$samples/tv.yaml" -o old
	expect 0 edit old --set cta.hdr_static.max_luminance_nits=400 --set gamma=2.4 --name Other -o new --json
	json '[.fields[].field] == ["gamma", "name", "cta.hdr_static.max_luminance_nits"]'
	expect 0 edit old --set hdr_static.max_luminance_nits=400 -o new
	equal "$(differences old new | wc -l)" 2
	expect 6 diff old new
	has out '^cta.hdr_static.max_luminance_nits: 800 -> 400$'
	expect 0 edit old --set extensions.0.cta.data.6.hdr_static.max_luminance_nits=400
	same out new
	expect 0 edit old --set 'timing[1].h_front=90' --set name=NO --set 'speakers=[FL/FR, FC]' -f yaml
	has out 'h_front: 90'
	has out 'name: "NO"'
	expect 2 edit old --set hdr_static.max_lumnance_nits=1
	has err "the nearest is 'max_luminance_nits'"
	expect 0 __complete edit old --set cta.hdmi.max
	has out '^cta.hdmi.max_tmds_mhz=$'
}

test_set_finds_the_first_block_that_has_the_name() {
	expect 0 edit "$samples/crt.hex" --set 'established_timings.modes=[800x600@85]' -o new --json
	json 'any(.fields[]; .field == "descriptors.established_timings.modes")'
	expect 0 edit "$samples/tiled-displayid1.hex" --set displayid.range.min_hz=40 -o new --json
	json '.fields == [{field: "displayid[1].range.min_hz", from: "48", to: "40"}]'
	# A number counts in one block only. The base block has one standard timing, and its descriptor two.
	expect 2 edit "$samples/tiled-displayid1.hex" --set 'displayid[0].range.min_hz=40' -o new
	expect 2 edit "$samples/crt.hex" --set standard_timings.1=800x600@85 -o new
	expect 0 edit "$samples/crt.hex" --set descriptors.standard_timings.1=800x600@85 -o new
}

test_set_leaves_a_wrong_checksum_wrong_by_as_much() {
	local at
	ddctool read sim:demo -o good
	expect 0 edit good --set gamma=2.4 -o changed
	for at in 127 255; do
		cp good bad
		poke bad $at "$(printf %02x $((($(od -An -tu1 -j$at -N1 good) + 3) % 256)))"
		expect 3 edit bad --set gamma=2.4 -o new
		equal "$(differences changed new | wc -l)" 1
		equal $((($(od -An -tu1 -j$at -N1 new) - $(od -An -tu1 -j$at -N1 changed) + 256) % 256)) 3
	done
}

test_set_names_what_is_in_the_way() {
	expect 2 edit sim:demo --set input.bits_per_colour=10 -o new
	has err 'hint: .*EDID 1.4'
	expect 3 edit sim:demo --set version=2 -o new
	has err 'the result of the edit: not a valid EDID'
	lacks err repair
}

test_set_takes_a_field_that_others_depend_on() {
	local pair
	ddctool convert "$samples/panel.yaml" -o old
	for pair in revision=3,0x13=3 input.digital=false,0x14=$(($(od -An -tu1 -j20 -N1 old) & 127)); do
		expect 0 edit old --set "${pair%,*}" -o named
		expect 0 edit old --set "${pair#*,}"
		same out named
	done
	expect 2 edit old --set revision=256
}

test_comments_are_not_lost_in_place() {
	cp "$samples/tv.yaml" tv.yaml
	expect 7 edit tv.yaml --name Other -o tv.yaml
	expect 7 edit tv.yaml --name Other -o tv.yaml --format yaml
	expect 7 convert tv.yaml -o tv.yaml --format yaml
	same tv.yaml "$samples/tv.yaml"
	ddctool convert tv.yaml -f yaml -o plain.yaml
	expect 0 edit plain.yaml --name Other -o plain.yaml
	has plain.yaml 'name: "Other"'
}

test_set_refuses_what_would_be_misread() {
	local pair
	for pair in 'product=40E1|0x in front' 'product=40A1|0x in front' 'gamma=3.55|unspecified' \
		'range_limits.max_vertical_hz=300|revision 4' 'hdr_static.max_luminance_nits=50|unspecified' \
		'timing[one].h_front=9|brackets' 'timing[1x].h_front=9|brackets' 'name=Café|ASCII'; do
		expect 2 edit "$samples/tv.yaml" --set "${pair%|*}"
		has err "${pair#*|}"
	done
	ddctool edit "$samples/tv.yaml" --name '"27" A' -o named 2>err
	expect 0 edit "$samples/tv.yaml" --set 'Name="27" A'
	same out named
}

test_a_file_keeps_the_bytes_of_a_doubtful_value() {
	printf 'edid_yaml: 1\nmaker: DDC\nproduct: 400\ngamma: unspecified\n' | ddctool convert - -o meant
	printf 'edid_yaml: 1\nmaker: DDC\nproduct: 40E1\ngamma: 3.55\n' >odd.yaml
	expect 0 convert odd.yaml
	same out meant
	has err 'warning: odd.yaml: line 3, .*product 40E1 reads as 400'
	has err 'warning: odd.yaml: line 4, .*unspecified'
}

test_it_opens_as_people_type_it() {
	{ sed 's/true/Yes/; s/maker: "DDC"/Maker: ddc/; s/- cta:/- CTA:/; s/edid_yaml/EDID_YAML/' "$samples/tv.yaml" && echo ---; } >typed.yaml
	expect 0 diff typed.yaml "$samples/tv.yaml"
	refuses '[23]:[0-9]+' 'no-break space' <<<$'edid_yaml: 1\nmaker:\xc2\xa0DDC\nyear: 2020'
	refuses '4:[0-9]+' 'with a tab' <<<$'edid_yaml: 1\nmaker: DDC\ndescriptors:\n\t- name: A'
}

test_a_back_porch_gives_the_blanking() {
	local head=$'edid_yaml: 1\nmaker: DDC\ndescriptors:\n- timing: {width: 800, height: 480, clock_mhz: 30, '
	head+='h_front: 40, h_sync: 48, h_back: 88, v_front: 13, v_sync: 3, v_back: 32'
	echo "$head}" >panel.yaml
	expect 0 convert panel.yaml -f yaml
	has out 'h_blank: 176,.* v_blank: 48,'
	expect 0 edit panel.yaml --set timing.h_back=12 -f yaml
	has out 'h_blank: 100,'
	refuses '4:[0-9]+' 'add up to 176' <<<"$head, h_blank: 170}"
}

test_the_name_of_the_output_chooses_yaml() {
	expect 0 convert sim:demo -o new.YML
	has new.YML '^edid_yaml: 1'
	expect 0 convert sim:demo -o new.hex
	has err 'warning: new.hex gets binary'
	expect 0 convert sim:demo -f bin -o binary.yaml
	same binary.yaml new.hex
}

run_tests_strictly
