/* Whether several targets can be used at once. */
#pragma once

#include "target/target.h"

/*
 * STATUS_REFUSED if two of @names, under whatever spelling, share a bus, a line or a simulator's
 * file; STATUS_USAGE if one is malformed. One that cannot be found is left for target_open().
 */
enum status targets_distinct(char *const *names, const struct target_options *options, size_t count,
			     struct error *err);

/*
 * Keeps other loops off those buses, lines and files until this process ends; STATUS_NO_DEVICE if
 * one has any of them. Other commands can still open them.
 */
enum status targets_hold(char *const *names, const struct target_options *options, size_t count,
			 struct error *err);
