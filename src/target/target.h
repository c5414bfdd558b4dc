/* From a target's name to a device that is open, locked and safe. */
#pragma once

#include "target/parts.h"

/* Whether @name has the form of a target, and not merely of a file. */
bool target_is_named_by(const char *name);

/* @target must stay where it is until it is closed. Errors do not name it. */
enum status target_open(struct target *target, const char *name,
			const struct target_options *options, struct error *err);

/* Leaves the bus released and the chip protected. */
enum status target_close(struct target *target, struct error *err);

/*
 * Closes @target. Where vcc is wired, it first switches the socket off, and the lines stay
 * requested in @held until gpio_close().
 */
enum status target_switch_off(struct target *target, struct gpio *held, struct error *err);
