/*
 * Each chip's contents are first looked up in the ledger. If any chip is known, the unit keeps that
 * serial, provided that its other chips, its label and its product agree. Otherwise --reissue takes
 * the serial that the label had before. Failing that, a new serial comes from the scan or the
 * range, and is claimed in the same transaction.
 */
#include "station/allot.h"

#include "edid/blocks/contents.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "station/history.h"

#include <string.h>

struct work {
	const struct ledger *ledger;
	const struct order *order;
	struct allotment *a;
	struct numbering numbering;
	struct issued own; /* the unit that the chips belong to, if any is known */
	struct issued chips[ORDER_MAX_INPUTS]; /* the ledger's record of each chip */
	char hashes[ORDER_MAX_INPUTS][SHA256_HEX_SIZE];
	bool holds[ORDER_MAX_INPUTS]; /* the chip has the serial of @own */
};

#define CHECK_CABLES "check that every cable is on this monitor, and on the right input"

/* Gives the refusal in @err its @reason. */
static enum status refuse(const struct work *w, enum reason reason, struct error *err)
{
	w->a->reason = reason;
	err->status = STATUS_REFUSED;
	return error_add_unchanged(err);
}

/*
 * Gives @hint, which would change the chips' serial, only if all chips are known to be one unit's.
 * A cable that was left behind may lead to another monitor, which that advice would ruin.
 */
static void hint_if_whole(const struct work *w, const char *hint, struct error *err)
{
	const bool whole = !memchr(w->holds, false, w->order->count);

	error_hint(err, "%s", whole ? hint : CHECK_CABLES);
}

static enum status check_product(const struct work *w, size_t n, const struct issued *issued,
				 struct error *err)
{
	const struct input *input = &w->order->inputs[n];
	const char *ours = w->order->revision.product;
	char number[12];
	const char *name = serial_name(&issued->serial, number);

	if (strcmp(issued->product, input->product) != 0)
		error_set(
			err, STATUS_REFUSED,
			"the serial %s belongs to a unit of the product %s, and the template is %s",
			name, issued->product, input->product);
	else if (ours && issued->job_product[0] && strcmp(issued->job_product, ours) != 0)
		error_set(
			err, STATUS_REFUSED,
			"the serial %s belongs to a unit of the product %s, and the job is for %s",
			name, issued->job_product, ours);
	else
		return STATUS_OK;
	hint_if_whole(w, "--new-serial programs it as a new unit of this product", err);
	return refuse(w, REASON_OTHER_PRODUCT, err);
}

/* Looks up the chip of input @n: by its exact contents, or as a damaged copy of a passed one. */
static enum status recognise(struct work *w, size_t n, struct error *err)
{
	const struct edid *old = w->a->old[n];
	const uint32_t input = (uint32_t)n + 1;
	struct issued issued;
	struct identity id;
	bool belongs = false;

	if (history_recognise(w->ledger, w->hashes[n], input, w->order->count > 1, &issued, err))
		return err->status;

	const char *exact = issued.found ? w->hashes[n] : NULL;
	const bool has_remains =
		edid_is_damaged(old) && contents_classify(old->bytes, old->size) == CONTENTS_EDID;

	if (!exact && has_remains &&
	    history_resemble(w->ledger, old, w->hashes[n], input, &issued, err))
		return err->status;
	if (!issued.found)
		return STATUS_OK;
	if (order_place_chip(w->ledger, w->order, n, exact, &issued, &belongs, err))
		return err->status;
	if (exact) {
		identity_read(old, &id);
		serial_product(old->bytes, issued.product);
		issued.week = id.week;
		issued.year = id.year;
		w->a->kept = issued.has_bytes = true;
		w->a->known |= issued.passed;
	}
	if (w->own.found && !serial_is_same(&w->own.serial, &issued.serial)) {
		error_set(err, STATUS_REFUSED, "the inputs belong to different units, %s and %s",
			  serial_name(&w->own.serial, (char[12]){ 0 }),
			  serial_name(&issued.serial, (char[12]){ 0 }));
		error_hint(err, CHECK_CABLES);
		return refuse(w, REASON_CABLES, err);
	}
	if (!belongs) {
		error_set(
			err, STATUS_REFUSED,
			"the cables look swapped: the chip on input %s is input %u of the unit %s",
			w->order->inputs[n].name, issued.input,
			serial_name(&issued.serial, (char[12]){ 0 }));
		error_hint(err, CHECK_CABLES ". ddctool-program(1) says how to rework a unit whose "
					     "cables were swapped the first time");
		return refuse(w, REASON_CABLES, err);
	}
	w->a->inputs[n] = issued.input;
	w->holds[n] = true;
	w->own = w->chips[n] = issued;
	return STATUS_OK;
}

