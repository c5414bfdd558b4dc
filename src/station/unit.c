#include "station/unit.h"

#include "base/text.h"
#include "core/ddc1.h"
#include "core/read.h"
#include "core/retention.h"
#include "station/transact.h"

#include <string.h>
#include <unistd.h>

#define EACH_SLOT(each, unit)                          \
	struct slot *(each) = (unit)->slots;           \
	(each) < (unit)->slots + (unit)->order->count; \
	(each)++

enum status unit_transact(struct unit *unit, ledger_work *work, void *context, struct error *err)
{
	unit->waits = true;

	const enum status status =
		transact_run(unit->order, work, context, &unit->slots->attempt.id, err);

	unit->waits = false;
	return status;
}

/* Checks that the unit's rows are in the ledger. If not, it clears their ids and the serial. */
static enum status confirm_rows(const struct ledger *ledger, struct unit *unit, struct error *err)
{
	struct attempt *first = &unit->slots->attempt;

	if (first->id && attempts_confirm(ledger, first, err))
		return err->status;
	for (size_t n = 0; n < unit->order->count && !first->id; n++) {
		struct attempt *a = &unit->slots[n].attempt;

		a->id = a->first_id = 0;
		a->serial = (struct serial){ 0 };
		a->unit_sha256[0] = '\0';
		a->reissue = false;
	}
	return STATUS_OK;
}

static enum status reserve(const struct ledger *ledger, void *context, struct error *err)
{
	struct unit *unit = context;
	struct allotment *a = &unit->allotment;

	a->reason = REASON_LEDGER;
	if (confirm_rows(ledger, unit, err))
		return err->status;
	if (unit->slots->attempt.id)
		return STATUS_OK;
	if (allot_serial(ledger, unit->order, a, err))
		return err->status;
	for (EACH_SLOT(slot, unit)) {
		/* A unit that keeps its serial may need no write, and then no backup. */
		if (slot->backup_error.status && !a->kept) {
			*err = slot->backup_error;
			a->reason = REASON_BACKUP;
			return err->status;
		}
		if (order_stamp(unit->order, slot->input, &a->serial, a->date, &slot->job.image,
				err)) {
			a->reason = reason_of(err->status);
			return err->status;
		}
	}
	for (EACH_SLOT(slot, unit)) {
		slot->attempt.serial = a->serial;
		slot->attempt.input = a->inputs[slot - unit->slots];
		slot->attempt.reissue = a->reissued;
		slot->attempt.first_id = unit->slots->attempt.id;
		stamp_unit_hash(&slot->job.image, slot->attempt.unit_sha256);
		if (a->kept &&
		    attempts_was_unsaved(ledger, &slot->attempt, &slot->was_unsaved, err))
			return err->status;
		if (a->kept && !unit->order->check_protection &&
		    history_last_check(ledger, &a->serial, slot->attempt.input,
				       &slot->earlier_check, err))
			return err->status;
		if (attempts_begin(ledger, &slot->attempt, err))
			return err->status;
	}
	return STATUS_OK;
}

/* Waits until every chip has been read or has failed. The last to come takes the serial for all. */
static void arrive(struct slot *slot, bool surveyed)
{
	struct unit *unit = slot->unit;

	pthread_mutex_lock(&unit->lock);
	slot->arrived = true;
	slot->surveyed = surveyed;
	if (unit->absent == 1) {
		for (EACH_SLOT(other, unit))
			if (!other->surveyed)
				unit->status = error_set(&unit->error, STATUS_REFUSED,
							 HELD_BACK_MESSAGE "%s failed",
							 other->input->name);
		for (EACH_SLOT(other, unit))
			other->held_back = unit->status && other->surveyed;
		if (!unit->status)
			unit->status = unit_transact(unit, reserve, unit, &unit->error);
		pthread_cond_broadcast(&unit->decided);
	}
	for (unit->absent--; unit->absent && surveyed;)
		pthread_cond_wait(&unit->decided, &unit->lock);
	pthread_mutex_unlock(&unit->lock);
}

/* The backup comes before the serial, so that a full disk uses none up. */
static enum status prepare(struct write_job *job, struct error *err)
{
	struct slot *slot = job->context;

