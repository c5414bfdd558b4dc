#include "sim/timing.h"

#include "base/util.h"

void sim_timing_violate(struct sim_timing *t, const char *symbol)
{
	t->violations++;
	t->last_violation = symbol;
}

/* Checks a minimum time. Each figure is the strictest of the three EEPROM datasheets. */
static void require(struct sim_timing *t, const char *symbol, uint64_t since, uint64_t now,
		    uint64_t standard_ns, uint64_t fast_ns)
{
	if (since && now - since < (t->fast ? fast_ns : standard_ns))
		sim_timing_violate(t, symbol);
}

static void scl_edge(struct sim_timing *t, bool level, uint64_t now)
{
	t->scl_low = !level;
	if (level) {
		require(t, "tLOW", t->fell_at[PIN_SCL], now, 4700, 1300);
		require(t, "fSCL", t->rose_at[PIN_SCL], now, 10000, 2500);
		require(t, "tSU:DAT", max_u64(t->rose_at[PIN_SDA], t->fell_at[PIN_SDA]), now, 250,
			100);
	} else {
		require(t, "tHIGH", t->rose_at[PIN_SCL], now, 4000, 600);
		require(t, "tHD:STA", t->start_at, now, 4000, 600);
	}
}

static void sda_edge(struct sim_timing *t, bool level, uint64_t now)
{
	if (t->scl_low)
		return;
	require(t, level ? "tSU:STO" : "tSU:STA", t->rose_at[PIN_SCL], now, 4700, 600);
	if (level) {
		t->stop_at = now;
	} else {
		require(t, "tBUF", t->stop_at, now, 4700, 1300);
		t->start_at = now;
	}
}

static void vclk_edge(struct sim_timing *t, bool level, uint64_t now)
{
	if (level) {
		require(t, "tVLOW", t->fell_at[PIN_VCLK], now, 4700, 1300);
	} else {
		require(t, "tVHIGH", t->rose_at[PIN_VCLK], now, 4000, 600);
		require(t, "tSPVL", t->stop_at, now, 4000, 600);
	}
}

void sim_timing_edge(struct sim_timing *t, enum pin pin, bool level, uint64_t now)
{
	if (pin == PIN_SCL)
		scl_edge(t, level, now);
	else if (pin == PIN_SDA)
		sda_edge(t, level, now);
	else if (pin == PIN_VCLK)
		vclk_edge(t, level, now);
	(level ? t->rose_at : t->fell_at)[pin] = now;
}
