#include "station/unit.h"

#include "base/text.h"
#include "core/ddc1.h"
#include "edid/identity.h"
#include "edit/identity.h"

#include <string.h>

static struct date date_of(const struct order *order)
{
	const struct date today = stamp_today();

	return (struct date){ order->week ? *order->week : today.week,
			      order->year ? *order->year : today.year };
}

static bool scan_is_number(const char *scan, uint32_t *number)
{
	return scan && !scan[strspn(scan, "0123456789")] && text_to_u32(scan, UINT32_MAX, number);
}

/* The template's own serial text must not go into every unit, so it is replaced even with no
 * pattern. */
static enum status make_text(const struct order *order, const char *scan, struct date date,
			     struct serial *serial, struct error *err)
{
	const char *pattern = order->pattern;

	if (scan && !scan_is_number(scan, &(uint32_t){ 0 }) &&
	    !(pattern && strstr(pattern, "{scan}")))
		pattern = "{scan}";
	if (!pattern && identity_find_text(&order->template, DESCRIPTOR_SERIAL).at)
		pattern = scan ? "{scan}" : "{serial}";
	return pattern ? stamp_text(serial, pattern, scan, date, err) : STATUS_OK;
}

enum status order_check(struct order *order, const struct chip *chip, struct error *err)
{
	static struct write_job job;
	struct serial longest = { .numbered = true, .number = order->last };
	const char *pattern = order->pattern;

	if (pattern && !strstr(pattern, "{serial") && !strstr(pattern, "{scan}"))
		return error_set(
			err, STATUS_USAGE,
			"the pattern '%s' has no {serial}, so every unit would get the same text",
			pattern);
	job.fuse = order->fuse;
	edid_set(&job.image, order->template.bytes, order->template.size);
	sha256_hex(job.image.bytes, job.image.size, order->template_sha256);
	if (write_check(&job, chip, err) ||
	    make_text(order, order->scan ? "0" : NULL, date_of(order), &longest, err))
		return err->status;
	return stamp_image(&job.image, &longest, date_of(order), err);
}

/* A known unit keeps its date with its serial. Its label must agree with it. */
static enum status keep_serial(struct unit *unit, struct date *date, struct error *err)
{
	const struct serial *serial = &unit->attempt.serial;
	struct serial scanned = *serial;
	struct identity identity;

	identity_read(&unit->job.old, &identity);
	*date = (struct date){ identity.week, identity.year };
	if (!unit->scan)
		return STATUS_OK;
	if (scan_is_number(unit->scan, &scanned.number) ?
		    serial->numbered && scanned.number == serial->number :
		    !make_text(unit->order, unit->scan, *date, &scanned, err) &&
			    !strcmp(scanned.text, serial->text))
		return STATUS_OK;
	error_set(err, STATUS_REFUSED,
		  "the unit has passed with another serial than '%s'; nothing changed", unit->scan);
	return error_hint(err, "--new-serial gives it the scanned one");
}

static enum status take_serial(struct unit *unit, const struct ledger *ledger, struct date date,
			       const char *old_hash, struct error *err)
{
	const struct order *order = unit->order;
	struct serial *serial = &unit->attempt.serial;

	serial->numbered = scan_is_number(unit->scan, &serial->number);
	if (serial->numbered && order->has_range &&
	    (serial->number < order->first || serial->number > order->last))
		return error_set(err, STATUS_REFUSED,
				 "the scanned serial %s is outside %u-%u; nothing changed",
				 unit->scan, order->first, order->last);
	if (!serial->numbered && order->has_range) {
		serial->numbered = true;
		unit->halts = serials_next(ledger, order->first, order->last, &serial->number, err);
		if (unit->halts)
			return err->status;
	}
	if (make_text(order, unit->scan, date, serial, err))
		return error_set(err, STATUS_REFUSED, "%s; nothing changed", err->cause);

	const enum status status = serials_claim(ledger, serial, old_hash, unit->scan, err);

	/* The range would offer the same number again. */
	unit->halts = status && !unit->scan;
	return status;
}

static enum status reserve(const struct ledger *ledger, void *context, struct error *err)
{
	struct unit *unit = context;
	struct attempt *attempt = &unit->attempt;
	struct date date = date_of(unit->order);
	char old_hash[SHA256_HEX_SIZE];

	stamp_unit_hash(&unit->job.old, old_hash);
	if (!unit->order->new_serial &&
	    serials_recognise(ledger, old_hash, &attempt->serial, &unit->known, err))
		return err->status;
	if (unit->known ? keep_serial(unit, &date, err) :
			  take_serial(unit, ledger, date, old_hash, err))
		return err->status;
	if (stamp_image(&unit->job.image, &attempt->serial, date, err))
		return err->status;
	stamp_unit_hash(&unit->job.image, attempt->unit_sha256);
	return attempts_begin(ledger, attempt, err);
}