	if (!backup_save(&slot->backup, NULL, job, slot->target, slot->options,
			 &slot->backup_error))
		slot->backup_error.status = STATUS_OK;
	arrive(slot, true);
	*err = slot->unit->error;
	return slot->unit->status;
}

static enum status back_up(struct write_job *job, struct error *err)
{
	struct slot *slot = job->context;

	*err = slot->backup_error;
	slot->backup_told = true;
	backup_update_command(&slot->backup, job, slot->target, slot->options);
	slot->reason = err->status ? REASON_BACKUP : REASON_NONE;
	if (slot->backup.path[0] && slot->unit->order->backed_up)
		slot->unit->order->backed_up(&slot->backup);
	return err->status;
}

static enum status inspect_ddc1(const struct slot *slot, struct device *device, struct error *err)
{
	struct device slow = *device;
	struct edid streamed;

	/* --speed is for I2C here, and a signal waits until the unit is done. */
	slow.speed_hz = 0;
	slow.committed = true;
	ddc1_read(&slow, DDC1_EXACT, &streamed, err);
	if (streamed.size && !memcmp(streamed.bytes, slot->job.want.bytes, EDID_BLOCK))
		return STATUS_OK;
	if (streamed.size)
		error_set(err, STATUS_DIFFERENT, "the bytes differ");
	return error_reword(err, STATUS_DIFFERENT,
			    "written and verified over I2C, but over DDC1: %s", err->cause);
}

static enum status write_chip(struct slot *slot, struct device *device, struct error *err)
{
	const struct order *order = slot->unit->order;
	const struct input *input = slot->input;
	struct write_job *job = &slot->job;

	if (order_check_lines(order, input, device, err))
		return err->status;
	slot->switched = pins_has(device->pins, PIN_VCC);
	job->device = device;
	job->force = slot->options->force;
	job->fuse = input->fuse;
	job->save_wait_ns = order->save_wait_ns;
	job->prepare = prepare;
	job->back_up = back_up;
	job->context = slot;
	edid_set(&job->image, input->template.bytes, input->template.size);

	enum status status = write_run(job, err);

	if (!status && !job->writes)
		job->maybe_unsaved = slot->was_unsaved;
	if (!status)
		status = retention_check(job, err);
	if (status == STATUS_DIFFERENT)
		slot->reason = REASON_NOT_SAVED;

	if (slot->backup.path[0] && !slot->backup_told) {
		unlink(slot->backup.path);
		slot->backup.path[0] = slot->backup.restore[0] = '\0';
	}
	backup_settle(&slot->backup, job, status, err);
	if (status == STATUS_MIXED && slot->unit->scan)
		error_hint(err, "%s. To keep its label, program it again with --reissue",
			   err->hint);
	return status || !order_inspects(order, input) ? status : inspect_ddc1(slot, device, err);
}

enum status slot_open(struct slot *slot, enum target_log log, struct target *target,
		      struct error *err)
{
	struct target_options options = *slot->options;

	options.log = log;
	gpio_close(&slot->held);
	return target_open(target, slot->target, &options, err);
}

const struct edid *slot_contents(const struct slot *slot)
{
	return slot->job.writes ? &slot->job.after : &slot->job.old;
}

/* With @waits, returns only once no chip of the unit is being written any more. */
static void finish_writing(struct slot *slot, bool waits)
{
	struct unit *unit = slot->unit;

	pthread_mutex_lock(&unit->lock);
	unit->writing--;
	pthread_cond_broadcast(&unit->decided);
	while (waits && unit->writing)
		pthread_cond_wait(&unit->decided, &unit->lock);
	pthread_mutex_unlock(&unit->lock);
}

static enum status explain_change(struct slot *slot, struct error *err)
{
	const struct edid *now = &slot->job.after;

