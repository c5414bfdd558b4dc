/* Seeded machines and monitors: each fault has a fix or a reason, and survives being saved. */
#include "diagnose/saved/saved.h"
#include "edit/engine.h"
#include "support/judging.h"
#include "unit.h"

#include <stdlib.h>

#define CASES 120
#define PICK(array) (array)[random_next(&seed) % COUNT_OF(array)]

static uint64_t seed;

static bool one_in(uint32_t n)
{
	return random_next(&seed) % n == 0;
}

static void make_monitor(struct edid *edid)
{
	static const char *const ports[] = { "hdmi", "dp", "dvi", "edp" };
	static const char *const modes[] = { "1366x768@60", "1920x1080@60", "2560x1440@144",
					     "3840x2160@60" };
	static const char *const extras[][2] = { { "hdr", "600" },
						 { "vrr", "48-120" },
						 { "audio", "5.1" },
						 { "set", "input.digital=false" },
						 { "set", "timing.stereo=four-way" },
						 { "name", "AB12345678" } };
	const char *const *extra = PICK(extras);
	struct operation operations[5];

	assert_status(operation_parse(&operations[0], "port", PICK(ports), &err), STATUS_OK);
	assert_status(operation_parse(&operations[1], "add-mode", PICK(modes), &err), STATUS_OK);
	assert_status(operation_parse(&operations[2], "serial", "305419896", &err), STATUS_OK);
	assert_status(operation_parse(&operations[3], "serial-text", "AB12345678", &err),
		      STATUS_OK);
	assert_status(operation_parse(&operations[4], extra[0], extra[1], &err), STATUS_OK);
	edid->size = 0;
	assert_status(edit_run(&(struct edit_job){ operations, 4, .grow = true, .year = 2026 },
			       edid, &err),
		      STATUS_OK);
	/* Not every port takes every extra. */
	edit_run(&(struct edit_job){ operations + 4, 1, .grow = true }, edid, &err);
}

static void make_registers(struct link_registers *r, enum register_space space)
{
	for (enum window window = 0; window < WINDOWS; window++) {
		r->known[window] =
			(window_places[window].space == SPACE_DPCD) == (space == SPACE_DPCD) &&
			!one_in(8);
		for (size_t n = 0; n < window_places[window].size; n++)
			r->bytes[window][n] =
				(uint8_t)(random_next(&seed) >> random_next(&seed) % 32);
	}
}

static void make_connector(const struct evidence *all, struct connector_evidence *e)
{
	static const char *const names[] = { "HDMI-A-1", "DP-1", "eDP-1", "VGA-1" };
	static const char *const drivers[] = { "amdgpu",  "i915", "nvidia", "nouveau",
					       "vc4-drm", "ast",  "" };
	static const uint32_t limits_khz[] = { 0, 140000, 340000, UINT32_MAX };
	const uint32_t max_khz = PICK(limits_khz);
	struct connector *c = &e->connector;

	snprintf(c->name, sizeof(c->name), "%s", PICK(names));
	snprintf(c->full, sizeof(c->full), "card0-%.16s", c->name);
	snprintf(c->driver_name, sizeof(c->driver_name), "%s", PICK(drivers));
	c->driver = graphics_driver_find(c->driver_name);
	c->port = connector_port(c->name);
	c->connected = !one_in(8);
	e->is_examined = e->driver.has_rates = true;
	e->can_plug = e->driver.has_vrr_property = !one_in(4);
	e->chip.state = one_in(4) ? random_next(&seed) % CHIP_READ : CHIP_READ;
	make_monitor(&e->chip.edid);
	if (c->connected && !one_in(8))
		edid_copy(&e->copy, &e->chip.edid);
	if (one_in(8)) {
		e->chip.edid.bytes[EDID_SERIAL]++;
		edid_block_seal(e->chip.edid.bytes);
	}
	e->is_on = !one_in(4);
	if (one_in(2))
		make_registers(&e->registers,
			       connector_is_displayport(c) ? SPACE_DPCD : SPACE_SCDC);
	evidence_view(all, e);
	for (const struct linux_mode *m = e->view.modes.all;
	     m < e->view.modes.all + e->view.modes.count; m++)
		if (m->mode.clock_khz <= max_khz)
			e->driver.modes[e->driver.count++] =
				(struct driver_mode){ m->mode.width, m->mode.height,
						      m->mode.clock_khz, 1000 * m->hz,
						      mode_is_interlaced(&m->mode) };
}

START_TEST(any_machine_is_judged_the_same_once_saved)
{
	static const char *const modes[] = {
		"", "", "1920x1080@75", "4k120", "1366x768", "vic:97"
	};
	static const char *const kernels[] = { "6.1", "6.12", "7.2" };

	seed = 1;
	for (int n = 0; n < CASES; n++) {
		struct evidence *all = evidence_new(1);

		ck_assert_ptr_nonnull(all);
		snprintf(all->kernel, sizeof(all->kernel), "%s", PICK(kernels));
		snprintf(all->mode, sizeof(all->mode), "%s", PICK(modes));
		all->has_parameter = !one_in(10);
		make_connector(all, all->connectors);

		const char *broken = judging_check(all);
		char *text = saved_write(all);

		ck_assert_msg(!broken, "case %d: %s", n, broken);
		ck_assert_msg(!strstr(text, "563412") && !strstr(text, "3132333435"),
			      "case %d has a serial", n);
		free(text);
		free(all);
	}
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, any_machine_is_judged_the_same_once_saved);
}
