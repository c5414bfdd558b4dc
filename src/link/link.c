/* The bits are as in the kernel's drm_dp.h, drm_scdc.h and drm_dp_dual_mode_helper.h. */
#include "link/link.h"

#include "base/util.h"

#include <string.h>

#define RATE_STEP_MBIT_S 270
#define TMDS_STEP_KHZ 2500U
#define VGA_STEP_KHZ 8000U
#define TYPE_1_KHZ 165000
#define HDMI_1_4_KHZ 300000

/* The kinds of downstream port at 0x080. */
enum {
	PORT_KIND_DP,
	PORT_KIND_VGA,
	PORT_KIND_DVI,
	PORT_KIND_HDMI,
	PORT_KIND_DUAL_MODE = 5,
};

static enum answer answer(bool yes)
{
	return yes ? YES : NO;
}

static enum answer flag(const struct link_registers *r, enum window window, size_t n, uint8_t mask)
{
	return r->known[window] ? answer(r->bytes[window][n] & mask) : UNKNOWN;
}

static uint32_t rate_of(uint8_t code)
{
	switch (code) {
	case 1:
		return 10000;
	case 2:
		return 20000;
	case 4:
		return 13500;
	default:
		return code * RATE_STEP_MBIT_S;
	}
}

/* eDP's table counts in 200 kbit/s. */
static uint32_t table_rate(const struct link_registers *r, size_t index)
{
	return (registers_byte(r, DPCD_RATE_TABLE, 2 * index) |
		(uint32_t)registers_byte(r, DPCD_RATE_TABLE, 2 * index + 1) << 8) /
	       5;
}

static uint32_t fastest_rate(const struct link_registers *r, const uint8_t *caps)
{
	const uint8_t fast = caps[0x06] & 2 ? registers_byte(r, DPCD_FAST_RATES, 0) : 0;
	uint32_t fastest = 0;

	for (size_t n = 0; n < 8 && table_rate(r, n); n++)
		fastest = (uint32_t)max_size(fastest, table_rate(r, n));
	for (uint8_t bit = 1; bit <= 4; bit *= 2)
		if (fast & bit)
			fastest = (uint32_t)max_size(fastest, rate_of(bit));
	return fastest ? fastest : rate_of(caps[0x01]);
}

static struct lanes lanes_in_use(const struct link_registers *r)
{
	struct lanes lanes = { registers_byte(r, DPCD_SETTINGS, 1) & 0x1f,
			       rate_of(registers_byte(r, DPCD_SETTINGS, 0)) };

	if (!lanes.mbit_s && r->known[DPCD_RATE_INDEX])
		lanes.mbit_s = table_rate(r, r->bytes[DPCD_RATE_INDEX][0] & 7);
	return lanes.count && lanes.count <= LINK_MAX_LANES && lanes.mbit_s ? lanes :
									      (struct lanes){ 0 };
}

/* Each lane has clock recovery, equalisation and symbol lock. 128b/132b has no clock recovery. */
static void decode_locks(const struct link_registers *r, struct link *link)
{
	const uint8_t *status = registers_get(r, DPCD_LOCKS);
	const uint32_t needed = link->in_use.mbit_s >= DP_128B_MBIT_S ? 6 : 7;

	if (!status || !link->in_use.count || link->asleep == YES)
		return;
	for (uint32_t lane = 0; lane < link->in_use.count; lane++) {
		const uint32_t bits = (uint32_t)status[lane / 2] >> lane % 2 * 4 & 7;

		link->sees_clock |= bits != 0;
		if ((bits & needed) != needed)
			link->unlocked |= 1U << lane;
	}
	link->locked = answer(!link->unlocked && (status[2] & 1));
}

/* DPCD 1.0, and a branch that counts no ports, have only the rough kind at 0x005. */
static uint32_t port_kind(const uint8_t *caps, const uint8_t *port)
{
	static const uint32_t rough[] = { PORT_KIND_DP, PORT_KIND_VGA, PORT_KIND_DVI,
					  PORT_KIND_DP };

	if (caps[0] < 0x11)
		return rough[caps[0x05] >> 1 & 3];
	return port && (caps[0x07] & 0x0f) ? port[0] & 7U : PORT_KIND_DP;
}

static void decode_converter(const uint8_t *caps, const uint8_t *port, struct link_adapter *a)
{
	static const uint32_t depths[] = { 8, 10, 12, 16 };
	const bool is_hdmi = port_kind(caps, port) == PORT_KIND_HDMI;

	a->max_bits = 8;
	a->carries_420 = NO;
	if (!port || caps[0] < 0x11 || !(caps[0x05] & 0x10)) {
		a->limit_is_assumed = a->kind != ADAPTER_TO_VGA;
		if (a->limit_is_assumed)
			a->max_khz = a->kind == ADAPTER_TO_HDMI ? HDMI_1_4_KHZ : TYPE_1_KHZ;
		return;
	}
	a->max_khz = port[1] * (a->kind == ADAPTER_TO_VGA ? VGA_STEP_KHZ : TMDS_STEP_KHZ);
	a->max_bits = depths[port[2] & 3];
	a->is_dual_link = a->kind == ADAPTER_TO_DVI && (port[3] & 0x02);
	if (is_hdmi) {
		const struct lanes frl = bandwidth_frl_of_code(port[2] >> 2 & 7);

		a->frl_gbit_s = frl.count * frl.mbit_s / 1000;
		/* It passes 4:2:0 on, or makes it from 4:4:4. */
		a->carries_420 = answer(caps[0] >= 0x13 && (port[3] & 0x14));
		a->makes_420 = a->carries_420 == YES && !(port[3] & 0x04);
	}
}

