/* Setting the fuse of a chip that already holds its EDID. */
#pragma once

#include "core/write.h"

/*
 * Makes @job one that checks 00h-7Eh, against @expected too unless that is NULL, and then writes
 * their checksum to 7Fh.
 */
enum status lock_plan(struct write_job *job, const struct chip *chip, const struct edid *expected,
		      struct error *err);
