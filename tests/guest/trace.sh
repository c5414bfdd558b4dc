#!/usr/bin/env bash
# On the host: decodes the trace that the gpio suite made in the guest. $1 is the build directory.
. "$(dirname "$0")/../support/lib.sh"
. "$(dirname "$0")/../support/sigrok.sh"

build=$(realpath "$1")
PATH=$build/tests:$PATH

test_sigrok_reads_the_guests_trace() {
	base64 -di "$build/guest/gpio.out" | gunzip >write.vcd
	mksample edid 1 >new
	decodes_as write.vcd new
}

run_tests
