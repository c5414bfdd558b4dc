/*
 * The value of drm.edid_firmware: entries of CONNECTOR:FILE. The kernel takes the first whose name
 * is a prefix of the connector's, or else the last that has no name.
 */
#pragma once

#include "transport/connector.h"

#define PARAMETER_SIZE 4096
#define PARAMETER_MAX 64
#define PARAMETER_OURS "edid/ddctool-"

struct entry {
	char name[CONNECTOR_NAME_SIZE];
	char file[256];
	bool named;
};

struct parameter {
	struct entry entries[PARAMETER_MAX];
	size_t count;
};

/* False if it has more, or longer, entries than these hold. */
bool parameter_parse(struct parameter *parameter, const char *text);

/* False if it is too long for the kernel. */
bool parameter_format(const struct parameter *parameter, char text[PARAMETER_SIZE]);

/* The entry that the kernel takes for the connector @name, or NULL. */
const struct entry *parameter_resolve(const struct parameter *parameter, const char *name);

bool entry_is_ours(const struct entry *entry);

/*
 * The kernel matches names by prefix, so our entry for DP-1 would apply to DP-10 too. A shield is
 * an entry that prevents this: it gives DP-10 what it had before, a file or none.
 */
bool entry_is_shield(const struct entry *entry);

/* Whether @entry, which may be NULL, stands for a file. */
bool entry_overrides(const struct entry *entry);

/*
 * Sets our entry for @name to @file, or removes it for NULL. The other @connectors keep their
 * EDIDs.
 */
bool parameter_set(struct parameter *parameter, const char *name, const char *file,
		   const struct connector *connectors, size_t count);
