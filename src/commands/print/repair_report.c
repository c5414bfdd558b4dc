#include "commands/print/repair_report.h"

#include "base/text.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/donors.h"
#include "edid/blocks/byte_name.h"

#include <stdio.h>
#include <string.h>

/* A byte that is less likely than this to be wrong is not listed. */
#define SUSPECT 0.03
#define MAX_LINES 8
#define MAX_BYTES 6 /* the most bytes that one line shows */

static const struct {
	const char *name, *text;
} basis[] = {
	[BASIS_INTACT] = { "intact", "is intact" },
	[BASIS_CHECKSUM] = { "checksum", "is proven: it matches the stored checksum, and no "
					 "other candidate comes close" },
	[BASIS_DONOR] = { "donor", "is proven: it equals a donor's, apart from the serial, date "
				   "and checksum" },
	[BASIS_AGREEMENT] = { "agreement",
			      "was missing: the donors that match the rest agree on it" },
	[BASIS_NONE] = { "guess", "is not proven" },
};

/* Collects bytes into a line for each field. */
struct lines {
	const char *prefix, *arrow;
	char field[BYTE_NAME_SIZE], from[3 * MAX_BYTES + 1], to[3 * MAX_BYTES + 1];
	size_t first, bytes, shown, left_out;
};

static void end_line(struct lines *l)
{
	if (!l->bytes)
		return;
	if (l->shown++ >= MAX_LINES)
		l->left_out += l->bytes;
	else if (l->bytes > MAX_BYTES)
		tell("%s0x%02zx %s: %zu bytes", l->prefix, l->first, l->field, l->bytes);
	else if (strcmp(l->from, l->to) != 0)
		tell("%s0x%02zx %s:%s%s%s", l->prefix, l->first, l->field, l->from, l->arrow,
		     l->to);
	else
		tell("%s0x%02zx %s:%s", l->prefix, l->first, l->field, l->from);
	l->bytes = 0;
}

static void add_byte(struct lines *l, size_t at, const char *field, uint8_t from, uint8_t to)
{
	if (strcmp(field, l->field) != 0)
		end_line(l);
	if (!l->bytes)
		l->first = at;
	snprintf(l->field, sizeof(l->field), "%s", field);
	if (l->bytes < MAX_BYTES) {
		snprintf(l->from + 3 * l->bytes, 4, " %02x", from);
		snprintf(l->to + 3 * l->bytes, 4, " %02x", to);
	}
	l->bytes++;
}

static void end_lines(struct lines *l)
{
	end_line(l);
	if (l->left_out)
		tell("%sand %zu more byte%s; --json has them all", l->prefix, l->left_out,
		     text_plural(l->left_out));
}

static size_t size_at_hand(const struct repair *r)
{
	return r->load->edid.size + r->load->spare;
}

/* The byte that was read for @at, with any shift undone. */
static uint8_t aligned_byte(const struct repair *r, size_t at)
{
	const struct mended *block = &r->mend->blocks[at / EDID_BLOCK];

	if (block->repair.confidence > 0)
		return block->repair.aligned[at % EDID_BLOCK];
	return (block->basis ? &r->load->edid : &r->mend->edid)->bytes[at];
}

static void show_changes(struct cli *cli, const struct repair *r)
{
	const struct edid *new = &r->mend->edid;
	const uint8_t *old = r->load->edid.bytes;
	struct lines lines = { .prefix = "", .arrow = " ->" };
	json_t *changes = json_array();
	char field[BYTE_NAME_SIZE];

	for (size_t at = 0; at < new->size && r->delivers; at++) {
		const struct mended *block = &r->mend->blocks[at / EDID_BLOCK];
		const char *why = basis[block->basis ? block->basis : BASIS_CHECKSUM].name;
		const bool at_hand = at < size_at_hand(r);

		byte_name(new, at, field);
		if (!block->missing && aligned_byte(r, at) != new->bytes[at])
			add_byte(&lines, at, field, aligned_byte(r, at), new->bytes[at]);
		if (!at_hand || old[at] != new->bytes[at])
			json_array_append_new(
				changes,
				json_pack("{s:i, s:s, s:o, s:o, s:s}", "offset", (int)at, "field",
					  field, "from",
					  at_hand ? report_hex(old + at, 1) : json_null(), "to",
					  report_hex(new->bytes + at, 1), "evidence", why));
	}
	end_lines(&lines);
	report_set(cli->report, "changes", changes);
}

