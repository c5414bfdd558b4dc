/*
 * An audit looks each chip up in the ledger by its contents, which gives the unit's serial. It then
 * compares each chip with the bytes that last passed on that input of that unit, and checks the
 * label, the revision and the recorded protection check.
 */
#include "station/unit.h"

#include "core/read.h"
#include "edid/blocks/inspect.h"
#include "station/history.h"

#include <string.h>

/* The chip of one input: which unit the ledger says it belongs to, and what it should hold. */
struct lookup {
	const struct edid *chip;
	size_t place; /* among the targets, from 0 */
	uint32_t input; /* as the ledger counts them */
	const struct order *order;
	struct serial *serial; /* the unit's, which the first input sets */
	struct issued found, passed;
	struct issued alike; /* the unit of which the chip has a damaged or altered copy */
	struct issued same_label; /* another unit with its label */
	bool belongs; /* the ledger has the chip on this input */
	enum refusal protection;
	struct edid *wanted;
};

static enum status recognise(const struct ledger *ledger, struct lookup *l, const char *hash,
			     struct error *err)
{
	bool exact = false;

	if (history_find_owner(ledger, l->chip, hash, l->input, &l->alike, &exact, err))
		return err->status;
	if (exact)
		l->found = l->alike;
	l->alike.found &= !exact;
	l->belongs = l->found.input == l->input;
	if (exact && l->order->has_job &&
	    order_place_chip(ledger, l->order, l->place, hash, &l->found, &l->belongs, err))
		return err->status;
	if (l->belongs)
		l->input = l->found.input;
	if (!l->place)
		*l->serial = l->found.passed ? l->found.serial : (struct serial){ 0 };
	return STATUS_OK;
}

static enum status look_up(const struct ledger *ledger, void *context, struct error *err)
{
	struct lookup *l = context;
	char hash[SHA256_HEX_SIZE];

	if (l->chip)
		stamp_unit_hash(l->chip, hash);
	if ((l->chip && recognise(ledger, l, hash, err)) ||
	    history_last_passed(ledger, l->serial, l->input, &l->passed, l->wanted, err))
		return err->status;
	if (l->order->check_protection &&
	    history_last_check(ledger, l->serial, l->input, &l->protection, err))
		return err->status;
	/* A label that is a number is the serial, which no two units have. */
	if (!l->chip || l->place || !l->passed.label[0] ||
	    order_scan_is_number(l->passed.label, &(uint32_t){ 0 }))
		return STATUS_OK;
	return history_other_bearer(ledger,
				    &(struct label){ l->passed.label, l->passed.label, NULL }, hash,
				    &l->same_label, err);
}

static enum status ask(struct unit *unit, struct lookup *l)
{
	unit->waits = true;
	pthread_mutex_lock(&unit->order->ledger_lock);

	const enum status status = ledger_persist(&unit->order->ledger, look_up, l, &unit->error);

	pthread_mutex_unlock(&unit->order->ledger_lock);
	unit->waits = false;
	if (status)
		unit->reason = REASON_LEDGER;
	return status;
}

static bool is_its_label(const struct unit *unit, const struct issued *passed)
{
	const struct serial *serial = &passed->serial;
	const char *scan = unit->scanned_serial;
	uint32_t number;

	if (!strcmp(unit->scan, passed->label) || !strcmp(scan, passed->label))
		return true;
	if (!strcmp(scan, serial->text))
		return true;
	return order_scan_is_number(scan, &number) && serial->numbered && number == serial->number;
}

/* Gives the difference in @unit->error its @reason. */
static enum status differs(struct unit *unit, enum reason reason)
{
	unit->reason = reason;
	return STATUS_DIFFERENT;
}

/* Whether the chip is the one that the ledger has on this input, of the unit with this label. */
static enum status check_identity(struct unit *unit, const struct lookup *l)
{
	struct error *err = &unit->error;
	char names[2][12];
	const char *name = serial_name(l->serial, names[0]);

