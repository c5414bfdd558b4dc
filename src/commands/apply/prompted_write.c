#include "commands/apply/prompted_write.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/apply/kernel.h"
#include "commands/input/connect.h"
#include "commands/print/describe.h"
#include "core/eeprom.h"
#include "core/retention.h"
#include "core/write.h"
#include "target/backup.h"
#include "target/target.h"

#include <stdlib.h>
#include <string.h>

#define MAX_SAVE_WAIT_S 3600

struct prompt {
	struct cli *cli;
	const char *name, *file;
	const char *undo_target;
	struct backup backup;
};

static const char *backup_path;
static bool set_fuse, keep_fuse, fuse_if_changed;

const struct option prompted_write_group[] = {
	OPTION_GROUP(terminal_options),
	OPTION_GROUP(dry_run_group),
	OPTION_FILE("backup", 0, &backup_path, "save the old contents to this new file"),
	{ 0 },
};

const struct option fuse_group[] = {
	OPTION_FLAG("set-fuse", 0, &set_fuse, "write byte 7Fh last, which sets the fuse for good"),
	OPTION_FLAG("keep-fuse", 0, &keep_fuse, "leave byte 7Fh, and so the fuse, alone"),
	OPTION_FLAG("fuse-if-changed", 0, &fuse_if_changed,
		    "write byte 7Fh only if it differs; for restoring a backup"),
	{ 0 },
};

static uint64_t save_wait_ns;
static bool has_save_wait;

static enum status parse_save_wait(const struct option *option, const char *text, struct error *err)
{
	char *end;
	const double seconds = strtod(text, &end);

	has_save_wait = end != text && !*end && seconds >= 0 && seconds <= MAX_SAVE_WAIT_S;
	if (!has_save_wait)
		return error_set(err, STATUS_USAGE,
				 "--save-wait takes seconds from 0 to %d, as 5 or 2.5, not '%s'",
				 MAX_SAVE_WAIT_S, text);
	*(uint64_t *)option->to = (uint64_t)(seconds * SECOND);
	return STATUS_OK;
}

const struct option save_wait_group[] = {
	OPTION("save-wait", 0, "SECONDS",
	       "with vcc, the time for a monitor to save its RAM; 2 by default", parse_save_wait,
	       &save_wait_ns, ),
	{ 0 },
};

const uint64_t *prompted_write_save_wait(void)
{
	return has_save_wait ? &save_wait_ns : NULL;
}

static enum fuse_policy policy_of_options(void)
{
	if (set_fuse)
		return FUSE_SET;
	if (keep_fuse)
		return FUSE_KEEP;
	return fuse_if_changed ? FUSE_IF_CHANGED : FUSE_UNDECIDED;
}

enum status prompted_write_fuse_policy(struct cli *cli, const struct chip *chip,
				       enum fuse_policy *policy)
{
	char answer[64];

	if (set_fuse + keep_fuse + fuse_if_changed > 1)
		return error_set(
			&cli->error, STATUS_USAGE,
			"--set-fuse, --keep-fuse and --fuse-if-changed cannot be used together");
	*policy = policy_of_options();
	if (*policy || !chip || !chip->fuse)
		return STATUS_OK;
	if (terminal_yes() || connect_options()->dry_run || !terminal_can_ask())
		return STATUS_OK;
	tell("Writing byte 7Fh, the checksum, sets the %s's fuse for good. From then on, WP low "
	     "makes the chip read-only.",
	     chip->name);
	terminal_ask("Set the fuse, or keep it and leave 7Fh unwritten? [set/keep]", answer,
		     sizeof(answer));
	if (!strcasecmp(answer, "set"))
		*policy = FUSE_SET;
	else if (!strcasecmp(answer, "keep"))
		*policy = FUSE_KEEP;
	return STATUS_OK;
}

static void list_write(void *context, size_t offset, size_t size)
{
	const struct cli *cli = context;

	if (offset == EDID_CHECKSUM)
		say(cli, "would write 0x7f, last");
	else
		say(cli, "would write 0x%02zx-0x%02zx", offset, offset + size - 1);
	json_array_append_new(json_object_get(cli->report, "plan"),
			      json_pack("{s:i, s:i}", "offset", (int)offset, "size", (int)size));
}

