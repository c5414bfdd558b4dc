/* The kernel's command line in this machine's boot loader, which is read and never written. */
#pragma once

#include "override/initramfs.h"

/*
 * The command that adds the space-separated @arguments. It comes before the initramfs is rebuilt,
 * which may copy them. False if no boot loader is known here; @step then says it in words.
 */
bool loader_step(const char *arguments, char step[STEP_SIZE]);

/* Whether the loader in use names the firmware @file, in a place that outlasts a rebuild. */
bool loader_keeps(const char *file);

/* Whether the settings of any boot loader name the firmware @file. */
bool loader_has(const char *file);
