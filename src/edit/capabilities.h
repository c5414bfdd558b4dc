/* Changes to what a monitor takes besides its modes: colour, depth, HDR, VRR and audio. */
#pragma once

#include "edid/blocks/traits.h"
#include "edit/editor.h"

/* The range of peak luminances that CTA-861 can state. */
#define HDR_MIN_NITS 51
#define HDR_MAX_NITS 12500

enum status edit_rgb_only(struct editor *editor);

/* Sets 6, 8, 10 or 12 bits per colour, in every place that states them. */
enum status edit_depth(struct editor *editor, uint32_t bits);

enum status edit_no_hdr(struct editor *editor);

/*
 * Offers HDR10, HLG, BT.2020 and at least 10 bits per colour. A black level below 0 keeps the one
 * that is stated. If @nits is NULL, moves what DisplayID states to where desktops read it.
 */
enum status edit_hdr(struct editor *editor, const struct luminance *nits);

/*
 * Upgrades an older EDID to 1.4 so that it can state @what. An HDMI EDID 1.3 stays as it is.
 * STATUS_REFUSED for an analog input.
 */
enum status edit_modernise(struct editor *editor, const char *what, bool keeps_limits);

/* Notes that a real monitor may not have @what. */
void edit_note_added(const struct editor *editor, const char *what);

/* vrr.c: variable refresh, in the forms that suit an EDID's port. */

enum status edit_vrr(struct editor *editor, uint32_t min_hz, uint32_t max_hz);
enum status edit_no_vrr(struct editor *editor);

/* audio.c: the audio that a monitor takes, and its CEC address. */

/* Offers LPCM with 2, 6 or 8 @channels, or with 0 no audio. Surround keeps the other formats. */
enum status edit_audio(struct editor *editor, uint32_t channels);

/* Replaces the EDID's audio formats and speakers with those of @source. */
enum status edit_audio_from(struct editor *editor, const struct edid *source);

enum status edit_physical_address(struct editor *editor, uint16_t address);
