#include "target/refused.h"

#include "base/sha256.h"
#include "target/mark.h"

#include <string.h>

#define DIGEST_LENGTH (SHA256_HEX_SIZE - 1)

void refused_note(const char *connector_full, const struct edid *chip_bytes)
{
	char digest[SHA256_HEX_SIZE];

	if (!connector_full[0] || chip_bytes->size < EDID_BLOCK)
		return;
	sha256_hex(chip_bytes->bytes, EDID_BLOCK, digest);
	mark_write(connector_full, MARK_REFUSED, digest, DIGEST_LENGTH);
}

bool refused_before(const char *connector_full, const struct edid *chip_bytes)
{
	char marked[DIGEST_LENGTH], digest[SHA256_HEX_SIZE];

	if (chip_bytes->size < EDID_BLOCK ||
	    !mark_read(connector_full, MARK_REFUSED, marked, sizeof(marked)))
		return false;
	sha256_hex(chip_bytes->bytes, EDID_BLOCK, digest);
	return !memcmp(marked, digest, DIGEST_LENGTH);
}

void refused_forget(const char *connector_full)
{
	mark_remove(connector_full, MARK_REFUSED);
}
