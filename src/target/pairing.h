/*
 * Which bus a connector has where sysfs names none, as with NVIDIA's driver, nouveau and MST.
 * pairing_list() gathers what sysfs says, the caller reads each bus, and pairing_match() decides.
 */
#pragma once

#include "core/device.h"
#include "edid/edid.h"
#include "transport/connector.h"

enum bus_answer {
	ANSWER_UNKNOWN, /* the bus could not be used */
	ANSWER_NONE,
	ANSWER_VALID,
	ANSWER_DAMAGED, /* or blank, or different at each read */
	ANSWER_FOREIGN, /* no EDID at all, so perhaps no monitor */
};

struct pairing_bus {
	uint64_t instance; /* tells it from an earlier bus with its number */
	uint32_t number;
	enum bus_answer answer;
	struct edid edid;
	struct error why; /* of a read that failed */
};

/* What ddctool last wrote through a connector, and to which bus. All zero if nothing. */
struct pairing_write {
	uint64_t instance;
	uint8_t base[EDID_BLOCK];
};

struct pairing_socket {
	struct connector connector;
	enum connector_force force;
	bool overridden;
	struct edid copy; /* the kernel's */
	struct pairing_write written;
};

/* One card's display buses that no connector names, and the connectors that may be on them. */
struct pairing {
	struct pairing_socket *sockets;
	struct pairing_bus *buses;
	size_t socket_count, bus_count;
	bool hides_damaged; /* its driver calls a monitor with a damaged EDID disconnected */
};

enum pairing_result {
	PAIRING_FOUND,
	PAIRING_SILENT, /* neither the kernel nor any bus has an EDID that could be this monitor's
			 */
	PAIRING_FAILED,
};

typedef bool override_test(const struct connector *connector);

/* Causes no bus traffic. Without memory, it lists no bus. */
void pairing_list(struct pairing *pairing, uint32_t card, override_test *is_overridden);
void pairing_free(struct pairing *pairing);

/* Whether @connector names no bus, and is of a kind that may be on one that pairing lists. */
bool pairing_suits(const struct connector *connector);

/* Sets @bus->answer, after a read_edid() into @bus->edid and @bus->why that gave @status. */
void pairing_note_read(struct pairing_bus *bus, struct device *device, enum status status);

/* Whether the kernel's copy for some connector is what @bus holds. */
bool pairing_is_expected(const struct pairing *pairing, const struct pairing_bus *bus);

/*
 * Finds the index of the bus of the connector @full, or else says why not. A write needs more
 * evidence than a read. It touches no device.
 */
enum pairing_result pairing_match(const struct pairing *pairing, const char *full, bool writes,
				  size_t *index, struct error *err);

/* The one bus with a valid EDID that no connected connector accounts for, or NULL. */
const struct pairing_bus *pairing_find_stray(const struct pairing *pairing);

/* Keeps a pairing until the next boot, after a write has made the kernel's copy out of date. */
void pairing_remember(const char *full, uint32_t bus, const struct edid *written);
