/* What the registers of a link say. A number is 0 where it is unknown. */
#pragma once

#include "link/registers.h"
#include "video/bandwidth.h"

#define LINK_MAX_LANES 4
#define LINK_MAX_ERRORS 0x7fff

enum answer {
	UNKNOWN,
	NO,
	YES,
};

enum adapter_kind {
	ADAPTER_NONE, /* or none that is known */
	ADAPTER_TYPE_1,
	ADAPTER_TYPE_2,
	ADAPTER_LSPCON,
	ADAPTER_TO_HDMI,
	ADAPTER_TO_DVI,
	ADAPTER_TO_VGA,
	ADAPTER_BRANCH, /* a hub, a dock or a converter to something else */
};

struct link_adapter {
	enum adapter_kind kind;
	char name[16]; /* the device's own bytes, or "" */
	uint32_t max_khz, max_bits, frl_gbit_s;
	bool limit_is_assumed; /* it states none, and @max_khz is what Linux takes */
	bool is_dual_mode_port; /* it converts only for a monitor without DisplayPort */
	bool is_dual_link; /* DVI, so @max_khz may be that of each link */
	enum answer carries_420;
	bool makes_420; /* from 4:4:4 only, so the DisplayPort link saves nothing */
};

struct link {
	bool has_dpcd, has_scdc;
	struct lanes in_use, offered;
	enum answer dsc_offered, dsc, mst, asleep;
	enum answer can_vary; /* DisplayPort: it can ignore the stated timing, as VRR needs */
	enum answer locked;
	uint32_t unlocked; /* a bit for each lane without lock; 0 if only alignment fails */
	bool self_refreshes; /* the link is switched off while the picture stands still */
	bool is_fixed_rate; /* HDMI's fixed rate link (FRL) */
	bool sees_clock; /* or, where the lanes carry the clock, some signal on one of them */
	bool has_slow_clock; /* a fortieth of the bit rate, as above 340 MHz */
	enum answer told_to_descramble, descrambles;
	struct link_adapter adapter;
};

void link_decode(const struct link_registers *registers, struct link *link);

/* Fills in the count of each lane in use that has a valid one. Returns a bit for each such lane. */
uint32_t link_errors(const struct link_registers *registers, const struct link *link,
		     uint32_t counts[LINK_MAX_LANES]);
