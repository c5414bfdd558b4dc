#include "edit/create.h"

#include "edid/blocks/hdmi.h"
#include "edid/blocks/traits.h"
#include "edid/fields/build.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"
#include "edid/linux/modes.h"
#include "edit/hdmi_link.h"
#include "edit/identity.h"
#include "edit/limits.h"
#include "edit/modes.h"

#include <stdio.h>

/* Below this many pixels, the screen size at 96 pixels per inch fits the base block's cm fields. */
#define WIDEST_PIXELS 9600

/* The same lines at the same rate with fewer pixels, which a CRT cannot tell apart. */
static struct mode narrowed(struct mode m)
{
	m.width /= 2;
	m.clock_khz /= 2;
	m.h_front /= 2;
	m.h_sync /= 2;
	m.h_back /= 2;
	return m;
}

/*
 * The base block needs a timing that a descriptor can hold. Returns @first if it fits, else a
 * slower or narrower version of it, and as a last resort 1080p or 640x480.
 */
static struct request stand_in(const struct request *first, bool analog)
{
	static const uint32_t rates[] = { 60, 30 };
	const struct mode mode =
		descriptor_fit_porch(analog && first->full.width ? &first->full : &first->mode);
	uint8_t d[DESCRIPTOR_SIZE];

	if (!first->only_420 && descriptor_put_mode(d, &mode))
		return *first;
	/* A stand-in must not have a higher line rate than a slow CRT's own mode. */
	for (struct mode m = narrowed(mode); m.h_sync && !edit_reaches_vga(&mode); m = narrowed(m))
		if (descriptor_put_mode(d, &m))
			return (struct request){ m, .exact = true };
	for (size_t i = 0; i < COUNT_OF(rates); i++) {
		struct request r;
		char name[32];

		/*
		 * For a 4:2:0 mode, the stand-in must fit the same link in RGB: half the rate at
		 * most.
		 */
		if (first->only_420 && 2 * rates[i] > linux_hz(&first->mode))
			continue;
		snprintf(name, sizeof(name), "%ux%u@%u%s", mode.width, mode.height, rates[i],
			 first->vic || analog ? "" : ",rb");
		if (request_parse(&r, name, false, &(struct error){ 0 }))
			continue;
		r.exact = true;
		r.by_formula = false;
		if (descriptor_put_mode(d, analog && r.full.width ? &r.full : &r.mode))
			return r;
	}
	return (struct request){ *mode_of_vic(first->only_420 && mode.height <= 1080 ? 1 : 16),
				 .exact = true };
}

struct plan create_plan(const struct operation *operations, size_t count)
{
	struct plan plan = { .port = PORT_OTHER };

	for (size_t n = 0; n < count; n++) {
		const struct intent intent = operation_intent(&operations[n]);

		if (operations[n].type->sets_port)
			plan.port = operations[n].port;
		plan.has_cta |= intent.needs_cta;
		plan.has_hdmi |= intent.needs_hdmi || intent.needs_deep_colour;
		plan.has_vrr |= intent.needs_vrr;
		plan.prefers |= intent.prefers;
		if (!intent.adds)
			continue;
		plan.has_420 |= intent.adds->only_420;
		plan.first = plan.first ? plan.first : intent.adds;
		plan.fastest_khz =
			(uint32_t)max_size(plan.fastest_khz, intent.adds->mode.clock_khz);
	}
	return plan;
}

static void begin_base(struct edid *edid, enum port port, bool is_1_3)
{
	struct item base = named_block(edid, 0);
	struct built empty;

	edid->size = EDID_BLOCK;
	build_defaults(&family_base, &layout_base, &(struct layout_context){ .edid = edid },
		       &empty);
	edid_set(edid, empty.bytes, EDID_BLOCK);
	named_set(edid, &base, "revision", is_1_3 ? 3 : 4);
	/*
	 * Each of these fields exists only for some EDID versions and inputs; otherwise it is
	 * skipped.
	 */
	named_set(edid, &base, "bits_per_colour", 8);
	named_set_words(edid, &base, "colour_type", "rgb");
	port_describe(edid, port);
	named_set(edid, &base, "srgb_default", 1);
	named_set(edid, &base, "preferred_is_native", 1);
}

