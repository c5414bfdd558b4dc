/* The audio that a monitor takes, and its CEC address. */
#pragma once

#include "edit/editor.h"

/* Offers LPCM with 2, 6 or 8 @channels, or with 0 no audio. Surround keeps the other formats. */
enum status edit_audio(struct editor *editor, uint32_t channels);

/* Offers the formats and speakers of @source in place of its own. */
enum status edit_audio_from(struct editor *editor, const struct edid *source);

enum status edit_physical_address(struct editor *editor, uint16_t address);
