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
	ANSWER_DAMAGED, /* the remains of an EDID, which may differ at each read */
	ANSWER_OTHER, /* blank or foreign, so perhaps no monitor */
};

struct pairing_bus {
	uint64_t instance; /* tells it from an earlier bus with its number */
	uint32_t number;
	char adapter[64];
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
	bool is_probed; /* the copies were taken after a probe */
};

#define EACH_SOCKET(s, p)                                     \
	for (const struct pairing_socket *(s) = (p)->sockets; \
	     (s) < (p)->sockets + (p)->socket_count; (s)++)
#define EACH_BUS(b, p) \
	for (const struct pairing_bus *(b) = (p)->buses; (b) < (p)->buses + (p)->bus_count; (b)++)

static inline bool pairing_is_monitor(const struct pairing_bus *bus)
{
	return bus->answer == ANSWER_VALID || bus->answer == ANSWER_DAMAGED;
}

typedef bool override_test(const struct connector *connector);

/* Causes no bus traffic. Without memory, it lists no bus. */
void pairing_list(struct pairing *pairing, uint32_t card, override_test *is_overridden);
void pairing_free(struct pairing *pairing);

/* Whether @connector names no bus, and is of a kind that may be on one that pairing lists. */
bool pairing_suits(const struct connector *connector);

/* Sets @bus->answer, after a read_edid() into @bus->edid and @bus->why that gave @status. */
void pairing_note_read(struct pairing_bus *bus, struct device *device, enum status status);

/* Whether an adapter of that name may be a monitor's, though no connector names it. */
bool pairing_knows_adapter(const char *adapter);

/* Reads the kernel's copy for @socket. */
void pairing_take_copy(struct pairing_socket *socket);

/* The connector @full. NULL with an error if the card has no buses, or one could not be read. */
const struct pairing_socket *pairing_find_socket(const struct pairing *pairing, const char *full,
						 struct error *err);

/*
 * Whether the card has several monitors, which may have been swapped since the kernel's last probe.
 */
bool pairing_is_out_of_date(const struct pairing *pairing);

/* Keeps a pairing until the next boot, after a write has made the kernel's copy out of date. */
void pairing_remember(const char *full, uint32_t bus, const struct edid *written);
