/* Variable refresh, in the forms that suit an EDID's port. */
#pragma once

#include "edit/editor.h"

enum status edit_vrr(struct editor *editor, uint32_t min_hz, uint32_t max_hz);
enum status edit_no_vrr(struct editor *editor);