/* Warns of each intact extension of the old EDID that the new one has no counterpart for. */
static void show_dropped(struct cli *cli, const struct edid *old, const struct edid *new)
{
	const size_t kept = min_size(new->size, edid_declared_size(new->bytes, new->size));
	/* A damaged base block's count is not to be believed. */
	const size_t declared =
		edid_block_sums(old->bytes) ? edid_declared_size(old->bytes, old->size) : old->size;
	const size_t known = edid_period(old->bytes, old->size, EDID_BLOCK);
	json_t *dropped = json_array();
	uint16_t kinds[UINT8_MAX + 1] = { 0 };

	for (size_t at = EDID_BLOCK; at < kept; at += EDID_BLOCK)
		kinds[new->bytes[at]]++;
	for (size_t at = EDID_BLOCK; at < min_size(declared, known); at += EDID_BLOCK) {
		const uint8_t *block = old->bytes + at;
		const char *type = edid_tag_name(block[0]);

		if (!type || !edid_block_sums(block) || edid_is_blank(block, EDID_BLOCK))
			continue;
		if (kinds[block[0]]) {
			kinds[block[0]]--;
			continue;
		}
		tell("warning: the new EDID drops extension block %zu (%s), which is intact on the "
		     "chip%s",
		     at / EDID_BLOCK, type,
		     block[0] == EDID_TAG_CTA ? "; its modes and audio go with it" : "");
		json_array_append_new(dropped,
				      json_pack("{s:i, s:i, s:s}", "block", (int)(at / EDID_BLOCK),
						"offset", (int)at, "type", type));
	}
	report_set(cli->report, "dropped_blocks", dropped);
	if (edid_unknown_size(old) && kept <= old->size)
		tell("warning: the new EDID also drops the %zu bytes that are out of reach, and "
		     "not in the backup",
		     edid_unknown_size(old));
}

/* A chip may keep other data behind its EDID, such as a scaler's settings or keys. */
static void show_overwritten(struct cli *cli, const struct write_job *job)
{
	const struct edid *old = &job->old;
	const size_t known =
		min_size(edid_period(old->bytes, old->size, EDID_BLOCK), job->image.size);
	const bool has_end = edid_has_header(old->bytes) && edid_block_sums(old->bytes);
	const size_t end = has_end ? edid_declared_size(old->bytes, old->size) : known;
	size_t count = 0;

	for (size_t at = end; at < known; at++)
		if (!edid_is_blank(old->bytes + at / EDID_BLOCK * EDID_BLOCK, EDID_BLOCK))
			count += old->bytes[at] != 0xff && old->bytes[at] != job->want.bytes[at];
	report_count(cli->report, "overwritten_bytes", count);
	if (count)
		tell("warning: the new EDID is longer, and overwrites %zu byte%s behind the old "
		     "one, from "
		     "0x%zx on, where the chip is not blank; the backup keeps what is there",
		     count, text_plural(count), end);
}

static void show_plan(struct cli *cli, const struct write_job *job)
{
	const struct chip *chip = job->device->chip;
	char line[160];

	report_set(cli->report, "old", report_identity(&job->old));
	report_set(cli->report, "new", report_identity(&job->image));
	report_count(cli->report, "size", job->image.size);
	report_count(cli->report, "changed_bytes", job->changed_bytes);
	report_count(cli->report, "planned_writes", job->planned_writes);
	tell("old:  %s", report_describe(&job->old, line, sizeof(line)));
	tell("new:  %s", report_describe(&job->image, line, sizeof(line)));
	tell("plan: %zu %s; %zu write cycle%s", job->changed_bytes,
	     text_bytes_differ(job->changed_bytes), job->planned_writes,
	     text_plural(job->planned_writes));
	show_dropped(cli, &job->old, &job->image);
	show_overwritten(cli, job);
	/*
	 * A successful write would show that a chip is there, so check only if none follows at
	 * once.
	 */
	if ((job->dry_run || !terminal_yes()) && !job->device->saw_data &&
	    eeprom_hides_nack(job->device))
		tell("note: " EEPROM_HIDDEN_NACK);
	if (job->writes_last_byte && chip && chip->fuse)
		tell("note: byte 7Fh is written last, and sets the fuse for good");
	else if (job->writes_last_byte && !chip && job->image.size == EDID_BLOCK &&
		 edid_repeats_every(job->old.bytes, job->old.size, EDID_BLOCK))
		tell("note: if this chip is a 24LCS21, writing byte 7Fh sets its fuse for good; "
		     "--keep-fuse avoids that");
	if (job->prove_lock && job->changed_bytes && job->old.bytes[EDID_CHECKSUM] != 0xff &&
	    !job->expects)
		tell("warning: the chip's present checksum does not match. It is left from an "
		     "older EDID, or a byte is damaged; pass --expect FILE to find out");
	if (job->dry_run && job->size_unproven)
		tell("note: the chip may be smaller than %zu bytes; only a write can tell",
		     job->image.size);
	if (job->dry_run) {
		report_set(cli->report, "plan", json_array());
		write_each_planned(job, list_write, cli);
	}
}

static enum status confirm(struct write_job *job, struct error *err)
{
	struct cli *cli = ((struct prompt *)job->context)->cli;

	(void)err;
	show_plan(cli, job);
	if (job->dry_run)
		return STATUS_OK;
	job->paused = !terminal_yes();
	return terminal_confirm(cli, "Write it? [y/N]");
}

