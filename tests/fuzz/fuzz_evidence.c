/* libFuzzer's entry for saved evidence: it is read, judged, saved and judged again. */
#include "diagnose/saved/saved.h"
#include "support/judging.h"

#include <stdio.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct evidence *all;

	if (saved_read(data, size, &all, &(struct error){ 0 }))
		return 0;

	const char *broken = judging_check(all);

	if (broken) {
		fprintf(stderr, "%s\n", broken);
		abort();
	}
	free(all);
	return 0;
}
