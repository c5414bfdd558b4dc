#!/usr/bin/env bash
# The model of what Linux makes of an EDID, against this kernel's DRM core.
. "$(dirname "$0")/../support/lib.sh"

agree() { views "$(uname -r | cut -d . -f 1,2)" /sys/kernel/debug/ddctest/parse; }

test_the_table_agrees() {
	[ -e /tests/table.hex ] || skip 'DDCTOOL_EDIDS names no table'
	agree </tests/table.hex
}

test_edited_edids_agree() {
	[ -s /tests/edited.hex ] || fail 'the guest was given no edited EDIDs'
	agree </tests/edited.hex
}

test_results_of_recipes_agree() {
	[ -s /tests/recipes.hex ] || fail 'the guest was given no results of recipes'
	agree </tests/recipes.hex
}

run_tests
