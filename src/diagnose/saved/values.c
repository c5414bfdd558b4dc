#include "diagnose/saved/values.h"

#include "base/text.h"
#include "diagnose/evidence.h"

#include <stdlib.h>
#include <string.h>

static bool is_hex(const char *text, size_t bytes)
{
	return strlen(text) == 2 * bytes && !text[strspn(text, "0123456789abcdefABCDEF")];
}

/* A block to a line. "..." stands for blocks that were out of reach. */
json_t *values_write_edid(const void *from)
{
	const struct edid *edid = from;
	json_t *blocks = edid->size ? json_array() : NULL;

	for (size_t at = 0; at < edid->size; at += EDID_BLOCK) {
		char *hex = text_hex(edid->bytes + at, EDID_BLOCK);

		json_array_append_new(blocks, json_string(hex));
		free(hex);
	}
	if (blocks && edid->out_of_reach)
		json_array_append_new(blocks, json_string("..."));
	return blocks;
}

bool values_read_edid(void *to, const json_t *blocks)
{
	struct edid *edid = to;

	for (size_t n = 0; n < json_array_size(blocks); n++) {
		const char *hex = json_string_value(json_array_get(blocks, n));

		if (!hex || edid->out_of_reach)
			return false;
		edid->out_of_reach = !strcmp(hex, "...");
		if (edid->out_of_reach)
			continue;
		if (edid->size == EDID_MAX_SIZE || !is_hex(hex, EDID_BLOCK))
			return false;
		edid->size += text_from_hex(hex, edid->bytes + edid->size, EDID_BLOCK);
	}
	return edid->size;
}

/* As "WIDTHxHEIGHT[i] MILLIHERTZ KHZ". */
static json_t *write_mode(const void *from)
{
	const struct driver_mode *m = from;

	return json_sprintf("%ux%u%s %u %u", m->width, m->height, m->interlaced ? "i" : "",
			    m->millihertz, m->clock_khz);
}

json_t *values_write_active(const void *from)
{
	return ((const struct driver_mode *)from)->clock_khz ? write_mode(from) : NULL;
}

json_t *values_write_modes(const void *from)
{
	const struct driver_view *driver = from;
	json_t *modes = driver->count ? json_array() : NULL;

	for (size_t n = 0; n < driver->count; n++)
		json_array_append_new(modes, write_mode(&driver->modes[n]));
	return modes;
}

static bool take_number(char **rest, const char *ends, uint32_t *number)
{
	return *rest && text_to_u32(strsep(rest, ends), UINT32_MAX, number);
}

static bool read_mode(const char *text, struct driver_mode *m)
{
	char copy[64], *rest = copy;

	if (!text || snprintf(copy, sizeof(copy), "%s", text) >= (int)sizeof(copy) ||
	    !take_number(&rest, "x", &m->width))
		return false;
	m->interlaced = rest && strstr(rest, "i ");
	if (!take_number(&rest, m->interlaced ? "i" : " ", &m->height))
		return false;
	if (rest && m->interlaced && *rest)
		rest++;
	return take_number(&rest, " ", &m->millihertz) && take_number(&rest, " ", &m->clock_khz) &&
	       !rest;
}

bool values_read_active(void *to, const json_t *text)
{
	return read_mode(json_string_value(text), to);
}

bool values_read_modes(void *to, const json_t *modes)
{
	struct driver_view *driver = to;

	if (!json_is_array(modes) || json_array_size(modes) > DRIVER_MAX_MODES)
		return false;
	for (driver->count = 0; driver->count < json_array_size(modes); driver->count++)
		if (!read_mode(json_string_value(json_array_get(modes, driver->count)),
			       &driver->modes[driver->count]))
			return false;
	return true;
}

json_t *values_write_buses(const void *from)
{
	const struct bus_list *buses = from;
	json_t *numbers = buses->count ? json_array() : NULL;

	for (size_t n = 0; n < buses->count; n++)
		json_array_append_new(numbers, json_integer(buses->numbers[n]));
	return numbers;
}

bool values_read_buses(void *to, const json_t *numbers)
{
	struct bus_list *buses = to;

	if (!json_is_array(numbers) || json_array_size(numbers) > COUNT_OF(buses->numbers))
		return false;
	for (buses->count = 0; buses->count < json_array_size(numbers); buses->count++) {
		const json_t *number = json_array_get(numbers, buses->count);

		if (!json_is_integer(number))
			return false;
		buses->numbers[buses->count] = (uint32_t)json_integer_value(number);
	}
	return true;
}

/* As "dpcd 0x202". */
static const char *name_window(enum window window, char name[32])
{
	static const char *const spaces[] = { "dpcd", "scdc", "dual-mode" };

	snprintf(name, 32, "%s 0x%x", spaces[window_places[window].space],
		 window_places[window].address);
	return name;
}

json_t *values_write_registers(const void *from)
{
	const struct link_registers *r = from;
	json_t *object = NULL;
	char name[32];

	for (enum window window = 0; window < WINDOWS; window++) {
		char *hex = r->known[window] ?
				    text_hex(r->bytes[window], window_places[window].size) :
				    NULL;

		if (hex && !object)
			object = json_object();
		if (hex)
			json_object_set_new(object, name_window(window, name), json_string(hex));
		free(hex);
	}
	return object;
}

bool values_read_registers(void *to, const json_t *object)
{
	struct link_registers *r = to;
	size_t count = 0;
	char name[32];

	for (enum window window = 0; window < WINDOWS; window++) {
		const char *hex =
			json_string_value(json_object_get(object, name_window(window, name)));

		r->known[window] = hex && is_hex(hex, window_places[window].size);
		if (r->known[window])
			text_from_hex(hex, r->bytes[window], WINDOW_MAX);
		count += r->known[window];
	}
	return json_is_object(object) && count == json_object_size(object);
}
