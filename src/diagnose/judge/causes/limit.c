#include "diagnose/judge/causes/limit.h"

#include "diagnose/judge/driver_model.h"
#include "diagnose/judge/suspects.h"
#include "diagnose/judge/wording.h"
#include "diagnose/link_signal.h"

#include <stdarg.h>
#include <stdio.h>

#define MIN_USEFUL_HZ 24

/* clang-format off */
static const struct {
	enum limit_part part;
	const char *reason; /* or NULL where it has figures */
} rules[RULES] = {
	[RULE_INTERLACED] = { LIMIT_DRIVER, "This driver takes no interlaced mode." },
	[RULE_ODD_TIMING] = { LIMIT_DRIVER, "A Raspberry Pi 4 refuses a timing whose width, "
					    "front porch, sync pulse or total is an odd number of pixels." },
	[RULE_PANEL_SIZE] = { LIMIT_DRIVER, "A built-in panel takes only its own size; the desktop can scale to that." },
	[RULE_NO_420] = { LIMIT_DRIVER, "The monitor takes it only in 4:2:0, which this driver cannot send." },
	[RULE_ADAPTER_NO_420] = { LIMIT_ADAPTER, "The monitor takes it only in 4:2:0, which the converter does not carry." },
	[RULE_NO_HDMI_BLOCK] = { LIMIT_EDID, "The EDID has no HDMI block, so drivers hold it to 165 MHz, as DVI." },
	[RULE_EDID_LIMIT] = { .part = LIMIT_EDID },
	[RULE_ADAPTER_LIMIT] = { .part = LIMIT_ADAPTER },
	[RULE_LINK_LIMIT] = { .part = LIMIT_LINK },
	[RULE_TRAINED_LIMIT] = { .part = LIMIT_LINK },
	[RULE_DRIVER_LIMIT] = { .part = LIMIT_DRIVER },
	[RULE_PORT_LIMIT] = { .part = LIMIT_LINK },
};
/* clang-format on */

/* "the" for the only limit, and "a" for one of several. */
static const char *article(const struct fault *fault)
{
	return fault->limit.rules & (fault->limit.rules - 1) ? "a" : "the";
}

static void explain_edid(const struct linux_view *view, struct fault *fault)
{
	if (view->max_tmds_khz)
		fault_say(fault, " The monitor's HDMI input takes %u MHz",
			  view->max_tmds_khz / 1000);
	else if (fault->cause == CAUSE_MODE_MISSING)
		fault_say(fault,
			  " The monitor's HDMI input states no clock, so only %u MHz are safe",
			  HDMI_1_MAX_MHZ);
	else
		fault_say(fault, " The monitor's HDMI input takes %u MHz at most", TMDS_MAX_MHZ);
	if (view->frl_gbit_s)
		fault_say(fault, ", and %u Gbit/s%s on a fixed rate link", view->frl_gbit_s,
			  view->dsc ? " with DSC" : "");
	fault_say(fault, ", so the EDID itself is %s limit.", article(fault));
}

static void explain_lanes(const struct connector_evidence *e, struct fault *fault,
			  struct refusal refusal)
{
	const bool is_trained = refusal.rule == RULE_TRAINED_LIMIT;
	const struct lanes lanes = is_trained ? e->link.in_use : e->link.offered;
	char text[WORDING_SIZE];

	if (fault->limit.part)
		fault_say(fault, " The link is %s limit:", article(fault));
	else
		fault_say(fault, " The link is too slow at 8 bits:");
	fault_say(fault, " %s %s,", is_trained ? "it runs on" : "its far end takes",
		  wording_lanes(lanes, text));
	fault_say(fault, " which carry %.2f Gbit/s of data%s.",
		  (double)bandwidth_dp_kbit_s(lanes) / 1e6,
		  refusal.bits == BITS_DSC ? ", too little even with DSC" : "");
	if (is_trained)
		fault_say(fault, " %s, so %s allows no more.",
			  e->driver.link_failed ? "Training a faster one has failed" :
						  "The mode in use needs far less",
			  suspects_of_limit(e));
}

