/* Lays a station's board out for a terminal of any size. */
#pragma once

#include "base/error.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define PICTURE_MESSAGES 2
#define PICTURE_NOTICES 4
#define PICTURE_TEXT_SIZE 2304 /* an error's cause and its hint */

enum panel_state {
	PANEL_EMPTY,
	PANEL_MISSES_INPUTS,
	PANEL_AWAITS_TURN,
	PANEL_AWAITS_SCAN,
	PANEL_BUSY,
	PANEL_PASSED,
	PANEL_FAILED,
	PANEL_LEAVING,
	PANEL_ENDED,
};

struct panel {
	const char *name;
	enum panel_state state;
	bool out_of_service;
	char serial[64];
	char detail[PICTURE_TEXT_SIZE];
};

struct picture {
	char title[512], tally[96];
	char messages[PICTURE_MESSAGES][512]; /* the newest is last */
	char notices[PICTURE_NOTICES][512];
	int notice_count;
	struct panel *panels;
	int count;
	bool coloured;
};

/* Writes over the whole screen. The thread's locale says which characters the terminal has. */
void picture_draw(const struct picture *picture, int width, int height, FILE *out);
