#!/usr/bin/env bash
# jobs.sh sqlite|postgresql: job files, revisions, --dry-run, and serials for each product.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/database.sh"

top=$(realpath "$(dirname "$0")/../..")

# The job is in a folder of its own, so that its paths are not those of the working directory.
prepare() {
	new_ledger
	mkdir -p m24
	ddctool create --port vga --add-mode 1920x1080@60 --product 1 -o m24/vga.yaml 2>err
	ddctool create --port hdmi --add-mode 1920x1080@60 --product 2 -o m24/hdmi.yaml 2>err
	cat >m24/job.yaml <<-EOF
		ddctool_job: 1
		product: M24
		revision: B
		ledger: "$ledger"
		serials: 1000-1999
		serial_text: "M24{serial:06}"
		yes: true
		inputs: {vga: {template: vga.yaml, chip: 24c02}, hdmi: {template: hdmi.yaml}}
		fixtures: {left: {vga: "sim:24c02,file=a", hdmi: "sim:24c02,file=b"}}
	EOF
}

program() { expect "$1" program --job m24/job.yaml "${@:2}"; }
audit() { expect "$1" audit --job m24/job.yaml "${@:2}"; }

# revise NAME: a second checkout, in the folder NAME, with a changed template for the same chips.
revise() {
	mkdir "$1"
	cp m24/vga.yaml "$1"
	ddctool edit m24/hdmi.yaml --name "Rev $1" -o "$1/hdmi.yaml" 2>err
	sed "s/^revision: B/revision: $1/; s,file=,&../m24/,g" m24/job.yaml >"$1/job.yaml"
}

test_a_job_stands_for_the_command_line() {
	prepare
	program 0 --operator 'Shift 2' --order WO-7
	has out '^PASS left serial=1000 text=M24001000'
	program 0 --json
	json '.fixture == "left" and .job_product == "M24" and .revision == "B" and .known and
		.product == "DDC0001" and .target == "sim:24c02,file=m24/a" and [.inputs[].input_name] == ["vga", "hdmi"]'
	equal "$(sql 'SELECT job_product, revision, fixture, input_name, operator, work_order FROM attempts WHERE id = 2')" \
		'M24|B|left|hdmi|Shift 2|WO-7'
	audit 0
	has out '^PASS left'
}

test_a_later_file_and_then_the_command_line_win() {
	prepare
	printf 'serials: 5-9\nkeep_fuse: true\nfixtures:\n  one: {vga: "sim:24c02,file=c", hdmi: "sim:24c02,file=d,wp=1"}\n' >bench.yaml
	program 5 --job bench.yaml --fuse-if-changed
	has out '^FAIL one serial=5 .*input hdmi'
	[ ! -e m24/a ] || fail 'the fixtures of the first file were used'
	program 0 --job bench.yaml --serials 70-79 sim:24c02,file=e sim:24c02,file=f --json
	json '.serial == 70 and .fixture == null'
}

# mistake SED MESSAGE
mistake() {
	sed "$1" m24/job.yaml >m24/bad.yaml
	expect 2 program --job m24/bad.yaml
	has err "m24/bad.yaml: $2"
}

test_a_mistake_has_its_line_and_touches_nothing() {
	prepare
	mistake 's/^serials/serails/' "line 5: 'serails'.*nearest is 'serials'"
	mistake 's/serial_text/serial-text/' "line 6: .*nearest is 'serial_text'"
	mistake 's/1000-1999/9-1/' 'line 5: .*FIRST-LAST'
	mistake 's/"M24{serial:06}"/{serial}/' 'line 6: .*single value'
	mistake 's/yes: true/yes: maybe/' 'line 7: .*true or false'
	mistake 's/chip:/chpi:/' "line 8: .*nearest is 'chip'"
	mistake 's/24c02}/24c99}/' 'line 8: unknown chip'
	mistake 's/vga.yaml/gone.yaml/' 'line 8: cannot read the template'
	mistake 's/hdmi: "/hmdi: "/' "line 9: .*nearest is 'hdmi'"
	mistake 's/, hdmi: "[^"]*"//' "line 9: .*no target for the input 'hdmi'"
	mistake 's/^yes: true/revision: C/' 'line 7: .*twice'
	mistake 's/_job: 1/_job: 2/' 'line 1: .*version 2'
	mistake 's/^product: /product:\xc2\xa0/' 'line .*no-break space'
	mistake 's/serial:06/seral/' 'line 6: .*pattern'
	mistake '1d' "line 1: .*ddctool_job"
	mistake '2d' "line 2: .*needs the key 'product'"
	mistake 's/^inputs: /&\&a /; s/^fixtures: .*/fixtures: \&b {left: *b}/' 'line 9: .*nested too deeply'
	[ ! -e m24/a ] || fail 'a chip was touched'
	[ "$database" != sqlite ] || [ ! -e "$ledger" ] || fail 'the ledger was created'
}

