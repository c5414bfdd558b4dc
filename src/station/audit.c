#include "station/audit.h"

#include "core/read.h"
#include "station/history.h"

#include <string.h>

/* The chip of one input: what the ledger takes it for, and what it should hold. */
struct lookup {
	const struct edid *chip;
	uint32_t input;
	struct serial *serial; /* the unit's, which the first input sets */
	struct issued found, passed;
	struct edid *wanted;
};

static enum status look_up(const struct ledger *ledger, void *context, struct error *err)
{
	struct lookup *l = context;
	char hash[SHA256_HEX_SIZE];

	if (l->chip) {
		stamp_unit_hash(l->chip, hash);
		if (history_recognise(ledger, hash, l->input, false, &l->found, err))
			return err->status;
		if (l->input == 1)
			*l->serial = l->found.serial;
	}
	return history_last_passed(ledger, l->serial, l->input, &l->passed, l->wanted, err);
}

static enum status ask(struct unit *unit, struct lookup *l)
{
	unit->waits = true;

	const enum status status = ledger_persist(&unit->order->ledger, look_up, l, &unit->error);

	unit->waits = false;
	return status;
}

static bool is_its_label(const struct unit *unit, const struct issued *passed)
{
	const struct serial *serial = &passed->serial;
	const char *scan = unit->scanned_serial;
	uint32_t number;

	return !strcmp(unit->scan, passed->label) || !strcmp(scan, passed->label) ||
	       !strcmp(scan, serial->text) ||
	       (order_scan_is_number(scan, &number) && serial->numbered &&
		number == serial->number);
}

static enum status check_chip(struct unit *unit, struct slot *slot, struct device *device)
{
	struct edid *chip = &slot->job.old, *wanted = &slot->job.want;
	struct lookup l = { chip, slot->attempt.input, &unit->slots->attempt.serial,
			    .wanted = wanted };
	struct error *err = &unit->error;
	const enum status status = read_edid(device, chip, err);
	char names[2][12];

	if ((status && status != STATUS_INVALID) || ask(unit, &l))
		return err->status;
	if (!l.found.found)
		return error_set(err, STATUS_DIFFERENT,
				 "the ledger has no passed unit with this chip's contents");
	if (!serial_is_same(&l.found.serial, l.serial))
		return error_set(
			err, STATUS_DIFFERENT, "the chip belongs to the unit %s, and input 1 to %s",
			serial_name(&l.found.serial, names[0]), serial_name(l.serial, names[1]));
	if (l.found.input != l.input)
		return error_set(err, STATUS_DIFFERENT,
				 "the chip holds what passed as input %u: the cables are swapped, "
				 "or were at programming",
				 l.found.input);
	if (unit->scan && !is_its_label(unit, &l.passed))
		return error_set(err, STATUS_DIFFERENT,
				 "the label '%.200s' is not that of the unit %s", unit->scan,
				 serial_name(l.serial, names[0]));
	if (wanted->size > chip->size && read_like(device, wanted, chip, err))
		return err->status;
	/* After --keep-fuse, lock-fuse writes the checksum. */
	for (size_t at = 0;
	     !edid_block_sums(wanted->bytes) && edid_block_sums(chip->bytes) && at < wanted->size;
	     at += EDID_BLOCK)
		if (edid_has_header(wanted->bytes + at))
			edid_block_seal(wanted->bytes + at);
	if (wanted->size != chip->size || memcmp(wanted->bytes, chip->bytes, chip->size) != 0)
		return error_set(err, STATUS_DIFFERENT,
				 "the chip does not hold what last passed for the unit %s",
				 serial_name(l.serial, names[0]));
	return STATUS_OK;
}

static enum status check_input(struct unit *unit, struct slot *slot)
{
	struct target target;
	struct error closing;

	if (slot_open(slot, &target, &unit->error))
		return unit->error.status;

	const enum status status = check_chip(unit, slot, &target.device);

	if (target_switch_off(&target, &slot->held, &closing) && !status)
		return error_set(&unit->error, closing.status, "%s", closing.cause);
	return status;
}

static enum status check_unit(struct unit *unit)
{
	const size_t count = unit->order->count;
	struct lookup next = { .input = (uint32_t)count + 1,
			       .serial = &unit->slots->attempt.serial,
			       .wanted = &unit->slots->job.after };
	struct error *err = &unit->error;

	if (unit->scan && order_read_label(unit->order, unit->scan, unit->scanned_serial, err))
		return error_reword(err, STATUS_DIFFERENT, "%s", err->cause);
	for (struct slot *slot = unit->slots; slot < unit->slots + count; slot++) {
		slot->status = check_input(unit, slot);
		if (slot->status)
			return error_reword(err, slot->status, "input %u: %s", slot->attempt.input,
					    err->cause);
	}
	if (ask(unit, &next))
		return err->status;
	return next.passed.found ?
		       error_set(err, STATUS_DIFFERENT,
				 "the unit has an input %u, which is not among the targets",
				 next.input) :
		       STATUS_OK;
}

void unit_audit(struct unit *unit)
{
	for (size_t n = 0; n < unit->order->count; n++) {
		unit->slots[n].attempt = (struct attempt){ .input = (uint32_t)n + 1 };
		unit->slots[n].status = STATUS_OK;
	}
	unit->status = check_unit(unit);
	/* A reader without write permission sees an SQLite file only as it was when opened. */
	ledger_close(&unit->order->ledger);
}
