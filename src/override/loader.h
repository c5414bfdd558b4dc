/* The kernel's command line in this machine's boot loader, which is read and never written. */
#pragma once

#include "override/initramfs.h"

/* The command that adds the space-separated @arguments. False if no boot loader is known here. */
bool loader_step(const char *arguments, char step[STEP_SIZE]);

/* Whether some entry of the boot loader names the firmware @file. */
bool loader_has(const char *file);
