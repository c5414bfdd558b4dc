/* Keeping an override across boots. The boot loader is never touched. */
#pragma once

#include "transport/connector.h"

/* Installs and enables a systemd unit that puts the override of @name in force. */
enum status boot_install(const char *name, bool forced_on, struct error *err);

/* True if there was one. */
bool boot_remove(const char *name);
bool boot_is_installed(const char *name);

/* Whether the kernel's own command line names the firmware @file. */
bool boot_line_has(const char *file);

/* What puts @path into the initramfs, with this machine's tool. */
void boot_initramfs_step(const char *name, const char *path, char *step, size_t size);
