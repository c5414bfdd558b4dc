/* Backups of a chip: its raw bytes in a file, and the command that puts them back. */
#pragma once

#include "core/write.h"
#include "target/target.h"

struct backup {
	char path[PATH_MAX]; /* "" if none was made */
	char restore[3 * PATH_MAX]; /* for a shell */
	char log[PATH_MAX]; /* "" unless the write failed, and its log was kept */
};

/* "sudo " if ddctool runs under it, or else "". A printed command needs the same rights. */
const char *backup_sudo(void);

/* Where backups go by default. It need not exist. 0 or a negative errno. */
int backup_directory(char *directory, size_t room);

/*
 * Saves @job->old durably to @path or, if that is NULL and the chip is not blank, under
 * $XDG_STATE_HOME/ddctool. Never overwrites a file.
 */
enum status backup_save(struct backup *backup, const char *path, const struct write_job *job,
			const char *target, const struct target_options *options,
			struct error *err);

/* Composes @backup->restore anew, once the image of @job is final. */
void backup_update_command(struct backup *backup, const struct write_job *job, const char *target,
			   const struct target_options *options);

/* Saves the @data of a file that holds @edid under $XDG_STATE_HOME/ddctool, and tells the @path. */
enum status backup_save_file(const struct edid *edid, const void *data, size_t size, bool is_text,
			     char path[PATH_MAX], struct error *err);

/* Saves an @image that a chip has refused, apart from the backups. 0 or a negative errno. */
int backup_save_unwritten(const struct edid *image, char path[PATH_MAX]);

/* After the write: cuts a repeat off the backup, and adds the restore command to STATUS_MIXED. */
void backup_settle(const struct backup *backup, const struct write_job *job, enum status status,
		   struct error *err);

/*
 * A write that ends in STATUS_RESTORED or STATUS_MIXED cannot be repeated to see why. This saves
 * its log beside the backup, and names it in @err.
 */
void backup_keep_log(struct backup *backup, const struct write_job *job, enum status status,
		     struct error *err);
