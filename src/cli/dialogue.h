/* The dialogue around a write: the plan, the question, the backup and the outcome. */
#pragma once

#include "cli/command.h"
#include "core/write.h"

/* The policy that the options give. On a terminal, asks for the one that @chip needs. */
enum status dialogue_fuse_policy(struct cli *cli, const struct chip *chip,
				 enum fuse_policy *policy);

/* Runs @job on the target @name. Fills in the device, and the confirm and back_up hooks. */
enum status dialogue_run(struct cli *cli, const char *name, struct write_job *job);
