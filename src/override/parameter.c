#include "override/parameter.h"

#include "base/text.h"

#include <string.h>

/* A file that does not exist leaves the kernel with the monitor's own EDID. */
#define NO_FILE PARAMETER_OURS "none"
/*
 * A shield that repeats someone else's file puts this before its path, to mark the entry as ours.
 */
#define REPEATED "././"

bool parameter_parse(struct parameter *p, const char *text)
{
	for (p->count = 0; *(text += strspn(text, ",\n")); p->count++) {
		const size_t length = strcspn(text, ",\n"), colon = strcspn(text, ":,\n"),
			     skip = colon < length ? colon + 1 : 0;
		struct entry *e = &p->entries[p->count];

		if (p->count == PARAMETER_MAX || skip > sizeof(e->name) ||
		    length - skip + strlen(REPEATED) >= sizeof(e->file))
			return false;
		e->named = skip;
		snprintf(e->name, sizeof(e->name), "%.*s", skip ? (int)colon : 0, text);
		snprintf(e->file, sizeof(e->file), "%.*s", (int)(length - skip), text + skip);
		text += length;
	}
	return true;
}

bool parameter_format(const struct parameter *p, char text[PARAMETER_SIZE])
{
	text[0] = '\0';
	for (const struct entry *e = p->entries; e < p->entries + p->count; e++) {
		if (text[0])
			text_append(text, PARAMETER_SIZE, ",");
		text_append(text, PARAMETER_SIZE, "%s%s%s", e->name, e->named ? ":" : "", e->file);
	}
	return strlen(text) < PARAMETER_SIZE - 1;
}

static bool applies(const struct entry *e, const char *name)
{
	return e->named && text_starts_with(name, e->name);
}

static const struct entry *resolve(const struct parameter *p, const char *name, bool with_ours)
{
	const struct entry *fallback = NULL;

	for (const struct entry *e = p->entries; e < p->entries + p->count; e++) {
		if (applies(e, name) && (with_ours || !entry_is_ours(e)))
			return e;
		fallback = e->named ? fallback : e;
	}
	return fallback;
}

const struct entry *parameter_resolve(const struct parameter *p, const char *name)
{
	return resolve(p, name, true);
}

bool entry_is_shield(const struct entry *e)
{
	return e->named && (!strcmp(e->file, NO_FILE) || text_starts_with(e->file, REPEATED));
}

bool entry_is_ours(const struct entry *e)
{
	return e->named && (text_starts_with(e->file, PARAMETER_OURS) || entry_is_shield(e));
}

bool entry_overrides(const struct entry *e)
{
	return e && e->file[0] && strcmp(e->file, NO_FILE) != 0;
}

/* Inserts an entry before the first one that the kernel would take in its place. */
static bool insert(struct parameter *p, const char *name, const char *prefix, const char *file)
{
	struct entry new = { .named = true }, *at = p->entries;

	if (p->count == PARAMETER_MAX)
		return false;
	snprintf(new.name, sizeof(new.name), "%s", name);
	snprintf(new.file, sizeof(new.file), "%s%s", prefix, file);
	while (at < p->entries + p->count && !applies(at, name))
		at++;
	memmove(at + 1, at, (size_t)(p->entries + p->count++ - at) * sizeof(*at));
	*at = new;
	return true;
}

bool parameter_set(struct parameter *p, const char *name, const char *file,
		   const struct connector *connectors, size_t count)
{
	size_t kept = 0;

	for (const struct entry *e = p->entries; e < p->entries + p->count; e++)
		if (!entry_is_shield(e) && !(entry_is_ours(e) && !strcmp(e->name, name)))
			p->entries[kept++] = *e;
	p->count = kept;
	if (file && !insert(p, name, "", file))
		return false;
	/* A shield for DP-10 calls for one for DP-100, whichever comes first. */
	for (size_t n = 0; n < 2 * count; n++) {
		const char *other = connectors[n % count].name;
		const struct entry *now = resolve(p, other, true),
				   *former = resolve(p, other, false);

		if (!now || !entry_is_ours(now) || !strcmp(now->name, other))
			continue;
		if (former ? !insert(p, other, REPEATED, former->file) :
			     !insert(p, other, "", NO_FILE))
			return false;
	}
	return true;
}
