/* Changes to what a monitor takes besides modes: colour, HDR, audio and CEC. */
#pragma once

#include "edit/editor.h"

enum status edit_rgb_only(struct editor *editor);
enum status edit_no_hdr(struct editor *editor);
enum status edit_audio(struct editor *editor, bool stereo);
enum status edit_physical_address(struct editor *editor, uint16_t address);

/* Adds the block that makes a sink HDMI and not DVI, unless it is there. */
enum status edit_add_hdmi(struct editor *editor);