static void explain_rule(const struct connector_evidence *e, struct fault *fault,
			 struct refusal refusal)
{
	char text[WORDING_SIZE];

	if (rules[refusal.rule].reason)
		fault_say(fault, " %s", rules[refusal.rule].reason);
	else if (refusal.rule == RULE_EDID_LIMIT)
		explain_edid(&e->view, fault);
	else if (refusal.rule == RULE_ADAPTER_LIMIT)
		fault_say(fault, " The adapter is %s limit: the link goes through %s.",
			  article(fault), wording_adapter(&e->link.adapter, text));
	else if (refusal.rule == RULE_DRIVER_LIMIT)
		fault_say(fault, " The driver stops at %u MHz. %s", refusal.max_khz / 1000,
			  e->rules->hdmi_limit.reason);
	else if (refusal.rule == RULE_PORT_LIMIT)
		fault_say(fault, " No port of this kind carries more than %u MHz.",
			  refusal.max_khz / 1000);
	else
		explain_lanes(e, fault, refusal);
}

/* Whether every part beyond the card is seen to have room for the mode. */
static bool has_room_for(const struct connector_evidence *e, const struct linux_mode *m)
{
	const struct link *link = &e->link;
	const uint32_t khz = linux_link_khz(m);
	const bool adapter_has_room =
		!link->adapter.limit_is_assumed && khz <= clock_limits_adapter_khz(e);

	if (!link->has_dpcd)
		return adapter_has_room;
	if (!signal_can_be_judged(e) || link->locked != YES)
		return false;
	if (link->adapter.kind && !adapter_has_room)
		return false;
	return (link->adapter.makes_420 ? m->mode.clock_khz : khz) <=
	       bandwidth_dp_khz(link->in_use, BITS_PLAIN);
}

static void explain_unknown(const struct connector_evidence *e, struct fault *fault,
			    const struct linux_mode *m)
{
	const struct link *link = &e->link;
	char text[WORDING_SIZE];

	if (has_room_for(e, m)) {
		fault->limit.part = LIMIT_DRIVER;
		fault->limit.parts = 1U << LIMIT_DRIVER;
		fault_say(fault,
			  " The monitor and the %s have room for that, so the limit is the driver "
			  "or the graphics card.",
			  link->has_dpcd ? "link in use" : "adapter");
		return;
	}
	if (e->connector.port == PORT_MST) {
		fault_say(fault, " The monitors behind an MST hub share its link, so the limit may "
				 "be the driver, that link, the hub or the graphics card.");
		return;
	}
	if (link->has_dpcd && link->in_use.count) {
		fault_say(fault,
			  " The link runs on %s, but a driver trains it only as fast as the "
			  "present mode needs. So the "
			  "limit may be %s.",
			  wording_lanes(link->in_use, text), suspects_of_limit(e));
		return;
	}
	if (offered_is_hdmi_sink(e) && e->view.frl_gbit_s)
		fault_say(fault, " The EDID allows %u Gbit/s%s", e->view.frl_gbit_s,
			  e->view.dsc ? " with DSC" : "");
	else if (offered_is_hdmi_sink(e) && e->view.max_tmds_khz)
		fault_say(fault, " The EDID allows %u MHz", e->view.max_tmds_khz / 1000);
	else
		fault_say(fault, " The EDID states no limit for the link");
	fault_say(fault, ", so the limit may be %s.", suspects_of_limit(e));
	if (m->only_420)
		fault_say(fault, " The driver may also lack 4:2:0.");
}

static PRINTF(2, 3) void add_workaround(struct limit *limit, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(limit->would_fit[limit->workaround_count++], sizeof(limit->would_fit[0]), format,
		  args);
	va_end(args);
}