	if (l->found.found && !l->found.passed)
		return error_set(err, STATUS_DIFFERENT,
				 "the unit %s has not passed its write protection check",
				 serial_name(&l->found.serial, names[1]));
	if (l->alike.found && l->place && !serial_is_same(&l->alike.serial, l->serial))
		return error_set(
			err, differs(unit, REASON_CABLES),
			"the chip is a changed copy of the unit %s, and input 1 belongs to %s",
			serial_name(&l->alike.serial, names[1]), name);
	if (!l->found.passed)
		return error_set(err, STATUS_DIFFERENT,
				 "the ledger has no passed unit with this chip's contents%s%s",
				 l->alike.found ? "; it is a changed copy of the unit " : "",
				 l->alike.found ? serial_name(&l->alike.serial, names[1]) : "");
	if (!serial_is_same(&l->found.serial, l->serial))
		return error_set(err, differs(unit, REASON_CABLES),
				 "the chip belongs to the unit %s, and input 1 to %s",
				 serial_name(&l->found.serial, names[1]), name);
	if (!l->belongs)
		return error_set(err, differs(unit, REASON_CABLES),
				 "the chip holds what passed as input %u: the cables are swapped, "
				 "or were at programming",
				 l->found.input);
	if (unit->scan && !is_its_label(unit, &l->passed))
		return error_set(err, differs(unit, REASON_WRONG_LABEL),
				 "the label '%.200s' is not that of the unit %s", unit->scan, name);
	if (l->same_label.passed && !serial_is_same(&l->same_label.serial, l->serial))
		return error_set(err, differs(unit, REASON_LABEL_TAKEN),
				 "the label '%.200s' of the unit %s has also passed on the unit %s",
				 l->passed.label, name,
				 serial_name(&l->same_label.serial, names[1]));
	return STATUS_OK;
}

/* A unit that was programmed without a revision is judged by its template. */
static enum status check_revision(struct unit *unit, const struct lookup *l)
{
	const struct revision *wanted = &unit->order->revision;
	const struct issued *has = &l->passed;
	struct error *err = &unit->error;

	if (!unit->order->has_job)
		return STATUS_OK;
	if (wanted->product && has->job_product[0] &&
	    strcmp(has->job_product, wanted->product) != 0)
		return error_set(err, differs(unit, REASON_OTHER_PRODUCT),
				 "the unit is the product %s, and the job is for %s",
				 has->job_product, wanted->product);
	if (wanted->name && has->revision[0] && strcmp(has->revision, wanted->name) != 0)
		return error_set(err, differs(unit, REASON_REVISION),
				 "the unit has revision %s, and the job is for %s", has->revision,
				 wanted->name);
	if (strcmp(has->template_sha256, unit->order->inputs[l->place].template_sha256) != 0)
		return error_set(err, differs(unit, REASON_REVISION),
				 "the unit was programmed from another template than the job's");
	return STATUS_OK;
}

static enum status check_validity(struct unit *unit, const struct edid *chip)
{
	struct error *err = &unit->error;
	struct edid edid;

	edid_set(&edid, chip->bytes,
		 min_size(chip->size, edid_declared_size(chip->bytes, chip->size)));
	if (!edid_validate(&edid, err))
		return STATUS_OK;
	edid_block_seal(edid.bytes);
	if (edid_validate(&edid, err))
		return error_set(err, differs(unit, REASON_INVALID), "its EDID is not valid: %s",
				 err->cause);
	unit->is_unlocked = unit->order->unlocked;
	if (unit->is_unlocked)
		return STATUS_OK;
	error_set(
		err, differs(unit, REASON_INVALID),
		"its EDID is not valid: the checksum at 7Fh is unwritten, as after --keep-fuse. "
		"Run "
		"'ddctool lock-fuse'; a line that audits before it locks uses 'audit --keep-fuse'");
	return err->status;
}

/* This check comes last, so that its failure cannot hide that of a wrong chip. */
static enum status check_protection(struct unit *unit)
{
	struct error *err = &unit->error;

