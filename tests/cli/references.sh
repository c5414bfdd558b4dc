#!/usr/bin/env bash
# Blocks that refer to a mode by its position still mean the same modes after an edit.
. "$(dirname "$0")/../support/lib.sh"

# television DATA-BLOCK...: the file tv, with ten VICs and three detailed timings.
television() {
	cat >tv.yaml <<-END
		edid_yaml: 1
		maker: DDC
		revision: 3
		descriptors: [timing: 1920x1080@60, timing: 1366x768@60]
		extensions:
		  - cta:
		      native_timings: 2
		      data: [video: [16, 4, 31, 97, 19, 96, 32, 34, 95, 102], hdmi: {physical_address: 1.0.0.0}, $(IFS=, && echo "$*")]
		      descriptors: [timing: 1440x900@60]
	END
	expect 0 convert tv.yaml -o tv
}

# gives OPTIONS PATTERN...: the YAML of tv, after that edit, has each.
gives() {
	local options pattern
	read -ra options <<<"$1"
	expect 0 edit tv "${options[@]}" -f yaml
	sed 's/ *#.*//' out | tr -s ' \n' ' ' | sed 's/also: positions:/also:/' >line
	for pattern in "${@:2}"; do
		grep -qF -- "$pattern" line || fail "$1: no '$pattern' in $(cat out)"
	done
}

test_the_420_map() {
	television 'ycbcr420_also: [4, 6, 10]'
	gives '--remove-mode vic:4' 'ycbcr420_also: [3, 5, 9]'
	gives '--remove-mode vic:4 --remove-mode vic:19' 'ycbcr420_also: [3, 4, 8]'
	gives '--remove-mode vic:97' 'ycbcr420_also: [5, 9]'
	gives '--remove-mode vic:102' 'ycbcr420_also: [4, 6]'
	gives '--remove-mode vic:97 --remove-mode vic:96 --remove-mode vic:102' 'video: - 16 - 4 - 31 - 19 - 32 - 34 - 95 - hdmi'
	lacks out ycbcr420_also
}

test_the_preferences() {
	television 'preference: [131, 97, 130, 4, 129]'
	gives '--remove-mode vic:97' 'preference: [131, 130, 4, 129]'
	gives '--remove-mode vic:4' 'preference: [131, 97, 130, 129]'
	gives '--remove-mode 1366x768@60' 'preference: [130, 97, 4, 129]' 'native_timings: 1'
	gives '--remove-mode 1440x900@60' 'preference: [97, 130, 4, 129]' 'native_timings: 2'
	gives '--prefer 1366x768@60' 'preference: [129, 131, 97, 4, 130]'
	television 'preference: [97]'
	gives '--remove-mode vic:97' '- 31 - 19'
	lacks out preference
}

run_tests_strictly
