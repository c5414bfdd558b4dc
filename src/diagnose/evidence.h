/*
 * All that can be seen of a machine's connectors without changing anything. gather.c fills it in,
 * saved.c keeps it in a file, and the causes judge it and nothing else.
 */
#pragma once

#include "edid/linux/view.h"
#include "link/link.h"
#include "override/parameter.h"
#include "transport/driver.h"
#include "transport/sound.h"
#include "video/driver_rules.h"

#define EVIDENCE_TEXT 512
#define WATCH_MAX_EVENTS 256
#define EVIDENCE_COMMAND 16400

struct traits;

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
	bool read_only; /* its bus is known well enough for a read, but not for a write */
	/*
	 * The state is CHIP_UNSEEN, and @edid is from the card's one bus that matches no connector.
	 */
	bool is_stray;
	uint32_t stray_bus;
};

/* What is known of a chip that gives no valid EDID. */
struct evidence_of_damage {
	char why[EVIDENCE_TEXT]; /* "" unless it was read, and its bytes are damaged */
	bool refused_write; /* it is known to be protected */
	bool has_donors, proven;
	struct edid repaired; /* the proven repair or a usable guess; else size 0 */
};

/*
 * A backup that could replace the EDID. Its file name contains a serial, so only the two ends of
 * the name are kept.
 */
struct evidence_of_backup {
	struct edid edid; /* size 0 if there is none */
	bool is_own; /* it has the maker, product and serial that the chip still shows */
	char stamp[32]; /* the start of its name */
	uint32_t number; /* the number at the end of its name */
};

/* How an override that ddctool made is set to outlast a boot. */
enum keeping {
	KEPT_NOT,
	KEPT_BY_UNIT,
	KEPT_IN_INITRAMFS,
};

enum event_kind {
	EVENT_UNPLUGGED,
	EVENT_PLUGGED,
	EVENT_OUTPUT_OFF,
	EVENT_OUTPUT_ON,
	EVENT_EDID_LOST,
	EVENT_EDID_BACK,
	EVENT_EDID_CHANGED,
	EVENT_LOCK_LOST,
	EVENT_LOCK_BACK,
	EVENT_SCRAMBLING_LOST,
	EVENT_RETRAINED,
	EVENT_ERRORS,
	EVENT_SCRAMBLING_OFF, /* where the mode may need none */
	EVENT_REGISTERS_LOST,
	EVENT_REGISTERS_BACK,
	EVENTS,
};

/* For files and reports. Ends with NULL. */
extern const char *const event_names[EVENTS + 1];

struct link_event {
	enum event_kind kind;
	uint32_t at_ms;
	uint32_t lanes; /* a bit for each that it concerns; for EVENT_RETRAINED, their number */
	uint32_t count; /* of errors; for EVENT_RETRAINED, the new rate in Mbit/s */
};

/* What changed while a connector was watched. */
struct watched {
	struct link_event events[WATCH_MAX_EVENTS];
	size_t count;
	uint32_t ms; /* how long; 0 if it was not watched */
	uint32_t dropped; /* events for which there was no room */
	bool counted_errors;
};

/* The lanes' error counts, read twice in a row, since a read may or may not clear them. */
struct error_counts {
	bool wanted;
	uint32_t valid; /* a bit for each lane */
	uint32_t first[LINK_MAX_LANES], second[LINK_MAX_LANES];
};

struct connector_evidence {
	struct connector connector;
	const struct driver_rules *rules; /* looked up by the driver's name */
	bool is_examined; /* its chip and its modes were examined */
	bool is_on; /* a picture goes to it */
	bool is_asleep; /* it is in use, and the desktop has put it to sleep */
	bool can_plug; /* as hotplug_can_plug(), for root */
	enum connector_force force, force_at_boot;
	enum connector_force meant_force; /* the force that ddctool last meant to leave */

	bool overridden; /* an override is in force */
	bool has_debug_edid;
	enum keeping stored;
	char stored_path[EVIDENCE_TEXT];
	/* The command that puts its file in the initramfs. A command is never saved. */
	char rebuild[EVIDENCE_COMMAND];

	struct evidence_of_chip chip;
	struct evidence_of_damage damage;
	struct evidence_of_backup backup;
	struct edid copy; /* the kernel's; size 0 if it has none */
	struct linux_view view; /* what this kernel makes of @copy; derived, not saved */
	struct driver_view driver;
	struct link_registers registers;
	struct link link; /* decoded from the registers */
	struct error_counts errors; /* only while it is watched, and not saved */
	struct watched watched;
};

/* An entry of drm.edid_firmware, and its file. */
struct entry_evidence {
	struct entry entry;
	char path[EVIDENCE_TEXT];
	char problem[EVIDENCE_TEXT]; /* why the kernel cannot use the file, or "" */
	bool on_command_line, missing_in_initramfs;
};

struct evidence {
	char kernel[16]; /* as 6.12 */
	bool is_root, needs_sudo, can_ask; /* of the user who will run the fixes */
	char soc[32]; /* as brcm,bcm2711, or "" */
	bool lacks_i2c_dev;
	bool has_parameter; /* the kernel has drm.edid_firmware */
	bool hides_paths; /* a name in an override's path was blanked when this was saved */
	char named[CONNECTOR_NAME_SIZE]; /* the connector that was asked about, or "" */
	char mode[EVIDENCE_TEXT]; /* the mode that was asked about, or "" */
	struct entry_evidence entries[PARAMETER_MAX];
	struct sound_pin pins[SOUND_MAX_PINS];
	struct connector_evidence *connectors;
	size_t entry_count, pin_count, count;
};

/* Allocates evidence with room for @count connectors, for the caller to free(). May be NULL. */
struct evidence *evidence_new(size_t count);

bool evidence_kernel_is_before(const struct evidence *all, const char *release);

/* Rebuilds the value of drm.edid_firmware from the entries. */
void evidence_parameter(const struct evidence *all, struct parameter *parameter);

/* The entry that names a file for this connector, or NULL. */
const struct entry_evidence *evidence_entry(const struct evidence *all,
					    const struct connector_evidence *evidence);

/* Fills in what is derived: the driver's row, the decoded link, and Linux's view of its copy. */
void evidence_view(const struct evidence *all, struct connector_evidence *evidence);

/* The features of the kernel's copy. False if there is none, or Linux takes none from it. */
bool evidence_read_traits(const struct connector_evidence *evidence, struct traits *traits);

/* Whether the kernel's copy is what it would make of the chip's bytes. */
bool evidence_agrees(const struct connector_evidence *evidence);

/* Whether it is a built-in panel, a virtual display or a server's console, which need no chip. */
bool evidence_is_built_in(const struct connector_evidence *evidence);

/* Whether the kernel's copy says that it is of a DisplayPort input. */
bool evidence_is_displayport_edid(const struct connector_evidence *evidence);

bool evidence_is_valid(const struct edid *edid);

/* Whether the driver has published only the blocks that byte 126 counts, of a sound EDID. */
bool evidence_copy_is_partial(const struct connector_evidence *evidence);

/* Whether the kernel's copy is sound, and is not NVIDIA's stand-in. */
bool evidence_has_good_copy(const struct connector_evidence *evidence);

/* Whether the chip gave a whole, valid EDID. */
bool evidence_has_good_read(const struct connector_evidence *evidence);