static void show_block(const struct mended *b, size_t n)
{
	const struct block_repair *d = &b->repair;
	const size_t at = n * EDID_BLOCK + d->slip_at;

	if (d->slip < 0)
		tell("0x%02zx: a byte had been lost, which shifted the rest", at);
	else if (d->slip)
		tell("0x%02zx: %d stray %s had shifted the rest", at, d->slip,
		     d->slip > 1 ? "bytes" : "byte");
	if (b->missing && b->basis == BASIS_NONE)
		tell("block %zu is missing; a donor's would be a guess", n);
	else if (b->basis)
		tell("block %zu %s", n, basis[b->basis].text);
}

static void show_blocks(struct cli *cli, const struct repair *r)
{
	const struct mend *m = r->mend;
	json_t *blocks = json_array();
	bool in_doubt = false, only_place = true;

	for (size_t n = 0; n < m->edid.size / EDID_BLOCK; n++) {
		const struct mended *b = &m->blocks[n];

		if (n < MAX_LINES)
			show_block(b, n);
		in_doubt |= b->repair.own_in_doubt;
		only_place &= b->repair.own_in_doubt == b->repair.place_in_doubt;
		json_array_append_new(blocks,
				      json_pack("{s:i, s:s, s:b}", "offset", (int)(n * EDID_BLOCK),
						"evidence", basis[b->basis].name, "was_missing",
						b->missing));
	}
	if (m->lacks)
		json_array_append_new(blocks, json_pack("{s:i, s:s, s:b}", "offset", (int)m->lacks,
							"evidence", basis[BASIS_NONE].name,
							"was_missing", true));
	report_set(cli->report, "blocks", blocks);
	report_set(cli->report, "serial_in_doubt", json_boolean(in_doubt));
	report_set(cli->report, "donor",
		   report_text(m->equal_donor ? m->equal_donor->source : NULL));
	if (in_doubt && only_place)
		tell("note: the stored checksum gives the lost byte, but not its place in the "
		     "serial and date, so both may be wrong. Compare them with the label, and set "
		     "them with 'ddctool edit'");
	else if (in_doubt && r->delivers)
		tell("note: the damage reached the serial, the date or the checksum. Serial and "
		     "date stay as they were read: compare them with the label, and set them with "
		     "'ddctool edit'");
}

static void show_suspects(struct cli *cli, const struct repair *r)
{
	const struct mend *m = r->mend;
	struct lines lines = { .prefix = "suspect: ", .arrow = ", perhaps" };
	json_t *suspects = json_array();
	char field[BYTE_NAME_SIZE];

	for (size_t at = 0; at < min_size(m->edid.size, size_at_hand(r)); at++) {
		const struct mended *block = &m->blocks[at / EDID_BLOCK];

		if (block->basis != BASIS_NONE ||
		    block->repair.suspicion[at % EDID_BLOCK] < SUSPECT)
			continue;
		byte_name(&m->edid, at, field);
		/* With a guess, the changes have been shown. */
		if (!r->delivers && m->usable)
			add_byte(&lines, at, field, aligned_byte(r, at), m->edid.bytes[at]);
		json_array_append_new(
			suspects, json_pack("{s:i, s:s, s:o, s:o}", "offset", (int)at, "field",
					    field, "value", report_hex(r->load->edid.bytes + at, 1),
					    "guess", report_hex(m->edid.bytes + at, 1)));
	}
	end_lines(&lines);
	report_set(cli->report, "suspects", suspects);
}

static void show_nearest(struct cli *cli, const struct repair *r)
{
	struct nearest nearest[MEND_NEAREST];
	const size_t count = r->mend->proven ?
				     0 :
				     mend_nearest(r->pool, &r->mend->edid, &r->load->edid, nearest);
	json_t *donors = json_array();
	char name[DONORS_NAME_SIZE];

	for (const struct nearest *n = nearest; n < nearest + count; n++) {
		json_t *donor = donors_describe(r->pool, n->donor, name);

		tell("nearest donor: %s, %u unit%s (%zu %s)", name, n->donor->units,
		     text_plural(n->donor->units), n->distance, text_bytes_differ(n->distance));
		report_count(donor, "differing_bytes", n->distance);
		json_array_append_new(donors, donor);
	}
	report_set(cli->report, "donor_monitor",
		   r->mend->equal_donor ? donors_describe(r->pool, r->mend->equal_donor, name) :
					  json_null());
	report_set(cli->report, "nearest_donors", donors);
}

void repair_report(struct cli *cli, const struct repair *repair)
{
	show_changes(cli, repair);
	show_blocks(cli, repair);
	show_suspects(cli, repair);
	show_nearest(cli, repair);
}
