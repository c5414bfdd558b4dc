#!/usr/bin/env bash
# run.sh BUILD [LIBFUZZER OPTION...]: fuzzes from seeds in each form that ddctool and od can write.
set -euo pipefail
build=$(realpath "$1")
shift
PATH=$build:$build/tests:$PATH
mkdir -p "$build"/fuzz/{corpus,evidence}
# With its digest, a changed file would be refused at once.
for sample in "$(dirname "$0")"/../stored/evidence-*/*.json; do
	jq -c 'del(.sha256)' "$sample" >"$build/fuzz/evidence/$(basename "$sample")"
done
cp "$(dirname "$0")"/../samples/*.yaml "$build/fuzz/corpus"
cd "$build/fuzz"

mksample edid 1 >one
mksample override 3 >three
# A DisplayID block with a product block, a serial text and a tile.
{ mksample edid 2 | head -c 128; printf '\x70\x12\x30\0\0\0\0\x0fDDC\1\2\1\0\0\0\1\1\3Old\x0a\0\2S1\x12\0\x16%0100d' 0; } |
	head -c 256 >displayid
for sample in one three displayid; do
	for format in bin hex c ihex srec base64 inf yaml; do
		ddctool convert --raw $sample -f $format -o corpus/$sample.$format
	done
	od -Ax -tx1z $sample >corpus/$sample.od
	od -An -v -td1 $sample >corpus/$sample.decimal
	od -Ax -tx1 $sample | tr '\n' ' ' >corpus/$sample.joined
	od -An -v -tx1 -w1 $sample | awk '{ print "8\047d" NR - 1 ": d = 8\047h" $1 ";" }' >corpus/$sample.v
	od -An -v -to1 $sample | sed 's/ /\\/g; s/.*/"&"/' >corpus/$sample.literal
	{ mksample noise 333; cat $sample one; } >corpus/$sample.image
	od -tx2 $sample >corpus/$sample.words
	od -An -v -tx1 $sample | tr -d ' ' | sed 's/^/[ 4.5] (II) modeset(0): /' >corpus/$sample.log
done
iconv -t UTF-16 corpus/one.hex >corpus/one.utf16
# Instrumented, a repair of garbage takes twenty times as long as otherwise.
fuzz_load -max_len=4096 -timeout=60 "$@" corpus
fuzz_evidence -max_len=8192 -timeout=60 "$@" evidence
