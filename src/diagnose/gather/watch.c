#include "diagnose/gather/watch.h"

#include "diagnose/changes.h"
#include "diagnose/gather/buses.h"
#include "transport/clock.h"

#include <stdlib.h>
#include <string.h>

/* A round takes about 30 ms, so the driver and ddcutil still have the bus most of the time. */
#define ROUND_NS (200 * MS)

/* Updates @e from the list @now. A hub's connector vanishes from it when the hub is unplugged. */
static void refresh(struct connector_evidence *e, const struct connector *now, size_t count)
{
	e->connector.connected = false;
	for (const struct connector *c = now; c < now + count; c++)
		if (!strcmp(c->full, e->connector.full))
			e->connector = *c;
	e->is_on = connector_is_on(&e->connector);
	e->copy.size = connector_edid(e->connector.full, e->copy.bytes, sizeof(e->copy.bytes)) /
		       EDID_BLOCK * EDID_BLOCK;
	e->chip = (struct evidence_of_chip){ .state = CHIP_UNSEEN };
	e->registers = (struct link_registers){ .is_passive = false };
	e->errors = (struct error_counts){ .wanted = true };
}

static void take_sample(const struct evidence *all, struct evidence *sample)
{
	size_t count;
	struct connector *now = connector_list(&count);

	for (size_t n = 0; n < all->count; n++) {
		if (all->connectors[n].is_examined)
			refresh(&sample->connectors[n], now, count);
		sample->connectors[n].is_examined =
			all->connectors[n].is_examined && sample->connectors[n].connector.connected;
	}
	free(now);
	buses_read(sample->connectors, sample->count);
	for (struct connector_evidence *e = sample->connectors;
	     e < sample->connectors + sample->count; e++) {
		if (!e->is_examined)
			continue;
		/* If the output went off during the read, the lost lock is no fault. */
		e->is_on = e->is_on && connector_is_on(&e->connector);
		evidence_view(all, e);
		/* Read the mode again: it may have changed to one that needs no scrambling. */
		if (e->link.has_scdc && (e->link.descrambles == NO || !e->link.has_slow_clock))
			driver_read(&e->connector, &e->driver);
	}
}

static void compare(struct connector_evidence *e, struct connector_evidence *before,
		    const struct connector_evidence *now, uint32_t at_ms,
		    const struct watcher *watcher)
{
	const size_t known = e->watched.count;

	changes_note(&e->watched, before, now, at_ms);
	for (size_t n = known; n < e->watched.count; n++)
		watcher->event(e, &e->watched.events[n]);
	changes_remember(before, now);
}

static void run(struct evidence *all, struct evidence *before, struct evidence *sample,
		const struct watcher *watcher)
{
	struct clock *clock = clock_host();
	const uint64_t start = clock_now(clock), end = start + watcher->seconds * SECOND;
	bool is_last = false;

	while (!is_last) {
		const uint64_t began = clock_now(clock);

		is_last = began >= end || watcher->interrupted();
		take_sample(all, sample);
		for (size_t n = 0; n < all->count; n++)
			if (all->connectors[n].is_examined)
				compare(&all->connectors[n], &before->connectors[n],
					&sample->connectors[n], (uint32_t)((began - start) / MS),
					watcher);
		watcher->progress(is_last ? 1 : (double)(began - start) / (double)(end - start));
		if (!is_last)
			clock->sleep_until(clock, began + ROUND_NS < end ? began + ROUND_NS : end);
	}
}

bool watch_run(struct evidence *all, const struct watcher *watcher)
{
	struct evidence *before = evidence_new(all->count), *sample = evidence_new(all->count);
	const bool has_room = before && sample;

	if (has_room) {
		memcpy(before->connectors, all->connectors, all->count * sizeof(*all->connectors));
		memcpy(sample->connectors, all->connectors, all->count * sizeof(*all->connectors));
		run(all, before, sample, watcher);
	}
	free(before);
	free(sample);
	return has_room;
}
