#include "transport/trace.h"

#include "base/file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_WORD "$timescale"
#define TICK_NS 10
#define IDLE_NS (10 * US) /* decoders need to see the bus at rest, before and after */

static uint64_t tick_now(const struct trace *t)
{
	return (clock_now(t->clock) - t->began + IDLE_NS) / TICK_NS;
}

/* No two changes share a tick, so their order shows. */
static void record(struct trace *t, enum pin pin, int level, uint64_t tick)
{
	if (level < 0 || level == t->level[pin])
		return;
	t->level[pin] = level;
	t->tick = max_u64(t->tick + 1, tick);
	fprintf(t->text, "#%" PRIu64 "\n%d%c\n", t->tick, level, 'a' + pin);
}

/*
 * A chip's change of a line is seen only at the next sample, so it is drawn halfway since the last
 * event.
 */
static void catch_up(struct trace *t)
{
	const enum pin data[] = { PIN_SDA, PIN_SDATA };

	for (size_t i = 0; i < COUNT_OF(data); i++)
		if (pins_has(t->inner, data[i]))
			record(t, data[i], t->inner->get(t->inner, data[i]),
			       (t->tick + tick_now(t)) / 2);
}

static int set_pin(struct pins *pins, enum pin pin, enum drive drive)
{
	struct trace *t = (struct trace *)pins;

	catch_up(t);

	const int ret = t->inner->set(t->inner, pin, drive);
	const uint64_t tick = tick_now(t);

	record(t, pin, drive == DRIVE_RELEASE ? t->inner->get(t->inner, pin) : drive == DRIVE_HIGH,
	       tick);
	return ret;
}

static int get_pin(struct pins *pins, enum pin pin)
{
	struct trace *t = (struct trace *)pins;

	catch_up(t);

	const int level = t->inner->get(t->inner, pin);

	record(t, pin, level, tick_now(t));
	return level;
}

static int bias_pin(struct pins *pins, enum pin pin, bool pulls_up)
{
	struct pins *inner = ((struct trace *)pins)->inner;

	return inner->bias(inner, pin, pulls_up);
}

static enum status save(const struct trace *t, struct error *err)
{
	if (file_holds_other_data(t->path, FIRST_WORD))
		return error_set(err, STATUS_FAILED,
				 "cannot write the trace %s: it holds something other than a trace",
				 t->path);

	const int ret = file_replace(t->path, t->data, t->size);

	if (!ret)
		return STATUS_OK;
	return error_set(err, STATUS_FAILED, "cannot write the trace %s: %s", t->path,
			 strerror(-ret));
}

enum status trace_open(struct trace *t, const char *path, struct pins *inner, struct clock *clock,
		       struct error *err)
{
	*t = (struct trace){ .pins = { inner->wired, set_pin, get_pin, bias_pin },
			     .inner = inner,
			     .clock = clock,
			     .path = path };
	/* Find out now whether the file can be written, not after the chip has been. */
	if (save(t, err))
		return err->status;
	t->text = open_memstream(&t->data, &t->size);
	if (!t->text)
		return error_no_memory(err);
	fprintf(t->text, FIRST_WORD " %d ns $end\n$scope module ddctool $end\n", TICK_NS);
	for (enum pin pin = 0; pin < PIN_COUNT; pin++)
		if (pins_has(inner, pin))
			fprintf(t->text, "$var wire 1 %c %s $end\n", 'a' + pin, pin_name(pin));
	fputs("$upscope $end\n$enddefinitions $end\n#0\n", t->text);
	for (enum pin pin = 0; pin < PIN_COUNT; pin++) {
		if (pins_has(inner, pin)) {
			t->level[pin] = inner->get(inner, pin) != 0;
			fprintf(t->text, "%d%c\n", t->level[pin], 'a' + pin);
		}
	}
	t->began = clock_now(clock);
	return STATUS_OK;
}

enum status trace_close(struct trace *t, struct error *err)
{
	catch_up(t);
	fprintf(t->text, "#%" PRIu64 "\n",
		max_u64(t->tick, tick_now(t)) + (uint64_t)IDLE_NS / TICK_NS);

	const enum status status = fclose(t->text) ? error_no_memory(err) : save(t, err);

	free(t->data);
	return status;
}