static enum status transact(struct unit *unit,
			    enum status (*work)(const struct ledger *, void *, struct error *),
			    struct error *err)
{
	pthread_mutex_lock(&unit->order->ledger_lock);

	const enum status status = ledger_transact(&unit->order->ledger, work, unit, err);

	pthread_mutex_unlock(&unit->order->ledger_lock);
	unit->halts |= status == STATUS_NO_DEVICE;
	return status;
}

static enum status prepare(struct write_job *job, struct error *err)
{
	struct unit *unit = job->context;
	const enum status status = transact(unit, reserve, err);

	if (status) {
		unit->attempt.id = 0;
		unit->attempt.serial = (struct serial){ 0 };
		unit->attempt.unit_sha256[0] = '\0';
	}
	return status;
}

static enum status back_up(struct write_job *job, struct error *err)
{
	struct unit *unit = job->context;

	if (backup_save(&unit->backup, NULL, job, unit->target, unit->options, err))
		return err->status;
	if (unit->backup.path[0] && unit->order->backed_up)
		unit->order->backed_up(&unit->backup);
	return STATUS_OK;
}

static enum status inspect_ddc1(struct unit *unit, struct device *device, struct error *err)
{
	struct device slow = *device;
	struct edid streamed;

	/* --speed is for I2C here, and a signal waits until the unit is done. */
	slow.speed_hz = 0;
	slow.committed = true;
	ddc1_read(&slow, &streamed, err);
	if (streamed.size && !memcmp(streamed.bytes, unit->job.want.bytes, EDID_BLOCK))
		return STATUS_OK;
	return error_set(err, STATUS_DIFFERENT, "written and verified over I2C, but over DDC1: %s",
			 streamed.size ? "the bytes differ" : err->cause);
}

static enum status write_unit(struct unit *unit, struct device *device, struct error *err)
{
	const struct order *order = unit->order;
	struct write_job *job = &unit->job;

	if (order->inspect_ddc1 &&
	    !(pins_has(device->pins, PIN_VCLK) && pins_has(device->pins, PIN_VCC) &&
	      pins_has(device->pins, PIN_SDA)))
		return error_set(err, STATUS_USAGE, "--ddc1 needs the lines sda, vclk and vcc");
	job->device = device;
	job->force = unit->options->force;
	job->fuse = order->fuse;
	job->prepare = prepare;
	job->back_up = back_up;
	job->context = unit;
	edid_set(&job->image, order->template.bytes, order->template.size);

	const enum status status = write_run(job, err);

	backup_settle(&unit->backup, job, status, err);
	if (status)
		return status;
	return order->inspect_ddc1 ? inspect_ddc1(unit, device, err) : STATUS_OK;
}

static uint64_t begin(struct unit *unit)
{
	const struct chip *chip = unit->options->chip;

	unit->attempt = (struct attempt){ .began = time(NULL),
					  .station = unit->order->station,
					  .target = unit->target,
					  .chip = chip ? chip->name : NULL,
					  .template_sha256 = unit->order->template_sha256,
					  .before = &unit->job.old,
					  .after = &unit->job.after };
	unit->known = unit->halts = false;
	unit->backup.path[0] = unit->backup.restore[0] = '\0';
	unit->job.old.size = unit->job.after.size = unit->job.writes = 0;
	unit->job.touched_fuse = false;
	return clock_now(clock_host());
}

static enum status record(const struct ledger *ledger, void *context, struct error *err)
{
	return attempts_finish(ledger, &((struct unit *)context)->attempt, err);
}

static void finish(struct unit *unit, enum status status, uint64_t began)
{
	struct attempt *attempt = &unit->attempt;
	struct error err;

	attempt->status = status;
	attempt->result = status ? RESULT_FAIL : unit->known ? RESULT_KNOWN : RESULT_PASS;
	attempt->message = status ? unit->error.cause : "";
	attempt->duration_ms = (clock_now(clock_host()) - began) / MS;
	/* A unit has passed only once the ledger says so. */
	if (transact(unit, record, &err) && !status) {
		attempt->result = RESULT_FAIL;
		attempt->status = error_set(&unit->error, STATUS_FAILED,
					    "the chip is programmed, but that is not recorded: %s",
					    err.cause);
	}
}

void unit_program_device(struct unit *unit, struct device *device)
{
	const uint64_t began = begin(unit);

	finish(unit, write_unit(unit, device, &unit->error), began);
}

void unit_program(struct unit *unit)
{
	const uint64_t began = begin(unit);
	struct target target;
	struct error closing;
	enum status status = target_open(&target, unit->target, unit->options, &unit->error);

	if (!status) {
		status = write_unit(unit, &target.device, &unit->error);
		if (target_close(&target, &closing) && !status)
			status = error_set(&unit->error, STATUS_FAILED, "%s", closing.cause);
	}
	finish(unit, status, began);
}
