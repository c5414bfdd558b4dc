#include "diagnose/saved/schema.h"

#include "base/text.h"

#include <stdlib.h>
#include <string.h>

static json_t *write_text(const char *text)
{
	char *valid = text_to_utf8(text);
	json_t *string = valid && valid[0] ? json_string(valid) : NULL;

	free(valid);
	return string;
}

/* The tables bound the depth. NOLINTBEGIN(misc-no-recursion) */
static json_t *write_list(const struct member *m, const char *structure)
{
	const size_t count = *(const size_t *)(structure + m->count_offset);
	json_t *list = count ? json_array() : NULL;

	for (size_t n = 0; n < count; n++)
		json_array_append_new(
			list, schema_write(m->members, structure + m->offset + n * m->size));
	return list;
}

static json_t *write_member(const struct member *m, const char *structure)
{
	const void *from = structure + m->offset;

	switch (m->type) {
	case MEMBER_FLAG:
		return *(const bool *)from ? json_true() : NULL;
	case MEMBER_NUMBER:
		return *(const uint32_t *)from ? json_integer(*(const uint32_t *)from) : NULL;
	case MEMBER_WORD:
		return *(const uint32_t *)from ? json_string(m->words[*(const uint32_t *)from]) :
						 NULL;
	case MEMBER_TEXT:
		return write_text(from);

	case MEMBER_LIST:
		return write_list(m, structure);
	case MEMBER_CUSTOM:
		break;
	}
	return m->write(from);
}

json_t *schema_write(const struct member *table, const void *structure)
{
	json_t *object = json_object();

	for (const struct member *m = table; m->key; m++) {
		json_t *value = write_member(m, structure);

		if (value)
			json_object_set_new(object, m->key, value);
	}
	return object;
}

static bool read_word(const struct member *m, uint32_t *to, const char *word)
{
	for (*to = 0; word && m->words[*to]; ++*to)
		if (!strcmp(m->words[*to], word))
			return true;
	return false;
}

static bool read_value(const struct member *m, void *to, const json_t *value)
{
	switch (m->type) {
	case MEMBER_FLAG:
		*(bool *)to = json_is_true(value);
		return json_is_boolean(value);
	case MEMBER_NUMBER:
		*(uint32_t *)to = (uint32_t)json_integer_value(value);
		return json_is_integer(value) && json_integer_value(value) == *(uint32_t *)to;
	case MEMBER_WORD:
		return read_word(m, to, json_string_value(value));
	case MEMBER_TEXT:
		/* A text that escaping has made too long is cut off, and not refused. */
		return json_is_string(value) &&
		       snprintf(to, m->size, "%s", json_string_value(value)) >= 0;
	case MEMBER_CUSTOM:
		return m->read(to, value);
	case MEMBER_LIST:
		break;
	}
	return false;
}

static enum status read_member(const struct member *m, char *structure, json_t *value,
			       struct error *err)
{
	const size_t count = json_array_size(value);

	if (m->type != MEMBER_LIST || !json_is_array(value) || count > m->max)
		return read_value(m, structure + m->offset, value) ?
			       STATUS_OK :
			       error_set(err, STATUS_INVALID,
					 "the value is of the wrong kind, or out of range");
	*(size_t *)(structure + m->count_offset) = count;
	for (size_t n = 0; n < count; n++)
		if (schema_read(m->members, structure + m->offset + n * m->size,
				json_array_get(value, n), err))
			return err->status;
	return STATUS_OK;
}

enum status schema_read(const struct member *table, void *structure, json_t *object,
			struct error *err)
{
	if (!json_is_object(object))
		return error_set(err, STATUS_INVALID, "an object belongs here");
	for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
		const char *key = json_object_iter_key(at);
		const struct member *m = table;

		while (m->key && strcmp(m->key, key) != 0)
			m++;
		if (!m->key)
			return error_set(err, STATUS_INVALID, "there is no key '%.60s'", key);
		if (read_member(m, structure, json_object_iter_value(at), err))
			return error_prefix(err, key);
	}
	return STATUS_OK;
}
/* NOLINTEND(misc-no-recursion) */
