/* Lifting and restoring write protection: on the control lines, and in a CAT24C208's register. */
#pragma once

#include "core/device.h"

/* What protection_lift() has to undo. Start at zero. */
struct protection {
	bool restores_register;
	uint8_t config;
};

/* The level that protects @chip, or DRIVE_RELEASE where wp has to be left alone. */
enum drive protection_level(const struct chip *chip);

/* STATUS_USAGE if wp is wired and no part is named. */
enum status protection_check_lines(const struct device *device, struct error *err);

/* Drives the control lines that are wired, of a device that has pins. */
enum status protection_set_level(const struct device *device, enum drive vclk, enum drive wp,
				 struct error *err);

/* Lifts or restores protection on the lines that are wired. */
enum status protection_set_lines(const struct device *device, bool allow, struct error *err);

/* Lifts all that can be lifted. @is_monitor: the contents are not some other device's. */
enum status protection_lift(struct device *device, struct protection *before, bool is_monitor,
			    struct error *err);

/* Needed after a failed protection_lift() too. */
enum status protection_restore(struct device *device, const struct protection *before,
			       struct error *err);

/* Adds the hint that goes with STATUS_PROTECTED. */
enum status protection_hint(struct device *device, struct error *err);
