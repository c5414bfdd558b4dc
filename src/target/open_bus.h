/* The i2c-dev part of opening a target: from a bus's or a connector's name to its bus. */
#pragma once

#include "target/parts.h"

/* Whether @name is a bus by number, by device file, or by a link to one. */
bool open_bus_is_number(const char *name, uint32_t *number);

/* The buses that @name can stand for, as far as sysfs tells. */
enum status open_bus_find(const char *name, struct bus_list *buses, struct error *err);

enum status open_bus_named(struct target *target, const char *name,
			   const struct target_options *options, struct error *err);
