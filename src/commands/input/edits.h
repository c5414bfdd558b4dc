/* The options that change an EDID, which edit and create share. */
#pragma once

#include "cli/command.h"
#include "edid/request.h"
#include "edit/editor.h"

extern const struct option edit_group[];

/* Whether any was given. */
bool edits_given(void);

/* Applies them in order to the open @editor, and notes each that changes nothing if @notes_idle. */
enum status edits_apply(struct cli *cli, struct editor *editor, bool notes_idle);

/* The first mode to be added or preferred, or NULL. *@hdmi: some option belongs to HDMI alone. */
const struct request *edits_first_mode(bool *hdmi);

/* An editor whose notes go to the terminal and the report. */
void edits_attach(struct cli *cli, struct editor *editor);
