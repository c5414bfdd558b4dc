# shellcheck shell=bash disable=SC2086,SC2154
# What diagnose gathers. Beyond the helpers of lib.sh, the guest supplies run_fix, which runs the fix
# of the first finding in the file out and expects that no fault is left.

# not_in_force CONDITION [ENTRIES]: holds for that finding, once the parameter has those entries.
not_in_force() {
	[ $# = 1 ] || echo "$2" >$parameter
	expect 6 diagnose $name --json
	json ".connectors[0].findings[0] | .cause == \"override-not-in-force\" and ($1)"
}

test_overrides_that_are_not_in_force() {
	local entry=DVI-D-1:edid/x size
	desktop DVI-D-1
	mkdir $firmware
	echo $entry,VGA-7:edid/y >$parameter
	plug $name
	not_in_force '.message | test("is missing")'
	not_in_force '.message | test("is missing")' $entry
	guest_only run_fix
	for size in 128 200; do
		head -c $size own >$firmware/x
		not_in_force ".message | test(\"its size, $size bytes\")" $entry
		guest_only run_fix
	done
	cp own $firmware/x
	poke $firmware/x 0x38 11
	not_in_force '.message | test("refuses that file \\(")' $entry
	if [[ $release = 6.1.* ]]; then
		mksample override 4 >$firmware/x
		not_in_force '.message | test("HF-EEODB")'
	fi
	cp new $firmware/x
	not_in_force '.message | test("refuses|missing") | not'
	plug $name
	expect 0 diagnose $name --json
	json '.connectors[0].overridden'
	expect 0 override set $name new --yes --persist
	reboot $name
	not_in_force '.fix | test("override set .*/ddctool-DVI-D-1.bin")'
	expect 0 override clear $name
	not_in_force true DVI-1:edid/x
	guest_only run_fix
	guest_only sees $name new
	guest_only has out 'An override is in force'
}

test_without_root_it_says_what_it_cannot_see() {
	desktop DVI-D-1
	without_root
	expect 0 diagnose $name --mode 1920x1080@60 --json
	json '.connectors[0] | .findings == [] and (.not_checked | length == 2)'
}