static void adopt(struct work *w, const struct issued *issued)
{
	w->a->serial = issued->serial;
	if (!issued->has_bytes)
		return;
	w->a->date.week = issued->week;
	w->a->date.year = issued->year;
}

static bool label_agrees(const struct work *w, struct error *err)
{
	const struct allotment *a = w->a;
	struct serial scanned = a->serial;

	if (!strcmp(a->label, w->own.label) || !strcmp(a->scan, w->own.label) ||
	    !strcmp(a->scan, a->serial.text))
		return true;
	if (order_scan_is_number(a->scan, &scanned.number))
		return a->serial.numbered && scanned.number == a->serial.number;
	return !order_text(w->order, a->scan, a->date, &scanned, err) &&
	       !strcmp(scanned.text, a->serial.text);
}

static bool has_number(const struct work *w, size_t but, uint32_t input)
{
	for (size_t n = 0; n < w->order->count; n++)
		if (n != but && w->a->inputs[n] == input)
			return true;
	return false;
}

/* A known unit keeps its inputs' numbers, in whatever order a job has them. */
static enum status number_newcomers(struct work *w, struct error *err)
{
	for (size_t n = 0; n < w->order->count && w->order->has_job; n++) {
		struct issued named;

		if (w->holds[n])
			continue;
		if (history_input_named(w->ledger, &w->a->serial, w->order->inputs[n].name, &named,
					err))
			return err->status;
		if (named.found)
			w->a->inputs[n] = named.input;
	}
	for (size_t n = 0; n < w->order->count; n++)
		for (uint32_t next = 1; !w->holds[n] && has_number(w, n, w->a->inputs[n]); next++)
			w->a->inputs[n] = next;
	return STATUS_OK;
}

/*
 * A chip that lacks the unit's serial may be another monitor's, on a cable that was left behind.
 * It gets the serial only if no chip has been seen to hold it on that input.
 */
static enum status check_newcomers(struct work *w, struct error *err)
{
	if (number_newcomers(w, err))
		return err->status;
	for (size_t n = 0; n < w->order->count; n++) {
		bool taken = false;

		if (!w->holds[n] &&
		    history_input_is_taken(w->ledger, &w->a->serial, w->a->inputs[n], &taken, err))
			return err->status;
		w->a->reissued |= taken;
		if (!taken || w->order->reissue)
			continue;
		error_set(
			err, STATUS_REFUSED,
			"input %s of the unit %s is another chip than this one: a cable may be on "
			"another monitor",
			w->order->inputs[n].name, serial_name(&w->a->serial, (char[12]){ 0 }));
		error_hint(err,
			   CHECK_CABLES ". For a chip that was replaced, use --scan --reissue");
		return refuse(w, REASON_CABLES, err);
	}
	return STATUS_OK;
}

/* A known unit keeps its serial and its date. A scanned label must agree with that serial. */
static enum status keep_serial(struct work *w, struct error *err)
{
	struct allotment *a = w->a;

	for (size_t n = 0; n < w->order->count; n++)
		if (w->holds[n] && check_product(w, n, &w->chips[n], err))
			return err->status;
	adopt(w, &w->own);
	if (a->scan && !label_agrees(w, err)) {
		const char *who =
			memchr(w->holds, false, w->order->count) ? "one of the chips" : "the unit";

		error_set(err, STATUS_REFUSED, "%s has %s with another serial than '%.200s': %s",
			  who, w->own.passed ? "passed" : "been written", a->scan,
			  serial_name(&a->serial, (char[12]){ 0 }));
		hint_if_whole(w, "check the label; --new-serial gives the unit the scanned one",
			      err);
		return refuse(w, REASON_WRONG_LABEL, err);
	}
	a->reissued = !a->kept;
	if (a->kept || w->order->reissue)
		return check_newcomers(w, err);
	error_set(err, STATUS_REFUSED, "the chip is a corrupt copy of the passed unit %s",
		  serial_name(&a->serial, (char[12]){ 0 }));
	hint_if_whole(w,
		      "--scan --reissue with its label keeps that serial, and "
		      "--new-serial gives it a new one",
		      err);
	return refuse(w, REASON_CORRUPT_UNIT, err);
}