static bool reduced_fits(const struct mode *mode, uint32_t hz, uint32_t max_khz)
{
	struct mode reduced;

	return mode_calculate(&reduced, FORMULA_CVT_RB2, mode->width, mode->height, hz) &&
	       reduced.clock_khz <= max_khz;
}

static const char *name_bits(uint32_t bits)
{
	if (bits == BITS_DSC)
		return " and DSC";
	return bits == BITS_FEWER ? " and 6 bits per colour" : "";
}

/* Names the highest rate that is offered at that size, and any higher one of another timing. */
static void find_rates(const struct connector_evidence *e, struct limit *limit,
		       const struct linux_mode *m, struct refusal refusal)
{
	const struct mode *mode = &m->mode;
	struct range_limits range = { 0 };
	uint32_t hz = m->hz, offered_hz = 0;

	for (const struct driver_mode *d = e->driver.modes; d < e->driver.modes + e->driver.count;
	     d++)
		if (d->width == mode->width && d->height == mode->height && !d->interlaced)
			offered_hz = (uint32_t)max_u64(offered_hz, (d->millihertz + 500ULL) / 1000);
	if (e->copy.size)
		timing_range_limits(&e->copy, &range);

	const size_t min_hz = max_size(MIN_USEFUL_HZ, offered_hz + 1);

	while (hz >= min_hz && !reduced_fits(mode, hz, refusal.max_khz))
		hz--;
	if (hz >= min_hz && hz == m->hz && e->connector.port != PORT_PANEL)
		add_workaround(limit, "reduced blanking%s", name_bits(refusal.bits));
	else if (hz >= min_hz && e->connector.port != PORT_PANEL)
		add_workaround(
			limit, "%u Hz at most, with reduced blanking%s%s", hz,
			name_bits(refusal.bits),
			hz < range.min_refresh_hz ? ", but that is below the monitor's range" : "");
	if (offered_hz && offered_hz < m->hz)
		add_workaround(limit, "%u Hz, which the driver offers", offered_hz);
}

/*
 * Lists what would make the mode fit. Behind an adapter, neither 6 bits nor DSC helps, since TMDS
 * carries at least 8 bits, uncompressed.
 */
static void find_workarounds(const struct connector_evidence *e, struct limit *limit,
			     const struct linux_mode *m, struct refusal refusal)
{
	const struct link_adapter *adapter = &e->link.adapter;
	const uint64_t khz = m->mode.clock_khz, data = (uint64_t)refusal.max_khz * refusal.bits;
	const bool only_lanes = clock_limits_is_of_lanes(refusal) &&
				(!adapter->max_khz || khz <= clock_limits_adapter_khz(e));
	const bool lanes_carry_444 = khz <= bandwidth_dp_khz(e->link.offered, BITS_PLAIN);
	const bool can_switch_to_420 = !m->only_420 && offered_can_be_420(e, m) &&
				       (!adapter->makes_420 || lanes_carry_444);

	if (only_lanes && !adapter->kind && khz * BITS_FEWER <= data)
		add_workaround(limit, "6 bits per colour");
	if (can_switch_to_420 && offered_needed_khz(e, m) <= limit->available_khz)
		add_workaround(limit, "4:2:0");
	if (only_lanes && e->link.dsc_offered == YES && khz * BITS_DSC <= data)
		add_workaround(limit, "DSC");
	if (!mode_is_interlaced(&m->mode))
		find_rates(e, limit, m, refusal);
}

static bool fits_at_6_bits(const struct connector_evidence *e, const struct linux_mode *m,
			   struct refusal refusal)
{
	return refusal.rule == RULE_LINK_LIMIT && e->rules->drops_to_6_bits &&
	       !e->link.adapter.kind &&
	       m->mode.clock_khz <= bandwidth_dp_khz(e->link.offered, BITS_FEWER);
}

