#include "commands/station/templates.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/print/describe.h"
#include "core/read.h"
#include "station/open.h"

#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

struct preview {
	struct order *order;
	struct edid chips[ORDER_MAX_INPUTS], blank, scratch;
	bool has_unit; /* on some fixture, whose contents are in @chips */
	struct allotment allotment;
};

/* A ledger that the real run would create is no fault. It stays unopened. */
static enum status open_ledger(struct cli *cli, struct order *order, bool *is_new)
{
	struct ledger *ledger = &order->ledger;
	const char *where = ledger->place.where;
	const bool creates = ledger->place.creates, is_file = !ledger_is_url(where);
	char folder[PATH_MAX];

	ledger->place.writes = ledger->place.creates = false;
	*is_new = false;
	if (ledger_open(ledger, &cli->error)) {
		if (!creates || !ledger->is_absent)
			return cli->error.status;
		*is_new = true;
	}
	snprintf(folder, sizeof(folder), "%s", where);
	if (is_file && (access(dirname(folder), W_OK) || (!*is_new && access(where, W_OK))))
		return error_set(&cli->error, STATUS_NO_DEVICE,
				 "cannot write the ledger %.800s: %m", where);
	say(cli, "ledger: %s", *is_new ? "a new one would be created" : "ready");
	if (*is_new)
		return STATUS_OK;
	return order_check_revision(order, &cli->error) ? cli->error.status :
							  order_check_replaced(order, &cli->error);
}

/* A target that opens is sound even if no chip answers, since the fixture may be empty. */
static enum status preview_chip(struct cli *cli, const struct station *station, size_t n,
				struct edid *contents)
{
	const char *name = station->targets[n];
	struct gpio held = { 0 };
	struct target target;
	struct error reading;
	char line[160] = "no chip answers";

	if (target_open(&target, name, &station->options[n], &cli->error))
		return error_prefix(&cli->error, name);

	const struct order *order = &station->order;
	const enum status status = order_check_lines(order, &order->inputs[n % order->count],
						     &target.device, &reading) ?
					   reading.status :
					   read_edid(&target.device, contents, &reading);
	const enum status closed = target_switch_off(&target, &held, &cli->error);

	gpio_close(&held);
	if (status && status != STATUS_INVALID && status != STATUS_NO_DEVICE)
		cli->error = reading;
	else if (!closed)
		cli->error.status = STATUS_OK;
	if (cli->error.status)
		return error_prefix(&cli->error, name);
	if (status == STATUS_NO_DEVICE)
		contents->size = 0;
	else
		report_describe(contents, line, sizeof(line));

	const char *fixture = station->fixtures ? station->fixtures[n] : NULL,
		   *input = station->order.inputs[n % station->order.count].name;

	say(cli, "%s%sinput %s, %s: %s", text_or(fixture, ""), fixture ? ": " : "", input, name,
	    line);
	json_array_append_new(json_object_get(cli->report, "targets"),
			      json_pack("{s:o, s:o, s:o, s:b}", "target", report_text(name),
					"fixture", report_text(fixture), "input_name",
					report_text(input), "has_chip", contents->size > 0));
	return STATUS_OK;
}

static enum status preview_all(struct cli *cli, const struct station *station, struct preview *p)
{
	const size_t inputs = p->order->count;

	report_set(cli->report, "targets", json_array());
	for (size_t first = 0; first < station->count; first += inputs) {
		bool whole = true;

		for (size_t n = 0; n < inputs; n++) {
			struct edid *contents = p->has_unit ? &p->scratch : &p->chips[n];

			if (preview_chip(cli, station, first + n, contents))
				return cli->error.status;
			whole &= contents->size > 0;
		}
		p->has_unit |= whole;
	}
	return STATUS_OK;
}

static enum status allot(const struct ledger *ledger, void *context, struct error *err)
{
	struct preview *p = context;

	return allot_serial(ledger, p->order, &p->allotment, err);
}

static enum status find_serial(struct preview *p, bool is_new, struct error *err)
{
	struct order *order = p->order;
	struct allotment *a = &p->allotment;

	p->blank.size = EDID_BLOCK;
	memset(p->blank.bytes, 0xff, EDID_BLOCK);
	for (size_t n = 0; n < order->count; n++)
		a->old[n] = p->has_unit ? &p->chips[n] : &p->blank;
	if (!is_new)
		return ledger_persist(&order->ledger, allot, p, err);
	a->serial = (struct serial){ .numbered = true, .number = order->first };
	return order_text(order, NULL, a->date, &a->serial, err);
}

static void show_next(struct cli *cli, const struct preview *p)
{
	const struct allotment *a = &p->allotment;
	const struct revision *r = &p->order->revision;
	char buffer[12];
	const char *number = serial_number_text(&a->serial, buffer);

	if (r->product)
		say(cli, "product: %s%s%s", r->product, r->name ? ", revision " : "",
		    text_or(r->name, ""));
	if (p->order->scan)
		say(cli, "next unit: the serial of its label, week %u of %u", a->date.week,
		    a->date.year);
	else
		say(cli, "next unit: serial=%s text=%s, week %u of %u%s", text_or(number, ""),
		    a->serial.text, a->date.week, a->date.year,
		    a->kept ? " (it has that already)" : "");
	json_object_update_new(
		cli->report,
		json_pack("{s:b, s:o, s:o, s:o, s:o, s:i, s:i, s:b}", "dry_run", true,
			  "job_product", report_text(r->product), "revision", report_text(r->name),
			  "serial", number ? json_integer(a->serial.number) : json_null(),
			  "serial_text", report_text(a->serial.text), "week", (int)a->date.week,
			  "year", (int)a->date.year, "known", a->known));
	tell("dry run: nothing changed");
}

enum status preview_run(struct cli *cli, struct station *station)
{
	static struct preview p;
	struct order *order = p.order = &station->order;
	bool is_new;

	order->dry_run = true;
	p.allotment.date = order_date(order);
	terminal_catch_signals();

	const bool failed = open_ledger(cli, order, &is_new) || preview_all(cli, station, &p) ||
			    (!order->scan && find_serial(&p, is_new, &cli->error));

	ledger_close(&order->ledger);
	if (failed)
		return cli->error.status;
	show_next(cli, &p);
	return STATUS_OK;
}
