#include "cli/source.h"

#include "base/file.h"

#include <stdlib.h>
#include <string.h>

enum status source_file(struct cli *cli, const char *path, bool raw, struct edid *edid)
{
	uint8_t *data;
	size_t size;
	const int ret = file_read(path, EDID_MAX_SIZE, &data, &size);

	if (ret)
		return error_set(&cli->error, STATUS_FAILED, "%s: %s", path, strerror(-ret));
	edid_set(edid, data, size);
	free(data);
	if (!size || size % EDID_BLOCK)
		return error_set(&cli->error, STATUS_INVALID, "%s: not whole blocks", path);
	if (!raw)
		edid->size = min_size(size, edid_declared_size(edid->bytes, size));
	return STATUS_OK;
}