	for (size_t n = 0; n < unit->order->count && unit->order->check_protection; n++) {
		struct slot *slot = &unit->slots[n];
		const bool is_writable = slot->earlier_check == REFUSAL_WRITABLE;

		if (slot->earlier_check == REFUSAL_PROTECTED)
			continue;
		slot->status = error_set(
			err, differs(unit, is_writable ? REASON_WRITABLE : REASON_UNPROVEN),
			"input %s: %s", unit->order->inputs[n].name,
			is_writable ? "the chip was found writable at its last check" :
				      "the job wants write protection, and no check has proven it");
		return error_hint(err, "run the unit through 'program' with check_protection");
	}
	return STATUS_OK;
}

/* The fuse cannot be read. Only a written checksum shows it, and FFh looks like an unwritten one.
 */
static bool hides_lock(const struct order *order, size_t n, const struct edid *edid)
{
	const struct chip *chip = order->inputs[n].chip;

	if (!chip || !chip->fuse || order->check_protection)
		return false;
	return edid->bytes[EDID_CHECKSUM] == 0xff && edid_block_sums(edid->bytes);
}

static enum status check_chip(struct unit *unit, struct slot *slot, struct device *device)
{
	struct edid *chip = &slot->job.old, *wanted = &slot->job.want;
	struct lookup l = { .chip = chip,
			    .place = (size_t)(slot - unit->slots),
			    .input = slot->attempt.input,
			    .order = unit->order,
			    .serial = &unit->slots->attempt.serial,
			    .wanted = wanted };
	struct error *err = &unit->error;
	const enum status status = read_edid(device, chip, err);

	if ((status && status != STATUS_INVALID) || ask(unit, &l))
		return err->status;
	if (l.found.passed && serial_is_same(&l.found.serial, l.serial))
		slot->attempt.product = serial_product(chip->bytes, slot->product);
	slot->is_recognised = l.found.found || l.alike.found;
	slot->earlier_check = l.protection;
	slot->has_revision = l.passed.revision[0];
	if (check_identity(unit, &l))
		return err->status;
	if (l.passed.found && !l.passed.passed)
		return error_set(
			err, differs(unit, REASON_WRITABLE),
			"the chip was found writable, and the unit %s has not passed since",
			serial_name(l.serial, (char[12]){ 0 }));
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
				 serial_name(l.serial, (char[12]){ 0 }));
	unit->lock_is_unknown |= hides_lock(unit->order, l.place, chip);
	return check_revision(unit, &l) ? err->status : check_validity(unit, chip);
}

static enum status check_input(struct unit *unit, struct slot *slot)
{
	struct target target;
	struct error closing;

	if (slot_open(slot, TARGET_LOG_IF_ASKED, &target, &unit->error))
		return unit->error.status;

	const enum status status = check_chip(unit, slot, &target.device);

	if (target_switch_off(&target, &slot->held, &closing) && !status)
		return error_set(&unit->error, closing.status, "%s", closing.cause);
	return status;
}

/*
 * For a first chip that the ledger does not know. The second chip's bytes are recorded too, since
 * they may show which unit this is.
 */
static void read_second_chip(struct unit *unit)
{
	struct slot *slot = &unit->slots[1];
	struct target target;
	struct error err;

	if (slot_open(slot, TARGET_LOG_IF_ASKED, &target, &err))
		return;
	if (read_edid(&target.device, &slot->job.old, &err))
		slot->job.old.size = 0;
	target_switch_off(&target, &slot->held, &err);
}

static enum status check_unit(struct unit *unit)
{
	const size_t count = unit->order->count;
	struct lookup next = { .input = (uint32_t)count + 1,
			       .order = unit->order,
			       .serial = &unit->slots->attempt.serial,
			       .wanted = &unit->slots->job.after };
	struct error *err = &unit->error;

	if (unit->scan && order_read_label(unit->order, unit->scan, unit->scanned_serial, err))
		return error_reword(err, differs(unit, REASON_BAD_SCAN), "%s", err->cause);
	for (struct slot *slot = unit->slots; slot < unit->slots + count; slot++) {
		slot->status = check_input(unit, slot);
		if (slot->status)
			return error_reword(err, slot->status, "input %s: %s",
					    unit->order->inputs[slot - unit->slots].name,
					    err->cause);
	}
	/* The unit has the job's revision, which settles how many inputs it has. */
	if (unit->order->revision.name && unit->slots->has_revision)
		return STATUS_OK;
	if (ask(unit, &next))
		return err->status;
	return next.passed.found ?
		       error_set(err, STATUS_DIFFERENT,
				 "the unit has an input %u, " NOT_A_TARGET_MESSAGE, next.input) :
		       STATUS_OK;
}

