/* The options that change an EDID, which edit and create share. */
#pragma once

#include "cli/command.h"
#include "edit/create.h"

extern const struct option edit_group[];

/* Whether any was given. */
bool edits_given(void);

/* Applies them in order to the open @editor, and holds each result against what Linux reads. */
enum status edits_apply(struct cli *cli, struct editor *editor);

/* Brings the result down to the size of --fit, if that was given. */
enum status edits_fit(struct editor *editor);

/* What they will ask of a new EDID. Its first mode is NULL if none adds one. */
struct plan edits_plan(void);

/* An editor whose notes go to the terminal and the report. */
void edits_attach(struct cli *cli, struct editor *editor);