/* The clock of a mode that is within the limit, and is refused all the same; or 0. */
static uint32_t refused_below(const struct connector_evidence *e, struct refusal refusal)
{
	/* Drivers keep up to 3 % of a DisplayPort link for error correction. */
	const double share = clock_limits_is_of_lanes(refusal) ? 0.97 : 1;
	/* A card may refuse a mode for lack of 4:2:0, which tells nothing of its speed. */
	const uint32_t khz = driver_model_unexplained_khz(e, false);

	return e->driver.has_rates && khz <= share * refusal.max_khz ? khz : 0;
}

/* Lists @first, and after it the other limits that the mode exceeds. Returns how many there are. */
static size_t list_refusals(const struct connector_evidence *e, struct fault *fault,
			    const struct linux_mode *m, struct refusal first,
			    struct refusal all[CLOCK_LIMITS + 1])
{
	struct refusal broken[CLOCK_LIMITS];
	const size_t broken_count =
		clock_limits_find_broken(e, m, fault->cause == CAUSE_MODE_MISSING, broken);
	size_t count = 0;

	if (!first.rule)
		return 0;
	all[count++] = first;
	/* If the offered link is too slow, the link in use is too, so list only the former. */
	for (size_t n = 0; n < broken_count; n++)
		if (broken[n].rule != first.rule &&
		    !(broken[n].rule == RULE_TRAINED_LIMIT && first.rule == RULE_LINK_LIMIT))
			all[count++] = broken[n];
	for (size_t n = 0; n < count; n++) {
		fault->limit.rules |= 1U << all[n].rule;
		fault->limit.parts |= 1U << rules[all[n].rule].part;
	}
	return count;
}

void limit_explain(const struct connector_evidence *e, struct fault *fault,
		   const struct linux_mode *m, struct refusal refusal)
{
	const bool would_drop_bits =
		fault->cause != CAUSE_MODE_MISSING && fits_at_6_bits(e, m, refusal);
	const uint32_t slower_khz = refused_below(e, refusal);
	struct limit *limit = &fault->limit;
	struct refusal all[CLOCK_LIMITS + 1];

	*limit = (struct limit){ .part = rules[refusal.rule].part,
				 .needed_khz = linux_link_khz(m),
				 .available_khz = (uint32_t)((uint64_t)refusal.max_khz *
							     refusal.bits / BITS_PLAIN) };
	/* With a better card, the same link might carry the mode compressed. */
	if (would_drop_bits ||
	    (slower_khz && refusal.rule == RULE_LINK_LIMIT && e->link.dsc_offered == YES))
		limit->part = LIMIT_UNKNOWN;
	fault_say(fault,
		  " It needs a pixel clock of %.1f MHz, which is %.1f Gbit/s of data at 8 bits per "
		  "colour%s.",
		  m->mode.clock_khz / 1e3, m->mode.clock_khz * 24e-6,
		  offered_can_be_420(e, m) ? ", or half of that in 4:2:0" : "");

	const size_t count = list_refusals(e, fault, m, refusal, all);

	if (!count)
		explain_unknown(e, fault, m);
	for (size_t n = 0; n < count; n++)
		explain_rule(e, fault, all[n]);
	if (slower_khz) {
		fault_say(fault,
			  " But the driver also refuses a mode that needs only %.0f MHz, so %s is "
			  "slower still.",
			  slower_khz / 1e3, suspects_of_limit(e));
		limit->available_khz = refusal.max_khz = 0;
	} else if (would_drop_bits) {
		fault_say(fault,
			  " But this driver would offer the mode at 6 bits, so %s may be slower "
			  "still.",
			  suspects_of_limit(e));
	}
	if (limit->available_khz || slower_khz)
		find_workarounds(e, limit, m, refusal);
	for (size_t n = 0; n < limit->workaround_count; n++)
		fault_say(fault, "%s%s", n ? "; " : " What would fit: ", limit->would_fit[n]);
	if (limit->workaround_count)
		fault_say(fault, ".");
}
