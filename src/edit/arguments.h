/* The values of operations, as people type them: in any letter case, with or without a unit. */
#pragma once

#include "edit/operation.h"

#define ARGUMENT_FROM_DISPLAYID "from-displayid"

operation_parser argument_mode, argument_modes, argument_clock, argument_range, argument_size,
	argument_depth, argument_nits, argument_audio, argument_address, argument_port,
	argument_number, argument_assignment;

/* The @n-th word that can be the value, or NULL. */
const char *argument_audio_word(size_t n);
const char *argument_depth_word(size_t n);
const char *argument_nits_word(size_t n);
