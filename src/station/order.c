#include "station/order.h"

#include "base/text.h"
#include "core/protection.h"
#include "edid/blocks/identity.h"

#include <string.h>
#include <unistd.h>

#define FIRST_YEAR 2024
#define LAST_YEAR (1990 + 255) /* that an EDID can hold */
#define DAY_S ((time_t)24 * 60 * 60)

enum status order_check_clock(time_t now, struct error *err)
{
	struct tm tm;
	const int year = gmtime_r(&now, &tm)->tm_year + 1900;

	if (year >= FIRST_YEAR && year <= LAST_YEAR)
		return STATUS_OK;
	error_set_unchanged(err, STATUS_REFUSED,
			    "this machine's clock says %d, so dates and records would be wrong",
			    year);
	return error_hint(err, "set the clock, or start the station after time-sync.target");
}

struct newest {
	const char *station;
	time_t time;
};

static enum status find_newest(const struct ledger *ledger, void *context, struct error *err)
{
	struct newest *newest = context;

	return attempts_newest(ledger, newest->station, &newest->time, err);
}

enum status order_compare_clock(struct order *order, time_t now, struct error *err)
{
	struct newest newest = { order->station, 0 };
	char text[160];
	struct tm tm;

	if (ledger_persist(&order->ledger, find_newest, &newest, err))
		return err->status;
	if (newest.time - now <= DAY_S || !order->ledger.notice)
		return STATUS_OK;
	strftime(text, sizeof(text),
		 "warning: the clock is more than a day behind this station's newest record, of "
		 "%Y-%m-%d. Check it: units are stamped with its date",
		 gmtime_r(&newest.time, &tm));
	order->ledger.notice(text);
	return STATUS_OK;
}

enum status order_place_chip(const struct ledger *ledger, const struct order *order, size_t n,
			     const char *unit, struct issued *issued, bool *belongs,
			     struct error *err)
{
	const struct input *input = &order->inputs[n];
	struct issued named = { 0 }, again = { 0 };

	if (order->has_job &&
	    history_input_named(ledger, &issued->serial, input->name, &named, err))
		return err->status;
	if (!named.found) {
		*belongs = issued->input == n + 1;
		for (size_t other = 0; order->has_job && other < order->count; other++)
			*belongs &= other == n ||
				    strcmp(order->inputs[other].name, issued->input_name) != 0;
		*belongs |= !strcmp(issued->template_sha256, input->template_sha256);
		return STATUS_OK;
	}

	/*
	 * The same bytes may have been on several inputs. Prefer this input's row if its template
	 * is unchanged, and else the latest row.
	 */
	const bool is_current = !strcmp(named.template_sha256, issued->template_sha256);

	if (unit && issued->passed &&
	    history_recognise(ledger, unit, is_current ? named.input : 0, false, &again, err))
		return err->status;
	if (again.found)
		*issued = again;
	*belongs = issued->input == named.input;
	return STATUS_OK;
}

struct date order_date(const struct order *order)
{
	struct date date = stamp_today();

	if (order->week)
		date.week = *order->week;
	if (order->year)
		date.year = date.calendar_year = *order->year;
	return date;
}

enum status order_read_label(const struct order *order, const char *label, char scan[LABEL_SIZE],
			     struct error *err)
{
	regmatch_t found[2] = { { 0, (regoff_t)strlen(label) }, { -1, -1 } };

	if (strlen(label) == LABEL_SIZE - 1)
		return error_set_unchanged(err, STATUS_REFUSED, "the label is too long");
	if (order->label && regexec(order->label, label, COUNT_OF(found), found, 0))
		return error_set_unchanged(err, STATUS_REFUSED,
					   "the label '%.200s' does not match --label", label);

	const regmatch_t *serial = &found[found[1].rm_so >= 0];

	snprintf(scan, LABEL_SIZE, "%.*s", (int)(serial->rm_eo - serial->rm_so),
		 label + serial->rm_so);
	return scan[0] ? STATUS_OK :
			 error_set_unchanged(err, STATUS_REFUSED,
					     "--label finds an empty serial in '%.200s'", label);
}

bool order_scan_is_number(const char *scan, uint32_t *number)
{
	return scan && !scan[strspn(scan, "0123456789")] && text_to_u32(scan, UINT32_MAX, number);
}

static bool has_text(const struct input *input)
{
	return identity_find_text(&input->template, DESCRIPTOR_SERIAL).at;
}

