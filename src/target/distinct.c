#include "target/distinct.h"

#include "base/sha256.h"
#include "base/text.h"
#include "target/open_bus.h"

#include <errno.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

/* What a target takes: a bus, a file or lines. */
struct claim {
	uint64_t device, inode;
	char name[NAME_MAX + 1]; /* of a file in that directory, which need not exist */
	size_t owner;
};

struct claims {
	struct claim *list;
	size_t count;
	bool must_last; /* they are held while units come and go */
};

static struct claim *claim_node(struct claims *claims, const struct stat *st, uint64_t line,
				size_t owner)
{
	struct claim *claim = &claims->list[claims->count++];

	claim->device = S_ISCHR(st->st_mode) ? st->st_rdev : st->st_dev;
	claim->inode = S_ISCHR(st->st_mode) ? line : st->st_ino;
	claim->owner = owner;
	return claim;
}

static void claim_name(struct claims *claims, const char *path, size_t owner)
{
	char copy[PATH_MAX];
	struct stat st;

	snprintf(copy, sizeof(copy), "%s", path);

	const bool has_folder = !stat(dirname(copy), &st);

	snprintf(copy, sizeof(copy), "%s", path);
	if (has_folder)
		snprintf(claim_node(claims, &st, 0, owner)->name, NAME_MAX + 1, "%s",
			 basename(copy));
}

/* A simulated socket's file comes and goes with its unit, so its name is what lasts. */
static void claim_sim_file(struct claims *claims, const char *path, bool is_socket, size_t owner)
{
	char real[PATH_MAX];
	struct stat st;

	claim_name(claims, path, owner);
	if (claims->must_last && !is_socket && realpath(path, real))
		claim_name(claims, real, owner);
	if (!claims->must_last && !stat(path, &st))
		claim_node(claims, &st, 0, owner);
}

static enum status claim_lines(struct claims *claims, const char *spec, size_t owner,
			       struct error *err)
{
	struct gpio gpio;
	struct stat st;
	const enum status status = gpio_find(&gpio, spec, err);

	for (enum pin pin = 0; pin < PIN_COUNT && !status; pin++)
		if (pins_has(&gpio.pins, pin) && !stat(gpio.path, &st))
			claim_node(claims, &st, gpio.lines[pin].offset, owner);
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
			claim_sim_file(claims, path, strstr(name, ",hotplug=1"), owner);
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

static bool is_same(const struct claim *a, const struct claim *b)
{
	return a->device == b->device && a->inode == b->inode && !strcmp(a->name, b->name);
}

static enum status refuse(char *const *names, size_t a, size_t b, struct error *err)
{
	return error_set_unchanged(err, STATUS_REFUSED,
				   "the same bus or line is named twice, by %s and by %s", names[a],
				   names[b]);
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
			if (a->owner != b->owner && is_same(a, b))
				return refuse(names, b->owner, a->owner, err);
	return STATUS_OK;
}

/* An abstract socket's name needs no file and no permission, and is freed however we end. */
static int hold(const struct claim *claim)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	char text[NAME_MAX + 64], digest[SHA256_HEX_SIZE];
	const int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	snprintf(text, sizeof(text), "%llu %llu %s", (unsigned long long)claim->device,
		 (unsigned long long)claim->inode, claim->name);
	sha256_hex((const uint8_t *)text, strlen(text), digest);
	snprintf(address.sun_path + 1, sizeof(address.sun_path) - 1, "ddctool-bench-%s", digest);
	return fd < 0 || bind(fd, (const struct sockaddr *)&address, sizeof(address)) ? -errno : 0;
}

static enum status hold_all(const struct claims *claims, char *const *names, struct error *err)
{
	for (const struct claim *c = claims->list; c < claims->list + claims->count; c++) {
		const int ret = c > claims->list && is_same(c, c - 1) ? 0 : hold(c);

		if (!ret)
			continue;
		if (ret != -EADDRINUSE)
			return error_set(err, STATUS_FAILED, "cannot take %s: %s", names[c->owner],
					 strerror(-ret));
		error_set_unchanged(err, STATUS_NO_DEVICE, "%s: another station's loop is using it",
				    names[c->owner]);
		return error_hint(
			err,
			"stop that station first: two loops would take units and scans in turn");
	}
	return STATUS_OK;
}

static enum status claim_all(char *const *names, const struct target_options *options, size_t count,
			     bool holds, struct error *err)
{
	struct claims claims = { calloc(count * 2 * PIN_COUNT, sizeof(struct claim)), 0, holds };
	enum status status =
		claims.list ? check(&claims, names, options, count, err) : error_no_memory(err);

	if (!status && holds)
		status = hold_all(&claims, names, err);
	free(claims.list);
	return status;
}

enum status targets_distinct(char *const *names, const struct target_options *options, size_t count,
			     struct error *err)
{
	return claim_all(names, options, count, false, err);
}

enum status targets_hold(char *const *names, const struct target_options *options, size_t count,
			 struct error *err)
{
	return claim_all(names, options, count, true, err);
}
