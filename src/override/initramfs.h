/* Puts an override into the initramfs: initramfs-tools, dracut, mkinitcpio or rpm-ostree. */
#pragma once

#include "base/text.h"
#include "override/layout.h"
#include "override/store.h"

#define STEP_SIZE 8192

#define step_append(step, ...) text_append(step, STEP_SIZE, __VA_ARGS__)

/* Installs a drop-in that names @file, for each of the tools that is installed. */
enum status initramfs_install(const char *name, const struct override_file *file,
			      struct error *err);

/* Removes the drop-ins. True if there was any. */
bool initramfs_remove(const char *name);
bool initramfs_is_installed(const char *name);

/*
 * The command that rebuilds the initramfs, and puts it where the loader reads it. False if unknown.
 */
bool initramfs_rebuild_step(const struct override_file *file, char step[STEP_SIZE]);

/* The command that installs a drop-in by hand, and then rebuilds. */
void initramfs_manual_step(const char *name, const struct override_file *file,
			   char step[STEP_SIZE]);

/*
 * Whether this kernel's initramfs is seen to be older than @file, or to lack it. A unified image
 * must also name it on its command line.
 */
bool initramfs_lacks(const struct override_file *file);
