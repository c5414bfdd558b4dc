/* All that a command stands on: the command line, and the files in shared/. */
#pragma once

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "core/write.h"
#include "edid/inspect.h"
#include "edid/request.h"
#include "edit/editor.h"
#include "forms/rewrite.h"
#include "repair/pool.h"
#include "target/target.h"
#include "transport/hotplug.h"

/* connect.c: opening and closing the target of a command. */

/* What the options say of targets. */
extern struct target_options connect_options;
extern struct chip_list {
	const struct chip *chips[8];
	size_t count;
} connect_chips;
extern const struct option target_group[], stv0502_lines_group[];

/* Opens @name, and from then on defers signals. An error names the target. */
enum status connect_open(struct cli *cli, const char *name, enum target_use use,
			 struct target *target);

/* Closes @target after work that ended in @status. Returns the status, and names the target. */
enum status connect_close(struct cli *cli, const char *name, struct target *target,
			  enum status status);

/* source.c: where a command's EDID comes from. */

/* --index; that and the target's options; and --raw. */
extern const struct option index_group[], source_group[], raw_group[];
extern bool source_raw;

/* Start at zero, and set what is wanted, in @load too. The bytes need not be valid. */
struct source {
	struct load load;
	bool with_spare; /* for a repair: what follows the EDID is looked at too */
	bool chip_only; /* the kernel's copy will not do for a connector that has no bus */
	const char *name;
	struct file_data file; /* NULL for a target; it lasts until the process ends */
};

/* Loads the file @path, or "-". An error names the file. */
enum status source_file(struct cli *cli, const char *path, struct source *source);

/* Whether @name stands for a chip. A file that exists wins. */
bool source_is_target(const char *name);

/* source_file() for the @n-th operand, which may be a target too. */
enum status source_any(struct cli *cli, size_t n, struct source *source);

/* Loads a second file, which --index is not meant for. */
enum status source_only(struct cli *cli, const char *path, struct source *source);

/* Validates @edid, which came from @source, and names that in the error. */
enum status source_validate(struct cli *cli, const struct source *source, const struct edid *edid);

/* output.c: where a command's EDID goes: -o and --format. */

struct output_options {
	const char *path; /* NULL or "-" for standard output */
	struct number_option format; /* its index; 0 is binary */
	const char *key;
	char monitor[8]; /* maker and product of the first source, as it came */
};

extern struct output_options output;
extern const struct option output_group[];

/* Writes @edid out if @status is STATUS_OK or STATUS_INVALID. Returns the command's status. */
enum status output_deliver(struct cli *cli, const struct edid *edid, enum status status);

/* The same for the whole file of @source, with @edid in the place of the old one. */
enum status output_deliver_image(struct cli *cli, const struct source *source,
				 const struct edid *edid, enum status status);

/* Whether the output is the very file that @source names, under whatever name. */
bool output_is(const char *source);

/* dialogue.c: the dialogue around a write: the plan, the question, the backup and the outcome. */

/* --yes, --dry-run and --backup; and the three that choose a fuse policy. */
extern const struct option dialogue_group[], fuse_group[];

/* The policy that the options give. On a terminal, asks for the one that @chip needs. */
enum status dialogue_fuse_policy(struct cli *cli, const struct chip *chip,
				 enum fuse_policy *policy);

/* Runs @job on the target @name. Fills in the device, and the confirm and back_up hooks. @file has
 * the image, or is NULL. */
enum status dialogue_run(struct cli *cli, const char *name, const char *file,
			 struct write_job *job);

/* kernel.c: the kernel's copy of a connector's EDID. */

extern const struct option reload_group[];

/* Whether an override hides the chip of the connector @full, which may be "". */
bool kernel_is_overridden(const char *full);

/* Takes it as a source, and says so. */
enum status kernel_copy(struct cli *cli, const struct connector *connector, struct edid *edid);

/* Reads the chip behind @connector, valid or not. False if it cannot be read. */
bool kernel_read_chip(const struct connector *connector, struct edid *edid);

/* hotplug_replug(), with a note where the desktop was not told or @force is unknown. */
enum status kernel_replug(struct cli *cli, struct connector *connector, enum connector_force force);
void kernel_note_unknown_force(const struct connector *connector);

/* --reload, and what there is to say of overrides, around a write of @file that ends in @status. */
enum status kernel_before_write(struct cli *cli, const struct bus_info *bus);
enum status kernel_after_write(struct cli *cli, const struct bus_info *bus,
			       const struct write_job *job, const char *file, enum status status);

/* edits.c: the options that change an EDID, which edit and create share. */

extern const struct option edit_group[];

/* Whether any was given. */
bool edits_given(void);

/* Applies them in order to the open @editor, and notes each that changes nothing if @notes_idle. */
enum status edits_apply(struct cli *cli, struct editor *editor, bool notes_idle);

/* The first mode to be added or preferred, or NULL. *@hdmi: some option belongs to HDMI alone. */
const struct request *edits_first_mode(bool *hdmi);

/* An editor whose notes go to the terminal and the report. */
void edits_attach(struct cli *cli, struct editor *editor);

/* donors.c: the libraries of a repair. */

extern const struct option library_group[];

/* Fills @pool from @named; @with_defaults, from backups, $DDCTOOL_LIBRARY and packs too. */
enum status donors_read(struct cli *cli, struct pool *pool, const char *const *named, size_t count,
			bool with_defaults);

/* The same for each --library, with the defaults. */
enum status donors_gather(struct cli *cli, struct pool *pool);

/* Where the user's own pack is. False if there is no home folder. */
bool donors_default_pack(char path[PATH_MAX]);

/* summary.c: all that can be edited, in words. */

/* A list of [label, text] pairs. With @each_mode, one for each mode; else one for each size. */
json_t *summary_lines(const struct edid *edid, bool each_mode);

/* Adds the colour formats, HDR and so on to @report. */
void summary_report(json_t *report, const struct edid *edid);

/* Tells how the summaries of two EDIDs differ, and reports that under "changes". */
void summary_show_changes(struct cli *cli, const struct edid *before, const struct edid *after);

/* describe.c: an EDID and its parts, in a line of text and as JSON. */

/* The identity as an object; null if @edid is nothing like one. */
json_t *report_identity(const struct edid *edid);

/* The identity in a line of text, or what the bytes are instead. */
const char *report_describe(const struct edid *edid, char *line, size_t size);

/* Each returns an object, and puts the same into @line as text. */
json_t *report_timing(const struct timing *timing, char *line, size_t size);
json_t *report_range(const struct range_limits *range, char *line, size_t size);

/* changes.c: lists of the bytes in which two EDIDs differ. */

/* Reports the changes from @a to @b under @key, as data or as messages. Returns how many bytes. */
size_t changes_show(struct cli *cli, const char *key, const struct edid *a, const struct edid *b,
		    bool as_data);
