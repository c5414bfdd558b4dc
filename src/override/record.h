/* FILE.info: what is known of an override beside its EDID. */
#pragma once

#include "override/store.h"

enum record_state {
	RECORD_SOUND,
	RECORD_MISSING, /* version 1.1 stored the override */
	RECORD_DAMAGED,
	RECORD_NEWER,
};

struct override_record {
	char monitors[2][8]; /* maker and product of the monitor and of the file; "" for any */
	enum connector_force force; /* as we last left it */
	bool force_is_ours; /* ddctool set the force, so 'override clear' undoes it */
	bool this_boot; /* @force was set since the machine started */
};

/* Unless it is sound, @record says nothing: any monitor, and an unknown force. */
enum record_state store_read_record(const struct override_file *file,
				    struct override_record *record);
enum status store_write_record(const struct override_file *file,
			       const struct override_record *record, struct error *err);