static void decode_branch(const struct link_registers *r, const uint8_t *caps,
			  struct link_adapter *a)
{
	static const enum adapter_kind kinds[8] = { [PORT_KIND_VGA] = ADAPTER_TO_VGA,
						    [PORT_KIND_DVI] = ADAPTER_TO_DVI,
						    [PORT_KIND_HDMI] = ADAPTER_TO_HDMI,
						    [PORT_KIND_DUAL_MODE] = ADAPTER_TO_HDMI };
	const uint8_t *port = registers_get(r, DPCD_PORT);

	if (r->known[DPCD_BRANCH])
		memcpy(a->name, r->bytes[DPCD_BRANCH] + 3, 6);
	a->kind = kinds[port_kind(caps, port)];
	a->is_dual_mode_port = port_kind(caps, port) == PORT_KIND_DUAL_MODE;
	if (a->kind)
		decode_converter(caps, port, a);
	else
		a->kind = ADAPTER_BRANCH;
}

static void decode_dpcd(const struct link_registers *r, const uint8_t *caps, struct link *link)
{
	const uint8_t power = registers_byte(r, DPCD_POWER, 0) & 7;

	link->has_dpcd = true;
	link->offered = (struct lanes){ caps[0x02] & 0x1f, fastest_rate(r, caps) };
	link->in_use = lanes_in_use(r);
	link->can_vary = answer(caps[0x07] & 0x40);
	link->mst = flag(r, DPCD_MST, 0, 1);
	link->dsc_offered = flag(r, DPCD_DSC, 0, 1);
	link->dsc = flag(r, DPCD_DSC_ON, 0, 1);
	link->asleep = r->known[DPCD_POWER] ? answer(power == 2 || power == 5) : UNKNOWN;
	link->self_refreshes =
		(registers_byte(r, DPCD_SELF_REFRESH, 0) | registers_byte(r, DPCD_PANEL_REPLAY, 0) |
		 registers_byte(r, DPCD_AMD_REPLAY, 0)) &
		1;
	decode_locks(r, link);
	if (caps[0x05] & 1)
		decode_branch(r, caps, &link->adapter);
}

static void decode_scdc(const struct link_registers *r, struct link *link)
{
	const uint8_t *scrambling = r->bytes[SCDC_SCRAMBLING], locks = r->bytes[SCDC_LOCKS][0];

	/* An adapter that hides a NACK reads as FF, and so does a blank EEPROM. */
	if ((scrambling[0] & scrambling[1] & locks) == 0xff)
		return;
	link->has_scdc = true;
	link->in_use = bandwidth_frl_of_code(registers_byte(r, SCDC_FIXED_RATE, 0) & 0x0f);
	link->is_fixed_rate = link->in_use.count;
	if (!link->is_fixed_rate)
		link->in_use.count = 3;
	link->told_to_descramble = answer(scrambling[0] & 1);
	link->descrambles = answer(scrambling[1] & 1);
	link->has_slow_clock = scrambling[0] & 2;
	link->sees_clock = locks & (link->is_fixed_rate ? 0x1e : 1);
	link->unlocked = ~(uint32_t)locks >> 1 & ((1U << link->in_use.count) - 1);
	link->locked = answer(!link->unlocked);
}

/* Unlike the kernel, this counts a device as an adapter only if it identifies itself as one. */
static void decode_dual_mode(const uint8_t *bytes, struct link_adapter *a)
{
	static const char id[] = "DP-HDMI ADAPTOR\x04";
	const bool has_id = !memcmp(bytes, id, strlen(id));
	const uint8_t type = bytes[0x10], limit = bytes[0x1d];

	if (!has_id && type != 0xa0)
		return;
	*a = (struct link_adapter){ .kind = ADAPTER_TYPE_1,
				    .max_khz = TYPE_1_KHZ,
				    .carries_420 = YES };
	if (has_id)
		memcpy(a->name, id, strlen(id) - 1);
	if (type != 0xa0 && type != 0xa8)
		return;
	a->kind = type == 0xa0 ? ADAPTER_TYPE_2 : ADAPTER_LSPCON;
	a->limit_is_assumed = !limit || limit == 0xff;
	if (!a->limit_is_assumed)
		a->max_khz = limit * TMDS_STEP_KHZ;
}

void link_decode(const struct link_registers *r, struct link *link)
{
	const uint8_t *caps = registers_caps(r);

	*link = (struct link){ 0 };
	if (caps)
		decode_dpcd(r, caps, link);
	else if (r->known[SCDC_SCRAMBLING] && r->known[SCDC_LOCKS])
		decode_scdc(r, link);
	if (!caps && r->known[DUAL_MODE])
		decode_dual_mode(r->bytes[DUAL_MODE], &link->adapter);
}

/* SCDC has a checksum after three counts, and the fourth lane's count after that. */
static bool scdc_sums(const uint8_t *bytes, uint32_t lanes)
{
	uint8_t sum = 0;

	for (size_t n = 0; n < 7; n++)
		sum += bytes[n];
	return !sum || (lanes == LINK_MAX_LANES && !(uint8_t)(sum + bytes[7] + bytes[8]));
}

uint32_t link_errors(const struct link_registers *r, const struct link *link,
		     uint32_t counts[LINK_MAX_LANES])
{
	const uint8_t *bytes = registers_get(r, link->has_dpcd ? DPCD_ERRORS : SCDC_ERRORS);
	uint32_t valid = 0;

	if (!bytes || (!link->has_dpcd && !scdc_sums(bytes, link->in_use.count)))
		return 0;
	for (size_t lane = 0; lane < link->in_use.count; lane++) {
		const uint8_t *count = bytes + 2 * lane + (!link->has_dpcd && lane == 3);

		counts[lane] = count[0] | (count[1] & 0x7fU) << 8;
		valid |= (uint32_t)(count[1] >> 7) << lane;
	}
	return valid;
}
