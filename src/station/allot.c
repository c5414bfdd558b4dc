#include "station/allot.h"

#include "edid/contents.h"
#include "edid/identity.h"
#include "edid/inspect.h"
#include "station/history.h"

#include <string.h>

struct work {
	const struct ledger *ledger;
	const struct order *order;
	struct allotment *a;
	struct issued own; /* what the unit's chips say that it is */
	char hashes[ORDER_MOST_INPUTS][SHA256_HEX_SIZE];
	bool holds[ORDER_MOST_INPUTS]; /* the chip has the serial of @own */
};

static enum status check_product(const struct input *input, const char *product,
				 const struct serial *serial, struct error *err)
{
	if (!strcmp(product, input->product))
		return STATUS_OK;
	error_set(err, STATUS_REFUSED,
		  "the serial %s belongs to a unit of the product %s, and the template is %s; "
		  "nothing changed",
		  serial_name(serial, (char[12]){ 0 }), product, input->product);
	return error_hint(err, "--new-serial programs it as a new unit of this product");
}

/* Looks the chip of input @n up: by its very contents, or as a damaged copy of a passed one. */
static enum status recognise(struct work *w, size_t n, struct error *err)
{
	const struct edid *old = w->a->old[n];
	const uint32_t input = (uint32_t)n + 1;
	struct issued issued;
	struct identity id;

	if (history_recognise(w->ledger, w->hashes[n], input, w->order->count > 1, &issued, err))
		return err->status;
	if (issued.found) {
		identity_read(old, &id);
		serial_product(old->bytes, issued.product);
		issued.week = id.week;
		issued.year = id.year;
		w->a->kept = issued.has_bytes = true;
		w->a->known |= issued.passed;
	} else if (edid_is_damaged(old) &&
		   contents_classify(old->bytes, old->size) == CONTENTS_EDID &&
		   history_resemble(w->ledger, old, w->hashes[n], input, &issued, err)) {
		return err->status;
	}
	if (!issued.found)
		return STATUS_OK;
	if (w->own.found && !serial_is_same(&w->own.serial, &issued.serial)) {
		error_set(err, STATUS_REFUSED,
			  "the inputs belong to different units, %s and %s; nothing changed",
			  serial_name(&w->own.serial, (char[12]){ 0 }),
			  serial_name(&issued.serial, (char[12]){ 0 }));
		return error_hint(err, "check the cables; --new-serial makes one new unit of them");
	}
	/* With that input's own template, it is the command line that is in another order. */
	if (issued.input != input &&
	    strcmp(issued.template_sha256, w->order->inputs[n].template_sha256) != 0) {
		error_set(err, STATUS_REFUSED,
			  "the cables look swapped: the chip on input %u is input %u of the unit "
			  "%s; nothing changed",
			  input, issued.input, serial_name(&issued.serial, (char[12]){ 0 }));
		return error_hint(err, "check the cables; if they were swapped the first time, "
				       "--new-serial programs the unit again");
	}
	w->a->inputs[n] = issued.input;
	w->holds[n] = true;
	w->own = issued;
	return check_product(&w->order->inputs[n], issued.product, &issued.serial, err);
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

/*
 * A chip that lacks the unit's serial may be another monitor's, on a cable that was left behind.
 * It gets the serial only if no chip has been seen to hold it on that input.
 */
static enum status check_newcomers(struct work *w, struct error *err)
{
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
			"input %zu of the unit %s is another chip than this one: a cable may be on "
			"another monitor; nothing changed",
			n + 1, serial_name(&w->a->serial, (char[12]){ 0 }));
		return error_hint(err, "check the cables. For a chip that was replaced, use --scan "
				       "--reissue; --new-serial makes a new unit of these");
	}
	return STATUS_OK;
}

/* A unit keeps its date with its serial. Its label must agree with it. */
static enum status keep_serial(struct work *w, struct error *err)
{
	struct allotment *a = w->a;

	adopt(w, &w->own);
	if (a->scan && !label_agrees(w, err)) {
		error_set(err, STATUS_REFUSED,
			  "the unit has passed with another serial than '%s'; nothing changed",
			  a->scan);
		return error_hint(err, "--new-serial gives it the scanned one");
	}
	a->reissued = !a->kept;
	if (a->kept || w->order->reissue)
		return check_newcomers(w, err);
	error_set(err, STATUS_REFUSED,
		  "the chip is a corrupt copy of the passed unit %s; nothing changed",
		  serial_name(&a->serial, (char[12]){ 0 }));
	return error_hint(err, "--scan --reissue with its label keeps that serial, and "
			       "--new-serial gives it a new one");
}

/* Takes the scanned label's serial, if the ledger has given that out. */
static enum status reissue(struct work *w, struct error *err)
{
	struct allotment *a = w->a;
	struct serial scanned = { 0 };
	struct issued issued;

	scanned.numbered = order_scan_is_number(a->scan, &scanned.number);
	if (!scanned.numbered && order_text(w->order, a->scan, a->date, &scanned, err))
		return error_set(err, STATUS_REFUSED, "%s; nothing changed", err->cause);
	if (history_of_label(w->ledger, a->scan, a->label, &scanned, &issued, err))
		return err->status;
	a->reissued = issued.found;
	if (!issued.found)
		return STATUS_OK;
	adopt(w, &issued);
	return issued.has_bytes && !w->order->new_serial ?
		       check_product(w->order->inputs, issued.product, &issued.serial, err) :
		       STATUS_OK;
}

static enum status take_serial(struct work *w, struct error *err)
{
	const struct order *order = w->order;
	struct allotment *a = w->a;
	struct serial *serial = &a->serial;

	serial->numbered = order_scan_is_number(a->scan, &serial->number);
	if (serial->numbered && order->has_range &&
	    (serial->number < order->first || serial->number > order->last))
		return error_set(err, STATUS_REFUSED,
				 "the scanned serial %s is outside %u-%u; nothing changed", a->scan,
				 order->first, order->last);
	if (!serial->numbered && order->has_range) {
		serial->numbered = true;
		if (serials_next(w->ledger, order->first, order->last, &serial->number, err)) {
			a->halts = err->status == STATUS_REFUSED;
			return err->status;
		}
	}
	if (order_text(order, a->scan, a->date, serial, err))
		return error_set(err, STATUS_REFUSED, "%s; nothing changed", err->cause);

	const enum status status = serials_claim(w->ledger, serial, w->hashes[0], a->scan, err);

	/* The range would offer the same number again. */
	a->halts = status == STATUS_REFUSED && !a->scan;
	return status == STATUS_REFUSED && a->scan ?
		       error_hint(err, "if this is that unit, reworked, --reissue gives it its "
				       "serial again") :
		       status;
}

enum status allot_serial(const struct ledger *ledger, const struct order *order,
			 struct allotment *a, struct error *err)
{
	struct work w = { .ledger = ledger, .order = order, .a = a };

	a->serial = (struct serial){ 0 };
	a->date = order_date(order);
	a->kept = a->known = a->reissued = a->halts = false;
	for (size_t n = 0; n < order->count; n++) {
		a->inputs[n] = (uint32_t)n + 1;
		stamp_unit_hash(a->old[n], w.hashes[n]);
		if (!order->new_serial && recognise(&w, n, err))
			return err->status;
	}
	if (w.own.found)
		return keep_serial(&w, err);
	if (order->reissue && reissue(&w, err))
		return err->status;
	return a->reissued ? STATUS_OK : take_serial(&w, err);
}