	for (EACH_SLOT(other, slot->unit)) {
		const struct edid *image = &other->job.image;

		if (other == slot ||
		    memcmp(now->bytes, image->bytes, min_size(now->size, image->size)) != 0)
			continue;
		slot->reason = REASON_SHARED_CHIP;
		error_set(err, STATUS_DIFFERENT,
			  "once all inputs were written, it holds the EDID of input %s",
			  other->input->name);
		return error_hint(err,
				  "the two reach one EEPROM. Check the cables; a monitor that has "
				  "one chip for both takes one template");
	}
	error_set(err, STATUS_DIFFERENT, "its bytes changed while the other inputs were written");
	return error_hint(err, "a cable was moved, or two inputs reach one EEPROM");
}

/* Another input may reach the same chip, and have written it after this one's verification. */
static enum status read_again(struct slot *slot, struct device *device, struct error *err)
{
	struct edid *now = &slot->job.after;
	const size_t size = now->size;

	/* A signal waits until the unit is done. */
	device->committed = true;

	const enum status status = read_unless_same(device, now, err);

	device->committed = false;
	if (status) {
		now->size = 0;
		return error_reword(err, STATUS_MIXED, "written, but it cannot be read again: %s",
				    err->cause);
	}
	return memcmp(now->bytes, slot->job.want.bytes, size) ? explain_change(slot, err) :
								STATUS_OK;
}

/*
 * One chip at a time, and only once none is being written: two inputs may share a chip, or the
 * line that protects them.
 */
static enum status check_protection(struct slot *slot, struct device *device, struct error *err)
{
	struct unit *unit = slot->unit;
	enum refusal *found = &slot->attempt.protection;

	pthread_mutex_lock(&unit->lock);

	enum status status = unit->order->count > 1 ? read_again(slot, device, err) : STATUS_OK;

	if (!status)
		status = refusal_check(&slot->job, found, err);
	pthread_mutex_unlock(&unit->lock);
	if (*found && status == STATUS_DIFFERENT)
		slot->reason = *found == REFUSAL_WRITABLE ? REASON_WRITABLE : REASON_UNPROVEN;
	if (*found && status == STATUS_MIXED)
		backup_settle(&slot->backup, &slot->job, status, err);
	return status;
}

static enum status program_chip(struct slot *slot, struct device *device, struct error *err)
{
	const enum status status = device ? write_chip(slot, device, err) : err->status;
	const bool rereads = device && !status && slot->unit->order->count > 1;

	if (!slot->arrived)
		arrive(slot, false);
	finish_writing(slot, rereads);
	if (device && !status && slot->unit->order->check_protection)
		return check_protection(slot, device, err);
	return rereads ? read_again(slot, device, err) : status;
}

static void *work(void *context)
{
	struct slot *slot = context;
	struct target target;
	struct error closing;

	if (slot->device) {
		slot->status = program_chip(slot, slot->device, &slot->error);
	} else if (slot_open(slot, TARGET_LOG_ALWAYS, &target, &slot->error)) {
		slot->status = program_chip(slot, NULL, &slot->error);
	} else {
		slot->status = program_chip(slot, &target.device, &slot->error);
		backup_keep_log(&slot->backup, &slot->job, slot->status, &slot->error);
		if (target_switch_off(&target, &slot->held, &closing) && !slot->status)
			slot->status = error_set(&slot->error, STATUS_FAILED, "%s", closing.cause);
	}
	return NULL;
}

const char *slots_name(const struct slot *slots)
{
	return slots->fixture ? slots->fixture : slots->target;
}

struct attempt unit_new_attempt(const struct unit *unit, size_t n)
{
	const struct order *order = unit->order;
	const struct input *input = &order->inputs[n];
	const struct slot *slot = &unit->slots[n];

	return (struct attempt){ .input = (uint32_t)n + 1,
				 .began = time(NULL),
				 .station = order->station,
				 .target = slot->target,
				 .chip = input->chip ? input->chip->name : NULL,
				 .template_sha256 = input->template_sha256,
				 .product = input->product,
				 .label = unit->scan,
				 .job_product = order->revision.product,
				 .revision = order->revision.name,
				 .fixture = slot->fixture,
				 .input_name = order->has_job ? input->name : NULL,
				 .operator_name = order->operator_name,
				 .work_order = order->work_order,
				 .awaits_hook = unit->has_after_hook,
				 .before = &slot->job.old,
				 .after = &slot->job.after };
}