/*
 * A template's own serial text must not go into every unit, so it is replaced even with no pattern.
 */
enum status order_text(const struct order *order, const char *scan, struct date date,
		       struct serial *serial, struct error *err)
{
	const char *pattern = order->pattern;

	if (scan && !order_scan_is_number(scan, &(uint32_t){ 0 }) &&
	    !(pattern && strstr(pattern, "{scan}")))
		pattern = "{scan}";
	for (size_t n = 0; n < order->count && !pattern; n++)
		if (has_text(&order->inputs[n]))
			pattern = scan ? "{scan}" : "{serial}";
	return pattern ? stamp_text(serial, pattern, scan, date, err) : STATUS_OK;
}

enum status order_stamp(const struct order *order, const struct input *input,
			const struct serial *serial, struct date date, struct edid *image,
			struct error *err)
{
	struct serial own = *serial;

	/*
	 * With several inputs and no pattern, only a template that has a serial text gets the
	 * number as its text.
	 */
	if (order->count > 1 && !order->pattern && !has_text(input) &&
	    order_scan_is_number(own.text, &(uint32_t){ 0 }))
		own.text[0] = '\0';
	edid_set(image, input->template.bytes, input->template.size);
	if (!stamp_image(image, &own, date, err))
		return STATUS_OK;
	if (err->status == STATUS_REFUSED && err->hint[0])
		error_hint(err, "make room in the template with 'ddctool edit': %s", err->hint);
	return err->status;
}

void order_name_station(struct order *order)
{
	gethostname(order->host, sizeof(order->host) - 1);
	if (!order->station)
		order->station = order->host;
}

void order_hash_templates(struct order *order)
{
	char all[ORDER_MAX_INPUTS * SHA256_HEX_SIZE], *end = all;

	for (struct input *input = order->inputs; input < order->inputs + order->count; input++) {
		sha256_hex(input->template.bytes, input->template.size, input->template_sha256);
		serial_product(input->template.bytes, input->product);
		end = stpcpy(end, input->template_sha256);
	}
	sha256_hex((const uint8_t *)all, (size_t)(end - all), order->revision.templates_sha256);
}

static enum status check_revision(const struct ledger *ledger, void *revision, struct error *err)
{
	return revisions_check(ledger, revision, false, err);
}

enum status order_check_revision(struct order *order, struct error *err)
{
	return ledger_persist(&order->ledger, check_revision, &order->revision, err);
}

static enum status check_replaced(const struct ledger *ledger, void *revision, struct error *err)
{
	return revisions_check_replaced(ledger, revision, err);
}

enum status order_check_replaced(struct order *order, struct error *err)
{
	return order->downgrade ?
		       STATUS_OK :
		       ledger_persist(&order->ledger, check_replaced, &order->revision, err);
}

enum status order_check(struct order *order, struct error *err)
{
	struct write_job job = { 0 };
	struct serial longest = { .numbered = true, .number = order->last };
	bool any_fuse = false;

	for (const struct input *input = order->inputs; input < order->inputs + order->count;
	     input++)
		any_fuse |= input->chip && input->chip->fuse;
	for (struct input *input = order->inputs; input < order->inputs + order->count; input++) {
		/* Where some inputs have a fuse, the policy is meant for those. */
		job.fuse = input->fuse = any_fuse && !(input->chip && input->chip->fuse) ?
						 FUSE_IF_CHANGED :
						 order->fuse;
		edid_set(&job.image, input->template.bytes, input->template.size);
		if (write_check(&job, input->chip, err) ||
		    order_text(order, order->scan ? "0" : NULL, order_date(order), &longest, err) ||
		    order_stamp(order, input, &longest, order_date(order), &job.image, err))
			return err->status;
	}
	return STATUS_OK;
}

bool order_inspects(const struct order *order, const struct input *input)
{
	return order->inspect_ddc1 && (order->count == 1 || !input->chip || input->chip->ddc1);
}

enum status order_check_lines(const struct order *order, const struct input *input,
			      const struct device *device, struct error *err)
{
	const struct pins *pins = device->pins;
	const bool can_stream =
		pins_has(pins, PIN_VCLK) && pins_has(pins, PIN_VCC) && pins_has(pins, PIN_SDA);

	if (order_inspects(order, input) && !can_stream)
		return error_set(err, STATUS_USAGE, "--ddc1 needs the lines sda, vclk and vcc");
	return protection_check_lines(device, err);
}