test_a_flawed_template_is_refused() {
	prepare
	grep -v '^#' m24/hdmi.yaml | head -n 2 >cut.yaml
	cp cut.yaml m24/hdmi.yaml
	program 3
	has err 'no mode'
	expect 0 program cut.yaml sim:24c02,file=c --ledger "$ledger" --serials 1-9 --yes
	has err 'warning: cut.yaml: .*no mode'
}

test_a_revision_keeps_its_bytes() {
	prepare
	program 0
	ddctool edit m24/hdmi.yaml --name Other -o m24/hdmi.yaml 2>err
	program 7 --json
	json '.reason == "revision"'
	program 7 --dry-run
	audit 7
}

# A comes after B here, since only the order in the ledger counts.
test_a_unit_goes_back_only_with_downgrade() {
	prepare
	revise A
	program 0
	expect 6 audit --job A/job.yaml --json
	json '.reason == "revision"'
	expect 0 program --job A/job.yaml
	audit 6
	program 7 --json
	json '.reason == "downgrade"'
	program 7 --new-serial
	expect 0 audit --job A/job.yaml
	mv m24/a m24/b .
	echo 1000 | program 7 --scan --reissue
	mv a b m24
	program 0 --downgrade
	program 0
	audit 0
}

test_a_job_refuses_another_product_with_the_same_edid_code() {
	prepare
	echo 'product: M27' >m27.yaml
	program 0
	program 7 --job m27.yaml --json
	json '.reason == "other-product"'
	audit 0
	program 0 --job m27.yaml --new-serial --json
	json '.serial == 1001'
	audit 0 --job m27.yaml
}

test_a_known_unit_at_the_wrong_job_is_no_first_try() {
	prepare
	revise C
	echo 'product: M27' >m27.yaml
	program 0
	expect 0 program --job C/job.yaml
	program 7
	program 7 --job m27.yaml
	expect 0 ledger list "$ledger" --json
	json '.fail == 2 and .first_tries == 1 and .first_passes == 1'
}

test_a_dry_run_shows_the_next_unit_and_changes_nothing() {
	prepare
	program 0 --dry-run
	has out 'next unit: serial=1000 text=M24001000'
	has out 'left: input hdmi, .*: blank$'
	[ ! -e m24/a ] || fail 'a simulator file was created'
	[ "$database" != sqlite ] || [ ! -e "$ledger" ] || fail 'the ledger was created'
	program 4 --dry-run --no-create
	program 0
	program 0 --dry-run --json
	json '.serial == 1000 and .known'
	revise C
	rm m24/a m24/b
	expect 0 program --job C/job.yaml --dry-run --json
	json '.serial == 1001 and .revision == "C"'
	program 7 --dry-run --serials 1000-1000
	program 4 --dry-run gpio:/dev/missing,scl=1,sda=2 sim:24c02
	equal "$(sql 'SELECT (SELECT count(*) FROM attempts), (SELECT count(*) FROM revisions), (SELECT max(serial) FROM serials)')" '2|1|1000'
}

# unit STATUS PRODUCT FILE OPTION...
unit() {
	ddctool create --add-mode 1920x1080@60 --product "$2" -o "p$2" 2>err
	expect "$1" program "p$2" "sim:24c02,file=$3" --ledger "$ledger" --serials 1-3 --yes --json "${@:4}"
}

test_products_count_their_own_numbers() {
	local own=--serials-per-product
	new_ledger
	unit 0 1 a $own
	json '.serial == 1'
	unit 0 2 b $own
	json '.serial == 1'
	unit 0 2 c $own
	json '.serial == 2'
	unit 0 1 d
	json '.serial == 3'
	unit 0 1 e $own
	json '.serial == 2'
	unit 7 1 f $own
	json '.reason == "range-exhausted"'
	echo 2 | unit 7 2 f $own --scan
	expect 0 audit --ledger "$ledger" sim:24c02,file=a
	expect 0 audit --ledger "$ledger" sim:24c02,file=b
	unit 0 1 a
	json '.known and .serial == 1'
	expect 0 ledger export "$ledger" --format json --result shipped
	json '[.[] | "\(.product) \(.serial)"] | sort == ["DDC0001 1", "DDC0001 2", "DDC0001 3", "DDC0002 1", "DDC0002 2"]'
	echo 1 | unit 0 1 g $own --scan --reissue
	expect 0 audit --ledger "$ledger" sim:24c02,file=b
	unit 0 3 h $own --serial-text 'X{serial}'
	unit 7 4 i $own --serial-text 'X{serial}'
}

test_the_stored_job_opens() {
	prepare
	cp m24/vga.yaml m24/m24-vga.yaml
	cp m24/hdmi.yaml m24/m24-hdmi.yaml
	cp "$top/tests/stored/job-1.yaml" m24/job.yaml
	program 0 --ledger "$ledger" --json
	json '.fixture == "left" and .serial_text == "M24001000" and .revision == "B"'
}

run_tests_strictly