static void begin(struct unit *unit)
{
	const struct order *order = unit->order;

	unit->status = STATUS_OK;
	unit->reason = REASON_NONE;
	unit->absent = unit->writing = order->count;
	unit->allotment = (struct allotment){ .label = unit->scan,
					      .scan = unit->scan ? unit->scanned_serial : NULL };
	for (size_t n = 0; n < order->count; n++) {
		struct slot *slot = &unit->slots[n];
		const struct input *input = &order->inputs[n];

		slot->attempt = unit_new_attempt(unit, n);
		slot->unit = unit;
		slot->input = input;
		slot->status = STATUS_MIXED;
		slot->reason = REASON_NONE;
		slot->earlier_check = REFUSAL_UNCHECKED;
		slot->arrived = slot->held_back = slot->backup_told = slot->was_unsaved = false;
		slot->job.touched_fuse = slot->job.maybe_unsaved = false;
		slot->backup.path[0] = slot->backup.restore[0] = slot->backup.log[0] = '\0';
		slot->job.old.size = slot->job.after.size = slot->job.writes = 0;
		unit->allotment.old[n] = &slot->job.old;
	}
}

static bool has_changed(const struct slot *slot)
{
	if (!slot->job.writes)
		return false;
	return !slot->status || slot->status == STATUS_DIFFERENT || slot->status == STATUS_MIXED;
}

/* The failed chip's message may say "nothing changed", though other chips were written. */
static void tell_of_other_chips(struct unit *unit, const struct slot *worst)
{
	struct error *err = &unit->error;
	const bool is_unchanged = err->says_unchanged;
	char inputs[24 * ORDER_MAX_INPUTS] = "";

	for (EACH_SLOT(slot, unit))
		if (slot != worst && has_changed(slot))
			snprintf(strchr(inputs, 0), 24, ", %s", slot->input->name);
	if (!inputs[0])
		return;
	error_retract_unchanged(err);
	error_reword(err, unit->status, "%s; %sthe unit was written on input%s %s", err->cause,
		     is_unchanged ? "that chip is unchanged, but " : "",
		     strchr(inputs + 1, ',') ? "s" : "", inputs + 2);
}

/* The unit's verdict is that of its worst chip. */
static void judge(struct unit *unit)
{
	const struct slot *worst = NULL;

	/* A refusal by the ledger applies to the whole unit, and not to one chip. */
	if (unit->status && unit->slots->surveyed && !unit->slots->held_back) {
		unit->reason = unit->allotment.reason;
		return;
	}
	for (EACH_SLOT(slot, unit)) {
		if (!slot->status || slot->held_back)
			continue;
		if (!worst || (slot->status == STATUS_MIXED && worst->status != STATUS_MIXED))
			worst = slot;
	}
	unit->status = worst ? worst->status : STATUS_OK;
	if (!worst)
		return;
	unit->error = worst->error;
	unit->reason = worst->reason ? worst->reason : reason_of(worst->status);
	if (unit->order->count == 1)
		return;
	error_reword(&unit->error, worst->status, "input %s, %.200s: %s", worst->input->name,
		     worst->target, worst->error.cause);
	tell_of_other_chips(unit, worst);
}

static void compose_message(struct slot *slot)
{
	const char *cause = "";

	if (slot->status)
		cause = slot->error.cause;
	else if (slot->unit->status)
		cause = slot->unit->error.cause;
	else if (slot->earlier_check == REFUSAL_WRITABLE)
		cause = WAS_WRITABLE_MESSAGE;
	snprintf(slot->message, sizeof(slot->message), "%s", cause);
	if (slot->job.maybe_unsaved)
		text_append(slot->message, sizeof(slot->message), "%s" UNSAVED_MESSAGE,
			    *cause ? "; " : "");
}

static enum result result_of(const struct unit *unit)
{
	if (unit->status)
		return RESULT_FAIL;
	if (unit->allotment.reissued)
		return RESULT_REISSUE;
	return unit->allotment.known ? RESULT_KNOWN : RESULT_PASS;
}

static enum status record(const struct ledger *ledger, void *context, struct error *err)
{
	struct unit *unit = context;

