#include "diagnose/verdict.h"

#include "base/text.h"
#include "override/override.h"
#include "transport/hotplug.h"

#include <stdarg.h>
#include <string.h>
#include <unistd.h>

static PRINTF(2, 0) void append(char text[VERDICT_TEXT], const char *format, va_list args)
{
	const size_t used = strlen(text);

	vsnprintf(text + used, VERDICT_TEXT - used, format, args);
}

#define APPEND(text, format)                \
	do {                                \
		va_list args;               \
                                            \
		va_start(args, format);     \
		append(text, format, args); \
		va_end(args);               \
	} while (0)

/* With too many, the last place is used again. */
static size_t next_place(size_t *count)
{
	*count += *count < VERDICT_MOST;
	return *count - 1;
}

struct fault *verdict_fault(struct verdict *v, const char *cause, const char *format, ...)
{
	struct fault *fault = &v->faults[next_place(&v->count)];

	*fault = (struct fault){ .cause = cause, .certain = true };
	APPEND(fault->message, format);
	return fault;
}

void verdict_note(struct verdict *v, const char *format, ...)
{
	APPEND(v->notes[next_place(&v->note_count)], format);
}

void verdict_unchecked(struct verdict *v, const char *format, ...)
{
	APPEND(v->unchecked[next_place(&v->unchecked_count)], format);
}

void verdict_append(char text[VERDICT_TEXT], const char *format, ...)
{
	APPEND(text, format);
}

void verdict_append_word(char text[VERDICT_TEXT], const char *word)
{
	char quoted[VERDICT_TEXT] = "";
	FILE *out = fmemopen(quoted, sizeof(quoted) - 1, "w");

	if (out) {
		text_put_shell_word(out, word);
		fclose(out);
	}
	verdict_append(text, "%s", quoted);
}

void verdict_fix_override(const struct verdict *v, struct fault *fault, const char *file)
{
	const struct connector *c = &v->evidence->connector;

	verdict_append(fault->fix, "%sddctool override set %s ", v->sudo, c->full);
	if (file)
		verdict_append_word(fault->fix, file);
	else
		verdict_append(fault->fix, "%s.bin", c->name);
	verdict_append(fault->fix, "%s%s%s", c->connected ? "" : " --force-on",
		       connector_is_read_once(c) ? " --next-boot" : "", v->yes);
}

void verdict_fix_edit(const struct verdict *v, struct fault *fault, const char *options)
{
	const struct connector *c = &v->evidence->connector;

	verdict_append(fault->fix, "ddctool edit /sys/class/drm/%s/edid %s --grow -o %s.bin && ",
		       c->full, options, c->name);
	verdict_fix_override(v, fault, NULL);
}

void verdict_fix_probe(const struct verdict *v, struct fault *fault)
{
	const struct connector *c = &v->evidence->connector;
	const enum connector_force force = override_force(c);
	char command[HOTPLUG_COMMAND_SIZE];

	if (connector_is_read_once(c)) {
		verdict_append(fault->message, " This driver reads the EDID only at boot.");
		verdict_append(fault->fix, "%sreboot", v->sudo);
		return;
	}
	if (c->driver->reread == REREAD_BY_PLUG && !geteuid() && !hotplug_can_plug(c)) {
		verdict_append(fault->message,
			       " Replug the monitor: this driver reads an EDID only then, since "
			       "debugfs is closed.");
		return;
	}
	hotplug_command(c, force_is_on(force) ? force : FORCE_NONE, v->sudo, command);
	verdict_append(fault->fix, "%s", command);
}
