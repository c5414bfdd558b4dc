#include "link/registers.h"

#include "transport/connector.h"

#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define SCDC_ADDRESS 0x54
#define DUAL_MODE_ADDRESS 0x40

/* clang-format off */
const struct window_place window_places[WINDOWS] = {
	[DPCD_CAPS]         = { SPACE_DPCD, 0x000, 16 },
	[DPCD_RATE_TABLE]   = { SPACE_DPCD, 0x010, 16 },
	[DPCD_MST]          = { SPACE_DPCD, 0x021, 1 },
	[DPCD_DSC]          = { SPACE_DPCD, 0x060, 1 },
	[DPCD_PORT]         = { SPACE_DPCD, 0x080, 4 },
	[DPCD_SETTINGS]     = { SPACE_DPCD, 0x100, 2 },
	[DPCD_RATE_INDEX]   = { SPACE_DPCD, 0x115, 1 },
	[DPCD_DSC_ON]       = { SPACE_DPCD, 0x160, 1 },
	[DPCD_SELF_REFRESH] = { SPACE_DPCD, 0x170, 1 },
	[DPCD_PANEL_REPLAY] = { SPACE_DPCD, 0x1b0, 1 },
	[DPCD_LOCKS]        = { SPACE_DPCD, 0x202, 3 },
	[DPCD_ERRORS]       = { SPACE_DPCD, 0x210, 8 },
	[DPCD_AMD_REPLAY]   = { SPACE_DPCD, 0x37b, 1 },
	[DPCD_BRANCH]       = { SPACE_DPCD, 0x500, 12 },
	[DPCD_POWER]        = { SPACE_DPCD, 0x600, 1 },
	[DPCD_TRUE_CAPS]    = { SPACE_DPCD, 0x2200, 16 },
	[DPCD_FAST_RATES]   = { SPACE_DPCD, 0x2215, 1 },
	[SCDC_SCRAMBLING]   = { SPACE_SCDC, 0x20, 2 },
	[SCDC_FIXED_RATE]   = { SPACE_SCDC, 0x31, 1 },
	[SCDC_LOCKS]        = { SPACE_SCDC, 0x40, 1 },
	[SCDC_ERRORS]       = { SPACE_SCDC, 0x50, 9 },
	/* Some adapters ignore the offset, so all of it is read from 0 in one piece. */
	[DUAL_MODE]         = { SPACE_DUAL_MODE, 0x00, WINDOW_MAX },
};
/* clang-format on */

/* As in drm_dp_read_dpcd_caps(), extended capabilities with an older revision are ignored. */
const uint8_t *registers_caps(const struct link_registers *r)
{
	const uint8_t *caps = registers_get(r, DPCD_CAPS),
		      *extended = registers_get(r, DPCD_TRUE_CAPS);

	if (caps && extended && (caps[0x0e] & 0x80) && extended[0] >= caps[0])
		caps = extended;
	/* A revision of 00h or FFh means that the receiver has no power, or is not there. */
	return caps && caps[0] && caps[0] != 0xff ? caps : NULL;
}

bool registers_read(struct link_registers *r, const struct register_source *from,
		    enum window window)
{
	const struct window_place *place = &window_places[window];
	const uint8_t address = place->space == SPACE_SCDC ? SCDC_ADDRESS : DUAL_MODE_ADDRESS;
	uint8_t offset = (uint8_t)place->address;
	const struct i2c_message messages[] = { { address, false, 1, &offset },
						{ address, true, (uint16_t)place->size,
						  r->bytes[window] } };

	if (place->space == SPACE_DPCD)
		r->known[window] = pread(from->fd, r->bytes[window], place->size, place->address) ==
				   (ssize_t)place->size;
	else
		r->known[window] = !from->bus->transfer(from->bus, messages, COUNT_OF(messages));
	return r->known[window];
}

/* Whether a receiver with @caps has that window. */
static bool applies(enum window window, const uint8_t *caps, bool is_panel)
{
	switch (window) {
	case DPCD_RATE_TABLE:
	case DPCD_RATE_INDEX:
	case DPCD_SELF_REFRESH:
	case DPCD_AMD_REPLAY:
		return is_panel;
	case DPCD_PORT:
	case DPCD_BRANCH:
		return caps[0x05] & 1;
	case DPCD_FAST_RATES:
		return caps[0x06] & 2;
	case DPCD_CAPS:
	case DPCD_TRUE_CAPS:
	case DPCD_ERRORS:
		return false;
	default:
		return window_places[window].space == SPACE_DPCD;
	}
}

/*
 * The kernel tries each read of a silent receiver 32 times, so stop at the first failure. An old
 * receiver may just lack that register, though, so go on if its power state can be read.
 */
void registers_read_dpcd(struct link_registers *r, const struct register_source *from,
			 bool is_panel)
{
	bool answers = registers_read(r, from, DPCD_CAPS);

	if (answers && (r->bytes[DPCD_CAPS][0x0e] & 0x80))
		answers = registers_read(r, from, DPCD_TRUE_CAPS);

	const uint8_t *caps = registers_caps(r);

	for (enum window window = 0; answers && caps && window < WINDOWS; window++)
		if (applies(window, caps, is_panel))
			answers = registers_read(r, from, window) ||
				  registers_read(r, from, DPCD_POWER);
	if (!answers || !caps)
		snprintf(r->unread, sizeof(r->unread), "the DPCD does not answer");
}

void registers_read_scdc(struct link_registers *r, const struct register_source *from)
{
	if (registers_read(r, from, SCDC_SCRAMBLING) && registers_read(r, from, SCDC_LOCKS))
		registers_read(r, from, SCDC_FIXED_RATE);
	else
		snprintf(r->unread, sizeof(r->unread),
			 "the EDID offers SCDC, and it does not answer");
}

/*
 * If it is read in pieces, an adapter that ignores the offset repeats the first piece, so its type
 * is lost.
 */
void registers_read_dual_mode(struct link_registers *r, const struct register_source *from,
			      size_t longest_read)
{
	const uint8_t *bytes = r->bytes[DUAL_MODE];

	if (registers_read(r, from, DUAL_MODE) && longest_read < WINDOW_MAX &&
	    !memcmp(bytes, bytes + longest_read, WINDOW_MAX - longest_read))
		r->known[DUAL_MODE] = false;
}

int registers_open_dpcd(struct link_registers *r, const char *full)
{
	char path[CONNECTOR_NAME_SIZE + 64];
	glob_t children = { 0 };
	int fd = -1;

	snprintf(path, sizeof(path), CONNECTOR_SYSFS "/%s/drm_dp_aux[0-9]*", full);
	if (glob(path, 0, NULL, &children)) {
		snprintf(r->unread, sizeof(r->unread),
			 "this driver or kernel has no device for the DPCD");
	} else {
		snprintf(path, sizeof(path), "/dev/%s", basename(children.gl_pathv[0]));
		fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
		if (fd < 0)
			snprintf(r->unread, sizeof(r->unread), "cannot open %.32s: %s", path,
				 errno == EACCES ? "it needs root" : strerror(errno));
	}
	globfree(&children);
	return fd;
}
