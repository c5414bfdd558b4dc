/* The values of saved evidence that have a form of their own. See MEMBER_CUSTOM in schema.h. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

/* A struct edid. */
json_t *values_write_edid(const void *from);
bool values_read_edid(void *to, const json_t *value);

/* A struct driver_mode. */
json_t *values_write_active(const void *from);
bool values_read_active(void *to, const json_t *value);

/* A struct driver_view. */
json_t *values_write_modes(const void *from);
bool values_read_modes(void *to, const json_t *value);

/* A struct bus_list. */
json_t *values_write_buses(const void *from);
bool values_read_buses(void *to, const json_t *value);

/* A struct link_registers. */
json_t *values_write_registers(const void *from);
bool values_read_registers(void *to, const json_t *value);