static bool is_for_hdmi(const struct plan *plan)
{
	if (plan->port != PORT_OTHER)
		return plan->port == PORT_HDMI;
	if (plan->has_cta || plan->has_hdmi || plan->has_vrr)
		return true;
	/* On HDMI, i915 limits a monitor without an HDMI vendor block to DVI's clock. */
	return plan->fastest_khz > 1000 * DVI_MAX_MHZ;
}

enum status create_begin(struct editor *editor, const struct plan *plan, uint32_t year)
{
	if (!plan->first) {
		error_set(editor->err, STATUS_USAGE, "create needs a mode");
		return error_hint(editor->err, "pass --add-mode, as --add-mode 1024x600@60");
	}

	const enum port port = plan->port;
	const struct request *first = plan->first, base_mode = stand_in(first, port == PORT_VGA);
	const struct identity_edit identity = {
		.product = &(uint32_t){ 1 }, .year = &year, .maker = "DDC", .name = "Display"
	};
	const uint32_t scale =
		max_size(first->mode.width, first->mode.height) < WIDEST_PIXELS ? 960 : 7680;
	const bool hdmi = is_for_hdmi(plan);

	if (first->own)
		return error_set(editor->err, STATUS_USAGE,
				 "a new EDID has no timing yet for ,own to take the blanking from");
	if (!port_has_extras(port) && plan->has_420)
		return error_set(editor->err, STATUS_USAGE, "that port has no YCbCr 4:2:0");
	if (!port_has_extras(port) && plan->has_vrr)
		return error_set(editor->err, STATUS_USAGE, "that port has no variable refresh");
	editor->grow = editor->is_new = true;
	editor->all_vics = hdmi || ((port == PORT_DP || port == PORT_PANEL) && plan->has_cta);
	/* HDMI asks for EDID 1.3, and variable refresh on DisplayPort for 1.4. */
	begin_base(&editor->edid, port, hdmi && (port == PORT_HDMI || !plan->has_vrr));
	if (edit_prefer_mode(editor, &base_mode))
		return editor->err->status;
	limits_set_size(editor, (struct screen_size){
					(uint32_t)max_size(first->mode.width * 254 / scale, 10),
					(uint32_t)max_size(first->mode.height * 254 / scale, 10) });
	if (limits_add_range(editor) || edit_identity(editor, &identity))
		return editor->err->status;
	if (hdmi && hdmi_link_add_block(editor))
		return editor->err->status;
	edit_add_vga(editor);
	/*
	 * A mode that no descriptor can hold needs a DisplayID block to be preferred. If there is a
	 * CTA block and the mode has a VIC, listing it by that VIC saves the extra block.
	 */
	return first->only_420 || (editor->all_vics && first->vic) ?
		       edit_add_mode(editor, first) :
		       edit_prefer_mode(editor, first);
}

enum status create_finish(struct editor *editor, const struct plan *plan)
{
	struct linux_modes modes;
	struct edid sealed;
	struct traits traits;
	char name[40];

	edit_add_vga(editor);

	const uint32_t khz = timing_fastest_khz(&editor->edid);

	traits_read(&editor->edid, &traits);
	editor_close(editor, &sealed);
	linux_modes_read(&sealed, LINUX_6_12, &modes);
	mode_describe(&modes.all[0].mode, name, sizeof(name));
	if (!plan->prefers && plan->first->only_420)
		editor_note(editor,
			    "Linux starts with %s: a mode for 4:2:0 alone cannot be preferred",
			    name);
	else if (!plan->prefers && linux_find(&modes, &plan->first->mode) > modes.all)
		editor_note(editor,
			    "Linux starts with %s; --prefer makes another mode the first, at the "
			    "cost of a DisplayID block",
			    name);
	if (plan->port == PORT_DVI && khz > 1000 * DVI_MAX_MHZ)
		editor_note(editor, "above %u MHz, DVI needs a dual link, which ends at %u MHz",
			    DVI_MAX_MHZ, DUAL_DVI_MAX_MHZ);
	return item_first(&editor->edid, CTA_HDMI).at ? hdmi_link_state(editor, khz, traits.depth) :
							STATUS_OK;
}