	if (confirm_rows(ledger, unit, err))
		return err->status;
	if (!unit->status && !unit->slots->attempt.id)
		return error_set(err, STATUS_NO_DEVICE,
				 "the ledger has lost the reservation of its serial");
	for (EACH_SLOT(slot, unit)) {
		struct attempt *attempt = &slot->attempt;

		attempt->status = slot->status;
		attempt->result = result_of(unit);
		compose_message(slot);
		attempt->message = slot->message;
		attempt->reason = unit->reason;
		attempt->first_id = slot == unit->slots ? 0 : unit->slots->attempt.id;
		if (attempts_finish(ledger, attempt, err))
			return err->status;
	}
	return STATUS_OK;
}

static enum reason find_objection(struct unit *unit)
{
	if (unit->scan &&
	    order_read_label(unit->order, unit->scan, unit->scanned_serial, &unit->error))
		return REASON_BAD_SCAN;
	for (EACH_SLOT(slot, unit))
		slot->attempt.scan = unit->allotment.scan;
	return unit->admit && unit->admit(unit, &unit->error) ? REASON_HOOK : REASON_NONE;
}

static enum status admit(struct unit *unit)
{
	unit->waits = true;
	unit->reason = find_objection(unit);
	unit->waits = false;
	if (!unit->reason)
		return STATUS_OK;
	unit->status = unit->error.status;
	for (EACH_SLOT(slot, unit)) {
		slot->status = unit->status;
		slot->error = unit->error;
	}
	return unit->status;
}

static void work_on_all(struct unit *unit)
{
	bool started[ORDER_MAX_INPUTS] = { false };

	for (size_t n = 1; n < unit->order->count; n++) {
		struct slot *slot = &unit->slots[n];

		started[n] = !pthread_create(&slot->thread, NULL, work, slot);
		if (!started[n]) {
			slot->status =
				error_set(&slot->error, STATUS_FAILED, "cannot start a thread");
			arrive(slot, false);
			finish_writing(slot, false);
		}
	}
	work(unit->slots);
	for (size_t n = 0; n < unit->order->count; n++)
		if (started[n])
			pthread_join(unit->slots[n].thread, NULL);
	judge(unit);
}

void unit_fail_unrecorded(struct unit *unit, const char *what, const char *hint,
			  const struct error *why)
{
	const bool is_lost = why->kind == ERROR_LOST;

	unit->status = error_set(&unit->error, is_lost ? STATUS_REFUSED : STATUS_FAILED, "%s: %s",
				 what, why->cause);
	error_hint(&unit->error, "%s", is_lost ? why->hint : hint);
	unit->reason = REASON_LEDGER;
}

void unit_program(struct unit *unit)
{
	const uint64_t began = clock_now(clock_host());
	struct error err;

	pthread_mutex_init(&unit->lock, NULL);
	pthread_cond_init(&unit->decided, NULL);
	begin(unit);
	if (!admit(unit))
		work_on_all(unit);
	for (EACH_SLOT(slot, unit))
		slot->attempt.duration_ms = (clock_now(clock_host()) - began) / MS;
	/* A unit has passed only once the ledger says so. */
	if (unit_transact(unit, record, unit, &err) && !unit->status)
		unit_fail_unrecorded(
			unit, "the chip is programmed, but the ledger has not confirmed that",
			"run the unit again once the ledger is back", &err);
	pthread_cond_destroy(&unit->decided);
	pthread_mutex_destroy(&unit->lock);
}

struct hook_note {
	const struct unit *unit;
	const char *failure;
};

static enum status note_hook(const struct ledger *ledger, void *context, struct error *err)
{
	const struct hook_note *note = context;

	for (EACH_SLOT(slot, note->unit))
		if (attempts_note_hook(ledger, &slot->attempt, note->failure, err))
			return err->status;
	return STATUS_OK;
}

enum status unit_note_hook(struct unit *unit, const char *failure, struct error *err)
{
	if (!unit->slots->attempt.id)
		return STATUS_OK;
	return unit_transact(unit, note_hook, &(struct hook_note){ unit, failure }, err);
}
