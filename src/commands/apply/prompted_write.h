/* What the user sees of a write: the plan, the question, the backup and the outcome. */
#pragma once

#include "cli/command.h"
#include "core/write.h"

/* --yes, --dry-run and --backup; and the three that choose a fuse policy. */
extern const struct option prompted_write_group[], fuse_group[];

/* --save-wait, and its time in nanoseconds, or NULL if it is not given. */
extern const struct option save_wait_group[];
const uint64_t *prompted_write_save_wait(void);

/* The policy that the options give. On a terminal, asks for the one that @chip needs. */
enum status prompted_write_fuse_policy(struct cli *cli, const struct chip *chip,
				       enum fuse_policy *policy);

/*
 * Runs @job on the target @name, and fills in its device and its confirm and back_up hooks. @file
 * is the image's file, or NULL.
 */
enum status prompted_write_run(struct cli *cli, const char *name, const char *file,
			       struct write_job *job);
