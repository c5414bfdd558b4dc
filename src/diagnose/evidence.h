/* All that can be seen of a connector without changing anything: chip, kernel's copy and driver. */
#pragma once

#include "edid/linux/view.h"
#include "transport/driver.h"

enum chip_state {
	CHIP_UNSEEN, /* there is no bus, or it could not be opened */
	CHIP_SILENT,
	CHIP_UNSTABLE, /* reads disagreed */
	CHIP_READ,
};

struct evidence_of_chip {
	enum chip_state state;
	struct edid edid; /* size 0 if no read came through */
	struct error why; /* for any state but CHIP_READ */
	bool hides_nack;
};

struct connector_evidence {
	struct connector connector;
	bool looks; /* the caller sets this for the connectors that are to be looked at */
	bool overridden; /* an override is in force */
	struct evidence_of_chip chip;
	struct edid copy; /* the kernel's; size 0 if it has none */
	struct linux_view view; /* of that, on this kernel */
	struct driver_view driver;
};

/* Reads the buses at the same time, and each of them once. */
void evidence_gather(struct connector_evidence *all, size_t count);

/* Whether the kernel's copy is what it would make of the chip's bytes. */
bool evidence_agrees(const struct connector_evidence *evidence);

/* Whether the connector is one of a built-in panel or a virtual display, which need no chip. */
bool evidence_is_built_in(const struct connector_evidence *evidence);