/* A chip that was half written under another label is on the last monitor, which failed. */
static enum status check_remnants(const struct work *w, struct error *err)
{
	const struct allotment *a = w->a;
	struct issued issued;

	for (size_t n = 0;
	     a->scan && w->order->count > 1 && !w->order->new_serial && n < w->order->count; n++) {
		if (!edid_has_header(a->old[n]->bytes) || !edid_is_damaged(a->old[n]))
			continue;
		if (history_of_remnant(w->ledger, a->old[n], (uint32_t)n + 1, &issued, err))
			return err->status;
		if (!issued.found || !issued.label[0] || !strcmp(issued.label, a->label))
			continue;
		error_set(err, STATUS_REFUSED,
			  "the chip on input %s was half written under the label '%.200s'",
			  w->order->inputs[n].name, issued.label);
		error_hint(err,
			   CHECK_CABLES ". To finish that unit, scan its label with --reissue");
		return refuse(w, REASON_CABLES, err);
	}
	return STATUS_OK;
}

/* Takes the scanned label's serial, if the ledger has given that out. */
static enum status reissue(struct work *w, struct error *err)
{
	struct allotment *a = w->a;
	struct serial scanned = a->serial;
	struct issued issued;

	scanned.numbered = order_scan_is_number(a->scan, &scanned.number);
	if (!scanned.numbered && order_text(w->order, a->scan, a->date, &scanned, err))
		return refuse(w, REASON_BAD_SCAN, err);
	if (history_of_label(w->ledger,
			     &(struct label){ a->label, a->scan, w->order->inputs->product },
			     &scanned, &issued, err))
		return err->status;
	a->reissued = issued.found;
	if (!issued.found)
		return STATUS_OK;
	adopt(w, &issued);
	return issued.has_bytes && !w->order->new_serial ? check_product(w, 0, &issued, err) :
							   STATUS_OK;
}

#define HINT_REISSUE "if this is that unit, reworked, --reissue gives it its serial again"

/* A pattern with a date or a number gives a used label a new text, so the label is checked too. */
static enum status check_label(const struct work *w, struct error *err)
{
	const struct label label = { w->a->label, w->a->scan, w->order->inputs->product };
	struct issued other;

	if (history_other_bearer(w->ledger, &label, w->hashes[0], &other, err))
		return err->status;
	if (!other.found)
		return STATUS_OK;
	error_set(err, STATUS_REFUSED, "the label '%.200s' is already given to the unit %s",
		  label.whole, serial_name(&other.serial, (char[12]){ 0 }));
	error_hint(err, HINT_REISSUE);
	return refuse(w, REASON_LABEL_TAKEN, err);
}

/* A refusal halts the station for @reason. Any other failure is the ledger's. */
static enum status halt_if_refused(struct allotment *a, enum reason reason, const struct error *err)
{
	a->halts = err->status == STATUS_REFUSED;
	a->reason = a->halts ? reason : REASON_LEDGER;
	return err->status;
}

/*
 * Skips each number whose serial text a scan has taken. Any other clash of texts is a mistake in
 * the pattern, which serials_check() refuses.
 */
static enum status take_number(struct work *w, struct error *err)
{
	struct serial_walk walk = { .first = w->order->first, .last = w->order->last };
	struct allotment *a = w->a;

	for (bool is_taken = true; is_taken;) {
		if (serials_next(w->ledger, &w->numbering, &walk, &a->serial.number, err))
			return halt_if_refused(a, REASON_RANGE_EXHAUSTED, err);
		if (a->scan || order_text(w->order, NULL, a->date, &a->serial, err) ||
		    !a->serial.text[0])
			break;
		if (serials_text_was_scanned(w->ledger, a->serial.text, &is_taken, err))
			return err->status;
	}
	return STATUS_OK;
}

