/* Reads the connectors over and over, for a screen that flickers or drops out. */
#pragma once

#include "diagnose/evidence.h"

struct watcher {
	uint32_t seconds;
	bool (*interrupted)(void);
	void (*progress)(double share);
	void (*event)(const struct connector_evidence *evidence, const struct link_event *event);
};

/* Records the changes on each connector of @all that is examined. False without memory. */
bool watch_run(struct evidence *all, const struct watcher *watcher);
