/* A file with its EDID changed, and all else kept. */
#pragma once

#include "forms/load.h"

struct file_data {
	uint8_t *bytes;
	size_t size;
};

/*
 * Copies @source to @result, with @edid in place of the EDID that @load found there. The caller
 * frees @result. @load must have had one_place set. STATUS_REFUSED if @edid does not fit, or the
 * form is not one that ddctool writes.
 */
enum status rewrite_file(const struct file_data *source, const struct load *load,
			 const struct edid *edid, struct file_data *result, struct error *err);