static enum status back_up(struct write_job *job, struct error *err)
{
	struct prompt *prompt = job->context;
	const struct backup *backup = &prompt->backup;

	if (backup_save(&prompt->backup, backup_path, job, prompt->undo_target, connect_options(),
			err))
		return err->status;
	/* Print this before the first write, since a kill leaves no chance to print it later. */
	if (backup->path[0]) {
		tell("backup: %s", backup->path);
		tell("to undo: %s%s", backup_sudo(), backup->restore);
	}
	return STATUS_OK;
}

static void tell_unsaved(const struct prompt *prompt)
{
	const char *file = prompt->file && strcmp(prompt->file, "-") != 0 ? prompt->file : NULL;
	char command[3 * PATH_MAX] = "";
	FILE *out = fmemopen(command, sizeof(command), "w");

	if (out) {
		fprintf(out, "%sddctool verify ", backup_sudo());
		text_put_shell_word(out, prompt->name);
		fputc(' ', out);
		text_put_shell_word(out, text_or(file, "FILE"));
		if (connect_options()->chip)
			fprintf(out, " --chip %s", connect_options()->chip->name);
		fclose(out);
	}
	tell("note: the write showed no write cycle, so the bytes may not be saved yet: many "
	     "monitors answer from RAM. Wait a few seconds, unplug the monitor's mains and cable, "
	     "plug them in again, and confirm with: %s",
	     command);
	if (!file)
		tell("'ddctool read -o FILE' saves the bytes for that now");
}

static void show_outcome(const struct prompt *prompt, const struct write_job *job,
			 enum status status)
{
	json_t *report = prompt->cli->report;
	const struct chip *chip = connect_options()->chip;
	const bool fuse_set = job->touched_fuse && chip && chip->fuse;

	report_set(report, "dry_run", json_boolean(job->dry_run));
	report_set(report, "verified", json_boolean(!status && !job->dry_run));
	report_count(report, "write_cycles", job->writes);
	report_set(report, "maybe_unsaved", json_boolean(job->maybe_unsaved));
	report_set(report, "fuse_set", json_boolean(fuse_set));
	report_set(report, "backup", report_text(prompt->backup.path));
	report_set(report, "log", report_text(prompt->backup.log));
	report_set(report, "restore_command", report_text(prompt->backup.restore));
	if (job->touched_fuse && job->fuse == FUSE_KEEP)
		tell("warning: a write was garbled on the wire and reached byte 7Fh; a fuse is now "
		     "set");
	else if (fuse_set)
		tell("byte 7Fh was written, which sets the fuse if this is really a %s",
		     chip->name);
	if (status)
		return;
	if (job->dry_run)
		tell("dry run: nothing was written");
	else if (!job->writes)
		tell("%s: the chip already holds these bytes; nothing was written", prompt->name);
	else
		tell("%s: written and verified", prompt->name);
	if (job->maybe_unsaved)
		tell_unsaved(prompt);
	if (job->want.bytes[EDID_CHECKSUM] != job->image.bytes[EDID_CHECKSUM])
		tell("note: byte 7Fh was left alone, so the checksum is wrong until 'ddctool "
		     "lock-fuse'");
}

enum status prompted_write_run(struct cli *cli, const char *name, const char *file,
			       struct write_job *job)
{
	struct prompt prompt = { .cli = cli, .name = name, .file = file, .undo_target = name };
	struct target target;
	char bus_path[32];

	if (connect_open_to_write(cli, name, kernel_reloads(), &target))
		return cli->error.status;
	/* After a write that fails half way, the chip's bytes may no longer show its connector. */
	if (target.paired) {
		snprintf(bus_path, sizeof(bus_path), "/dev/i2c-%u", target.info.number);
		prompt.undo_target = bus_path;
		tell("bus:  %s, found by reading the card's display buses", bus_path);
	}
	if (kernel_before_write(cli, &target.info))
		return connect_close(cli, name, &target, cli->error.status);
	job->device = &target.device;
	job->force = connect_options()->force;
	job->dry_run = connect_options()->dry_run;
	job->save_wait_ns = prompted_write_save_wait();
	job->confirm = confirm;
	job->back_up = back_up;
	job->context = &prompt;

	const enum status status = write_run(job, &cli->error);

	if (!status || status == STATUS_RESTORED)
		retention_wait(job);
	backup_settle(&prompt.backup, job, status, &cli->error);
	backup_keep_log(&prompt.backup, job, status, &cli->error);
	show_outcome(&prompt, job, status);
	if (target.paired && !status && !job->dry_run)
		pairing_remember(target.info.connector, target.info.number, &job->want);
	job->device = NULL;
	job->context = NULL;

	const struct bus_info bus = target.info;

	return kernel_after_write(cli, &bus, job, file, connect_close(cli, name, &target, status));
}