/*
 * Stations of every release look for serials and labels in all rows, so an audit's row must not add
 * a new one. It has a serial only if its chip has passed with that serial. It then has no label,
 * since the scanned one might be another unit's.
 */
static struct attempt row_of(const struct unit *unit, const struct slot *slot)
{
	static const struct edid unwritten;
	struct attempt row = slot->attempt;

	row.serial = row.product ? unit->slots->attempt.serial : (struct serial){ 0 };
	row.label = row.product ? NULL : row.label;
	row.first_id = slot == unit->slots ? 0 : unit->slots->attempt.id;
	row.id = 0;
	row.after = &unwritten;
	row.result = unit->status ? RESULT_AUDIT_FAIL : RESULT_AUDIT_PASS;
	row.status = unit->status;
	row.reason = unit->reason;
	row.message = unit->lock_is_unknown ? LOCK_UNKNOWN_MESSAGE : "";
	if (unit->is_unlocked)
		row.message = UNLOCKED_MESSAGE;
	if (unit->status)
		row.message = unit->error.cause;
	return row;
}

static enum status add_rows(const struct ledger *ledger, void *context, struct error *err)
{
	struct unit *unit = context;
	struct attempt *first = &unit->slots->attempt;

	if (first->id && attempts_confirm(ledger, first, err))
		return err->status;
	if (first->id)
		return STATUS_OK;
	for (struct slot *slot = unit->slots; slot < unit->slots + unit->order->count; slot++) {
		struct attempt row = row_of(unit, slot);

		if (attempts_finish(ledger, &row, err))
			return err->status;
		slot->attempt.id = row.id;
	}
	return STATUS_OK;
}

static void record(struct unit *unit, uint64_t began)
{
	struct error err;

	for (size_t n = 0; n < unit->order->count; n++)
		unit->slots[n].attempt.duration_ms = (clock_now(clock_host()) - began) / MS;
	if (!unit_transact(unit, add_rows, unit, &err))
		return;
	for (size_t n = 0; n < unit->order->count; n++)
		unit->slots[n].attempt.id = 0;
	if (unit->status) {
		error_reword(&unit->error, unit->status, "%s; the ledger has not recorded that: %s",
			     unit->error.cause, err.cause);
		return;
	}
	unit_fail_unrecorded(unit, "the unit is right, but the ledger has not recorded that",
			     "audit it again once the ledger is back", &err);
}

void unit_audit(struct unit *unit)
{
	const uint64_t began = clock_now(clock_host());

	for (size_t n = 0; n < unit->order->count; n++) {
		unit->slots[n].attempt = unit_new_attempt(unit, n);
		unit->slots[n].attempt.product = NULL;
		unit->slots[n].job.old.size = 0;
		unit->slots[n].status = STATUS_OK;
		unit->slots[n].earlier_check = REFUSAL_UNCHECKED;
	}
	unit->reason = REASON_NONE;
	unit->is_unlocked = unit->lock_is_unknown = false;
	unit->status = check_unit(unit) ? unit->error.status : check_protection(unit);
	if (!unit->reason)
		unit->reason = reason_of(unit->status);
	if (unit->order->records) {
		if (unit->reason == REASON_DIFFERENT && unit->order->count > 1 &&
		    !unit->slots->is_recognised)
			read_second_chip(unit);
		if (unit->reason != REASON_LEDGER)
			record(unit, began);
		return;
	}
	/* A reader without write permission sees an SQLite file only as it was when opened. */
	pthread_mutex_lock(&unit->order->ledger_lock);
	ledger_close(&unit->order->ledger);
	pthread_mutex_unlock(&unit->order->ledger_lock);
}
