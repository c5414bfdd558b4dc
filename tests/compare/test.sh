#!/usr/bin/env bash
# The comparison of two releases, with a stand-in for the older one.
. "$(dirname "$0")/../support/lib.sh"

here=$(realpath "$(dirname "$0")")
build=$(dirname "$(command -v walks)")/..

# compares SCRIPT: the older release is today's, with that before it runs.
compares() {
	mkdir -p old/docs
	printf '$ ddctool %s\n' 'edit sim:demo --name A --hdr 400 -o a' 'edit sim:demo --hdr 600 -o b' 'info a' >old/README.md
	printf '#!/bin/bash\n%s\nexec %q "$@"\n' "$1" "$(command -v ddctool)" >old/ddctool
	chmod +x old/ddctool
	PYTHONPATH=$here python3 - "$build" >out <<-'END'
		import sys
		from pathlib import Path
		import cases, compare
		old = Path("old").resolve()
		new = Path(sys.argv[1]).resolve() / "ddctool"
		compare.report([found for page in cases.of_manual(old) for found in compare.differences(old / "ddctool", new, page)[2]], Path("examples"))
	END
}

test_equal_releases_do_not_differ() {
	compares ''
	same out /dev/null
}

test_a_changed_word_is_one_kind_and_exit_codes_come_first() {
	# shellcheck disable=SC2016
	compares '[ "$1" != info ] || exit 3; '"$(command -v ddctool)"' "$@" 2>&1 | sed "s/ may / might /" >&2; exit'
	equal "$(grep -E '^ +[0-9]+  ' out | sed 's/^ *//')" "1  exit 3 (no error) -> 0 (no error)
2  changed: 'might' -> 'may'"
	has out '^ +\$ ddctool edit sim:demo --hdr 600 -o b$'
	has out '^ +- note: .* might '
}

test_the_walks_list_their_cases() {
	CASES=1 walks diagnoses 1 "$here"/../samples/*.hex | sed -n 1p >first
	jq -r .input first >evidence
	ddctool diagnose --from evidence --json >out 2>err || [ $? = 6 ]
	json '.connectors != []'
}

run_tests
