#include "target/backup.h"

#include "base/file.h"
#include "base/log_file.h"
#include "base/sha256.h"
#include "base/text.h"
#include "core/undo_guard.h"
#include "edid/blocks/contents.h"
#include "edid/blocks/identity.h"

#include <ctype.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define NAME_ROOM 96

int backup_directory(char *directory, size_t room)
{
	const char *state = getenv("XDG_STATE_HOME"), *home = getenv("HOME");
	char buffer[1024];
	struct passwd entry, *user = NULL;
	int length;

	if (state && state[0] == '/') {
		length = snprintf(directory, room, "%s/ddctool", state);
	} else {
		if (!home || !*home)
			getpwuid_r(getuid(), &entry, buffer, sizeof(buffer), &user);
		if (!user && (!home || !*home))
			return -ENOENT;
		length = snprintf(directory, room, "%s/.local/state/ddctool",
				  user ? user->pw_dir : home);
	}
	return (size_t)length < room ? 0 : -ENAMETOOLONG;
}

/* Saves @data in the default folder, under a name that tells the time and whose EDID @old is. */
static int save_by_default(const struct edid *old, const void *data, size_t size,
			   const char *suffix, char path[PATH_MAX])
{
	const time_t now = time(NULL);
	struct identity id;
	char stamp[32];
	struct tm tm;
	int ret = backup_directory(path, PATH_MAX - NAME_ROOM);
	char *name = path + strlen(path);

	if (!ret)
		ret = file_make_directories(path);
	if (ret)
		return ret;
	identity_read(old, &id);
	for (char *c = id.maker; *c; c++)
		if (!isupper((uint8_t)*c))
			*c = '_';
	strftime(stamp, sizeof(stamp), "%Y%m%dT%H%M%SZ", gmtime_r(&now, &tm));
	for (unsigned int n = 1; n == 1 || ret == -EEXIST; n++) {
		snprintf(name, NAME_ROOM, "/%s-%s%04X-%u-%u%s", stamp, id.maker, id.product,
			 id.serial, n, suffix);
		ret = access(path, F_OK) ? file_create(path, data, size) : -EEXIST;
	}
	return ret;
}

const char *backup_sudo(void)
{
	return getenv("SUDO_UID") ? "sudo " : "";
}

/* A simulated fault is no part of the chip, and would strike the restore too. */
static void put_target(FILE *out, const char *target)
{
	char *copy = strdup(target);
	char *fault = copy && text_starts_with(copy, "sim:") ? strstr(copy, ",fault=") : NULL;

	if (fault) {
		const char *rest = strchrnul(fault + 1, ',');

		memmove(fault, rest, strlen(rest) + 1);
	}
	text_put_shell_word(out, copy ? copy : target);
	free(copy);
}

static bool is_monitors(const struct edid *contents)
{
	const enum contents kind =
		contents_classify(contents->bytes, min_size(contents->size, 2 * EDID_BLOCK));

	return kind != CONTENTS_SPD && kind != CONTENTS_FOREIGN;
}

/* --force also lifts the guard of --undo, so it is passed on only where the undo needs it. */
static bool undo_needs_force(const struct write_job *job)
{
	if (!job->force)
		return false;
	if (job->device->foreign_adapter || device_is(job->device, CHIP_BANKS))
		return true;
	return !is_monitors(&job->old) || !is_monitors(&job->image);
}

void backup_update_command(struct backup *backup, const struct write_job *job, const char *target,
			   const struct target_options *options)
{
	FILE *out =
		backup->path[0] ? fmemopen(backup->restore, sizeof(backup->restore), "w") : NULL;

	if (!out)
		return;
	fputs("ddctool write ", out);
	put_target(out, target);
	fputc(' ', out);
	text_put_shell_word(out, backup->path);
	fputs(undo_needs_force(job) ? " --raw --yes --force" : " --raw --yes", out);
	if (options->chip)
		fprintf(out, " --chip %s%s", options->chip->name,
			options->chip->fuse ? " --fuse-if-changed" : "");
	if (options->speed_hz)
		fprintf(out, " --speed %u", options->speed_hz);
	if (options->pins) {
		fputs(" --pins ", out);
		text_put_shell_word(out, options->pins);
	}
	fprintf(out, " --undo %s", undo_guard_text(&job->image, (char[UNDO_GUARD_TEXT]){ 0 }));
	fclose(out);
}

