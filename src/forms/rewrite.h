/* A file with its EDID changed, and all else kept. */
#pragma once

#include "forms/load.h"

struct file_data {
	uint8_t *bytes;
	size_t size;
};

/*
 * Makes @result, which the caller frees, from the @source that gave @load, with @edid in the place
 * of that EDID. @load must have had one_place set. STATUS_REFUSED if it does not fit, or the form
 * is not one that ddctool writes.
 */
enum status rewrite_file(const struct file_data *source, const struct load *load,
			 const struct edid *edid, struct file_data *result, struct error *err);