static enum status take_serial(struct work *w, struct error *err)
{
	const struct order *order = w->order;
	struct allotment *a = w->a;
	struct serial *serial = &a->serial;
	const bool is_number = order_scan_is_number(a->scan, &serial->number);

	serial->numbered = is_number || order->has_range;
	if (is_number && order->has_range &&
	    (serial->number < order->first || serial->number > order->last)) {
		error_set(err, STATUS_REFUSED, "the scanned serial %s is outside %u-%u", a->scan,
			  order->first, order->last);
		return refuse(w, REASON_BAD_SCAN, err);
	}
	if (!is_number && order->has_range && take_number(w, err))
		return err->status;
	if (order_text(order, a->scan, a->date, serial, err))
		return refuse(w, REASON_BAD_SCAN, err);
	if (!serials_check(w->ledger, &w->numbering, serial, w->hashes[0], a->scan, err)) {
		if (!order->dry_run && serials_claim(w->ledger, serial, err))
			return err->status;
		return a->scan && !is_number ? check_label(w, err) : STATUS_OK;
	}
	if (err->status != STATUS_REFUSED)
		return err->status;
	a->reason = REASON_SERIAL_TAKEN;
	/* The range would offer the same number again. */
	a->halts = !a->scan;
	return a->scan && !err->hint[0] ? error_hint(err, HINT_REISSUE) : err->status;
}

/*
 * Refuses a downgrade. The unit's present revision is found by each chip's contents, and for a
 * reissue by the serial too.
 */
static enum status check_revision(const struct work *w, struct error *err)
{
	const struct revision *ours = &w->order->revision;
	const struct serial none = { 0 }, *serial = w->a->reissued ? &w->a->serial : &none;
	char later[REVISION_SIZE] = "";

	if (revisions_check(w->ledger, ours, !w->order->dry_run, err))
		return halt_if_refused(w->a, REASON_REVISION, err);
	if (!w->order->downgrade && revisions_check_replaced(w->ledger, ours, err))
		return halt_if_refused(w->a, REASON_DOWNGRADE, err);
	if (!w->order->dry_run && revisions_note_replaced(w->ledger, ours, err))
		return err->status;
	for (size_t n = 0; n < w->order->count && !later[0] && !w->order->downgrade; n++)
		if (revisions_find_later(w->ledger, ours, w->hashes[n], serial, later, err))
			return err->status;
	if (!later[0])
		return STATUS_OK;
	error_set(err, STATUS_REFUSED,
		  "the unit has revision %s, which is newer than this job's %s", later, ours->name);
	error_hint(err, "update this station's job; --downgrade takes the unit back on purpose. If "
			"this job is "
			"the newer one, list the other under its key 'replaces'");
	return refuse(w, REASON_DOWNGRADE, err);
}

static enum status choose_serial(struct work *w, struct error *err)
{
	if (w->own.found)
		return keep_serial(w, err);
	if (w->order->reissue && reissue(w, err))
		return err->status;
	if (w->a->reissued)
		return number_newcomers(w, err);
	return check_remnants(w, err) ? err->status : take_serial(w, err);
}

enum status allot_serial(const struct ledger *ledger, const struct order *order,
			 struct allotment *a, struct error *err)
{
	struct work w = { .ledger = ledger, .order = order, .a = a };

	a->serial = (struct serial){ 0 };
	if (order->per_product)
		memcpy(a->serial.scope, order->inputs->product, PRODUCT_SIZE);
	a->date = order_date(order);
	a->reason = REASON_LEDGER;
	a->kept = a->known = a->reissued = a->halts = false;
	for (size_t n = 0; n < order->count; n++) {
		a->inputs[n] = (uint32_t)n + 1;
		w.numbering.products[n] = order->per_product ? order->inputs[n].product : NULL;
		stamp_unit_hash(a->old[n], w.hashes[n]);
		if (!order->new_serial && recognise(&w, n, err))
			return err->status;
	}
	return choose_serial(&w, err) ? err->status : check_revision(&w, err);
}
