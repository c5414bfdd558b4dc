#!/usr/bin/env bash
# info and edit against edid-decode, over the real EDIDs in the table that DDCTOOL_EDIDS names.
# EVERY=N takes each N-th of them.
. "$(dirname "$0")/../support/lib.sh"

unpack() {
	local hex n=0
	[ -n "${DDCTOOL_EDIDS:-}" ] || skip 'DDCTOOL_EDIDS is not set'
	command -v edid-decode >/dev/null || skip 'edid-decode is not installed'
	while read -r hex; do
		n=$((n + 1))
		printf '%b' "$hex" >"$n.bin"
	done < <(tail -n +2 "$DDCTOOL_EDIDS" | awk -F '\t' "NR % ${EVERY:-1} == 0"' { print substr($4, 1, 2 * $2) }' |
		sed 's/../\\x&/g')
}

# One line for each EDID in edid-decode's output: its identity and first timing.
summarise() {
	awk -F ': +' '
		function flush() { if (maker) print maker "|" model "|" serial "|" year "|" name "|" text "|" mode }
		function quoted() { s = $0; sub(/^[^\047]*\047/, "", s); sub(/ *\047$/, "", s); return s }
		/^Block 0,/ { flush(); base = 1; serial = 0; name = text = mode = "" }
		/Product Name:/ && !name { name = quoted() }
		/^    Product ID:/ && !name { name = $2 }
		/Product Serial Number:/ && !text { text = quoted() }
		/^Checksum/ { base = 0 }
		!base { next }
		/Manufacturer:/ { maker = $2 }
		/^    Model:/ { model = $2 }
		/^    Serial Number:/ { serial = $2 }
		/Made in:|Model year:/ { year = $2; sub(/.* /, "", year) }
		/DTD 1:/ { split($2, f, " +"); mode = f[1] " " int(f[2] * 100 + 0.5) }
		END { flush() }'
}

test_identity_and_preferred_timing_agree() {
	local file
	unpack
	for file in *.bin; do
		exits_with '0 3' ddctool info "$file" --json 2>/dev/null
	done >reports
	for file in *.bin; do edid-decode -s "$file"; done | summarise >theirs
	# edid-decode ends a text at its first unprintable character.
	jq -r 'def text: (. // "") | sub("([^ -~]|\\\\x[89a-f][0-9a-f]).*$"; ""; "m") | sub(" +$"; "");
		(.preferred_timing | if . then "\(.width)x\(.height)\(if .interlaced then "i" else "" end) \(.refresh_hz * 100 | round)" else "" end) as $mode |
		.identity | "\(.maker)|\(.product)|\(.serial)|\(.year)|\(.name | text)|\(.serial_text | text)|\($mode)"' \
		reports >ours
	diff ours theirs
	equal "$(wc -l <ours)" "$(find . -name '*.bin' | wc -l)"
	echo "$(wc -l <ours) agree"
}

test_edits_show_and_break_no_checksum() {
	local file status options edited=0 texts=0
	unpack
	for file in *.bin; do
		options=(--serial 305419896 --week 7 --year 2031 --maker QRS --product 4660)
		status=0
		ddctool edit "$file" "${options[@]}" --serial-text SN-42 --name 'New name' >new 2>err || status=$?
		if [ $status = 7 ]; then
			has err 'no free descriptor'
			exits_with '0 3' ddctool edit "$file" "${options[@]}" >new 2>/dev/null
			echo 'QRS|4660|305419896|2031|' >>expected
		else
			[ $status = 0 ] || [ $status = 3 ] || fail "$file: exit $status: $(cat err)"
			texts=$((texts + 1))
			echo 'QRS|4660|305419896|2031|New name|SN-42|' >>expected
		fi
		edid-decode -s "$file" >>before
		edid-decode -s new >>after
		edited=$((edited + 1))
	done
	summarise <after | paste -d '\t' expected - | awk -F '\t' 'index($2, $1) != 1 { print; bad = 1 } END { exit bad }'
	has before Checksum
	diff <(sed -n '/Checksum/ { s/.*should be.*/bad/; s/.*0x.*/good/; p }' before) \
		<(sed -n '/Checksum/ { s/.*should be.*/bad/; s/.*0x.*/good/; p }' after)
	echo "$edited edited, $texts of them with both texts"
}

run_tests_strictly