enum status backup_save(struct backup *backup, const char *path, const struct write_job *job,
			const char *target, const struct target_options *options, struct error *err)
{
	const struct edid *old = &job->old;
	/* A 128-byte chip appears twice in a read. For a 128-byte write, one copy is enough. */
	const bool doubled = job->image.size == EDID_BLOCK &&
			     edid_repeats_every(old->bytes, old->size, EDID_BLOCK);
	const size_t size = doubled ? EDID_BLOCK : old->size;
	char made[PATH_MAX] = "";

	backup->path[0] = backup->restore[0] = '\0';
	if (!path && edid_is_blank(old->bytes, old->size))
		return STATUS_OK;

	const int ret = path ? file_create(path, old->bytes, size) :
			       save_by_default(old, old->bytes, size, ".bin", made);

	path = path ? path : made;
	if (ret) {
		error_set_unchanged(err, STATUS_REFUSED, "cannot save the backup %.600s: %s", path,
				    ret == -EEXIST ? "the file exists" : strerror(-ret));
		return error_hint(
			err, path == made ?
				     "make room there, or set XDG_STATE_HOME to another folder" :
				     "name a new file with --backup");
	}
	if (!realpath(path, backup->path))
		snprintf(backup->path, sizeof(backup->path), "%s", path);
	backup_update_command(backup, job, target, options);
	return STATUS_OK;
}

enum status backup_save_file(const struct edid *edid, const void *data, size_t size, bool is_text,
			     char path[PATH_MAX], struct error *err)
{
	const int ret = save_by_default(edid, data, size, is_text ? ".txt" : ".bin", path);

	if (!ret)
		return STATUS_OK;
	error_set_unchanged(err, STATUS_REFUSED, "cannot save the backup %.600s: %s", path,
			    strerror(-ret));
	return error_hint(err,
			  "name another file with -o, or set XDG_STATE_HOME to another folder");
}

int backup_save_unwritten(const struct edid *image, char path[PATH_MAX])
{
	char digest[SHA256_HEX_SIZE];
	int ret = backup_directory(path, PATH_MAX - NAME_ROOM);

	if (ret)
		return ret;
	snprintf(strchr(path, '\0'), NAME_ROOM / 2, "/unwritten");
	ret = file_make_directories(path);
	sha256_hex(image->bytes, image->size, digest);
	snprintf(strchr(path, '\0'), NAME_ROOM / 2, "/%.12s.bin", digest);
	return ret ? ret : file_replace(path, image->bytes, image->size);
}

void backup_settle(const struct backup *backup, const struct write_job *job, enum status status,
		   struct error *err)
{
	/*
	 * Cut the repeat off. Restored through a better adapter, it would overwrite the real
	 * segment 1.
	 */
	if (backup->path[0] && job->wraps_at >= 2 * EDID_BLOCK)
		file_replace(backup->path, job->old.bytes, job->wraps_at);
	if (status != STATUS_MIXED)
		return;
	if (!backup->path[0])
		error_hint(err,
			   "the chip was blank, so nothing is lost: fix the fault and write again");
	else if (strlen(backup->restore) > sizeof(err->hint) - 64)
		error_hint(err,
			   "fix the fault, then run the restore command shown with the backup");
	else
		error_hint(err, "fix the fault, then restore it with: %s%s", backup_sudo(),
			   backup->restore);
}

static int save_log(struct backup *backup, const struct write_job *job, const char *text,
		    size_t size)
{
	if (!backup->path[0])
		return save_by_default(&job->image, text, size, ".log", backup->log);

	const int stem = (int)strlen(backup->path) - (text_ends_with(backup->path, ".bin") ? 4 : 0);
	int ret;

	snprintf(backup->log, sizeof(backup->log), "%.*s.log", stem, backup->path);
	for (unsigned int n = 2;
	     (ret = file_create(backup->log, text, size)) == -EEXIST && n < 1000; n++)
		snprintf(backup->log, sizeof(backup->log), "%.*s.%u.log", stem, backup->path, n);
	return ret;
}

void backup_keep_log(struct backup *backup, const struct write_job *job, enum status status,
		     struct error *err)
{
	char *text = NULL;
	size_t size = 0;

	backup->log[0] = '\0';
	if ((status != STATUS_RESTORED && status != STATUS_MIXED) || !job->device->log)
		return;
	log_note(job->device->log, "exit code %d: %s", status, err->cause);

	FILE *out = open_memstream(&text, &size);

	if (!out)
		return;
	log_file_put_header(out);
	log_print(job->device->log, out);

	const int ret = fclose(out) ? -ENOMEM : save_log(backup, job, text, size);

	free(text);
	if (ret) {
		backup->log[0] = '\0';
		error_format(err, "%s; its log could not be kept: %s", err->cause, strerror(-ret));
	} else {
		error_format(err, "%s; the log is in %s", err->cause, backup->log);
	}
}
