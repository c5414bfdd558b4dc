/*
 * yamls N [LIBRARY]: turns each N-th EDID into YAML and back, as it is and with seeded damage. The
 * library is DDCTOOL_EDIDS by default. Reports in TAP.
 */
#include "edid/blocks/inspect.h"
#include "forms/format.h"
#include "forms/load.h"
#include "repair/library.h"

#include <stdlib.h>
#include <string.h>

static size_t seen, stride, all, valid, plain, lost;
static uint64_t seed = 1;

/* Returns whether the text has no raw bytes. */
static bool round_trip(const struct edid *edid, const char *path)
{
	static struct load load = { .raw = true };
	struct error err = { .cause = "other bytes" };
	size_t size;
	char *text = format_render(&formats[FORMAT_YAML],
				   &(struct document){ .bytes = edid->bytes, .size = edid->size },
				   &size);
	const bool has_raw = !text || strstr(text, "raw: {");
	const bool loads = text && !load_edid(&load, (uint8_t *)text, size, &err);
	const bool is_same = loads && load.edid.size == edid->size &&
			     !memcmp(load.edid.bytes, edid->bytes, edid->size);

	if (!is_same && lost++ < 5)
		printf("# %s: %s\n", path, text ? err.cause : "no text");
	free(text);
	return !has_raw;
}

static bool take(void *context, const uint8_t *bytes, size_t size, const char *path)
{
	static struct edid edid;

	(void)context;
	if (seen++ % stride)
		return true;
	edid_set(&edid, bytes, size);
	const bool is_plain = round_trip(&edid, path);

	edid.size = min_size(size, edid_declared_size(bytes, size));
	all++;
	if (!edid_validate(&edid, &(struct error){ 0 })) {
		valid++;
		plain += edid.size == size ? is_plain : round_trip(&edid, path);
	}
	for (uint32_t n = 1 + random_next(&seed) % 8; n--;)
		edid.bytes[random_next(&seed) % edid.size] = (uint8_t)random_next(&seed);
	round_trip(&edid, path);
	return true;
}

int main(int argc, char **argv)
{
	const char *path = argc > 2 ? argv[2] : getenv("DDCTOOL_EDIDS");
	struct library library = { .take = take };
	struct error err;

	stride = max_size(1, argc > 1 ? strtoul(argv[1], NULL, 10) : 1);
	if (!path || !*path) {
		puts("ok 1 - yamls # SKIP no library is named\n1..1");
		return 0;
	}
	if (library_read(&library, path, &err) || !valid) {
		puts("Bail out! no EDIDs");
		return 1;
	}
	library_close(&library);
	printf("%sok 1 - of %zu EDIDs and as many damaged ones, %zu do not come back\n",
	       lost ? "not " : "", all, lost);
	printf("# %.1f %% of the %zu valid ones have no raw bytes\n1..1\n",
	       100.0 * (double)plain / (double)valid, valid);
	return lost != 0;
}
