#include "target/distinct.h"

#include "base/text.h"
#include "target/open_bus.h"

#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* What a target takes: a bus, a file or lines. */
struct claim {
	uint64_t device, inode;
	char name[NAME_MAX + 1]; /* of a file that does not exist yet, in that directory */
	size_t owner;
};

struct claims {
	struct claim *list;
	size_t count;
};

static void claim_file(struct claims *claims, const char *path, uint64_t line, size_t owner)
{
	struct claim *claim = &claims->list[claims->count];
	char copy[PATH_MAX];
	struct stat st;

	snprintf(copy, sizeof(copy), "%s", path);
	if (stat(path, &st)) {
		snprintf(claim->name, sizeof(claim->name), "%s", basename(copy));
		if (stat(dirname(copy), &st))
			st = (struct stat){ .st_ino = owner };
	}
	claim->device = S_ISCHR(st.st_mode) ? st.st_rdev : st.st_dev;
	claim->inode = S_ISCHR(st.st_mode) ? line : st.st_ino;
	claim->owner = owner;
	claims->count++;
}

static enum status claim_lines(struct claims *claims, const char *spec, size_t owner,
			       struct error *err)
{
	struct gpio gpio;
	const enum status status = gpio_find(&gpio, spec, err);

	for (enum pin pin = 0; pin < PIN_COUNT && !status; pin++)
		if (pins_has(&gpio.pins, pin))
			claim_file(claims, gpio.path, gpio.lines[pin].offset, owner);
	gpio_close(&gpio);
	return status;
}

static enum status claim_target(struct claims *claims, const char *name, size_t owner,
				struct error *err)
{
	const char *file = strstr(name, ",file=");
	char path[PATH_MAX];
	struct bus_list buses;

	if (text_starts_with(name, "gpio:"))
		return claim_lines(claims, name + 5, owner, err);
	if (text_starts_with(name, "sim:")) {
		if (file) {
			snprintf(path, sizeof(path), "%.*s", (int)strcspn(file + 6, ","), file + 6);
			claim_file(claims, path, 0, owner);
		}
		return STATUS_OK;
	}
	if (open_bus_find(name, &buses, err))
		return err->status;
	for (size_t i = 0; i < buses.count; i++)
		claims->list[claims->count++] =
			(struct claim){ UINT64_MAX, buses.numbers[i], "", owner };
	return STATUS_OK;
}

static enum status refuse(char *const *names, size_t a, size_t b, struct error *err)
{
	return error_set(err, STATUS_REFUSED,
			 "the same bus or line is named twice, by %s and by %s; nothing changed",
			 names[a], names[b]);
}

static enum status check(struct claims *claims, char *const *names,
			 const struct target_options *options, size_t count, struct error *err)
{
	for (size_t i = 0; i < count; i++) {
		if (claim_target(claims, names[i], i, err) == STATUS_USAGE ||
		    (options[i].pins &&
		     claim_lines(claims, options[i].pins, i, err) == STATUS_USAGE))
			return error_prefix(err, names[i]);
		for (size_t j = 0; j < i; j++)
			if (!strcmp(names[i], names[j]))
				return refuse(names, j, i, err);
	}
	for (const struct claim *a = claims->list; a < claims->list + claims->count; a++)
		for (const struct claim *b = claims->list; b < a; b++)
			if (a->device == b->device && a->inode == b->inode &&
			    !strcmp(a->name, b->name))
				return refuse(names, b->owner, a->owner, err);
	return STATUS_OK;
}

enum status targets_distinct(char *const *names, const struct target_options *options, size_t count,
			     struct error *err)
{
	struct claims claims = { calloc(count * 2 * PIN_COUNT, sizeof(struct claim)), 0 };
	const enum status status =
		claims.list ? check(&claims, names, options, count, err) : error_no_memory(err);

	free(claims.list);
	return status;
}
