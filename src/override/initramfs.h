/* Getting an override into the initramfs, with initramfs-tools, dracut, mkinitcpio or rpm-ostree.
 */
#pragma once

#include "override/store.h"

#define STEP_SIZE 8192

/* Whether a program of that name is installed. */
bool system_has(const char *program);

/* Installs a drop-in that names @file, for each of the tools that is installed. */
enum status initramfs_install(const char *name, const struct override_file *file,
			      struct error *err);

/* True if there was one. */
bool initramfs_remove(const char *name);
bool initramfs_is_installed(const char *name);

/* The command that builds the initramfs anew. False if no tool is known here. */
bool initramfs_rebuild_step(const struct override_file *file, char step[STEP_SIZE]);

/* The command that installs a drop-in by hand, and then rebuilds. */
void initramfs_manual_step(const char *name, const struct override_file *file,
			   char step[STEP_SIZE]);

/* Whether this kernel's initramfs is seen to be older than @file, or to lack it. */
bool initramfs_lacks(const struct override_file *file);
