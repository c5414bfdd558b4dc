/* What all units of a run share. */
#pragma once

#include "station/anchor.h"
#include "station/attempts.h"
#include "station/history.h"
#include "station/stamp.h"
#include "target/backup.h"

#include <pthread.h>
#include <regex.h>
#include <stdatomic.h>

/* One of a monitor's inputs, which has a chip of its own. */
struct input {
	struct edid template;
	const struct chip *chip; /* may be NULL */
	const char *name; /* the job's, or else its number */
	/* From order_hash_templates(). */
	char template_sha256[SHA256_HEX_SIZE], product[PRODUCT_SIZE];
	/* From order_check(). */
	enum fuse_policy fuse;
};

struct order {
	struct input inputs[ORDER_MAX_INPUTS];
	size_t count;
	const char *station;
	char host[256];
	bool has_job;
	struct revision revision;
	const char *operator_name, *work_order; /* each may be NULL */
	bool has_range;
	uint32_t first, last;
	const char *pattern; /* or NULL */
	const regex_t *label; /* what a scan must match, or NULL */
	const uint32_t *week, *year; /* NULL for today's */
	bool scan, new_serial, reissue, inspect_ddc1, downgrade;
	bool check_protection;
	const uint64_t *save_wait_ns; /* NULL for the default */
	bool records; /* an audit writes its verdicts to the ledger */
	bool per_product; /* each EDID maker and product code counts its own serial numbers */
	bool dry_run; /* no serial is claimed */
	bool unlocked; /* for an audit: byte 7Fh may still be unwritten */
	enum fuse_policy fuse;
	/* Told of a backup before its chip is written. May be NULL. */
	void (*backed_up)(const struct backup *backup);

	struct ledger ledger;
	pthread_mutex_t ledger_lock;
	struct anchor anchor;
	bool lets_go; /* the ledger is closed between transactions */
	atomic_bool is_lost; /* the anchor is gone, which ends the run */
	struct error loss;
};

/* A station that has no name gets the host's. */
void order_name_station(struct order *order);

/* Works out the hashes and product codes of the templates, once they are loaded. */
void order_hash_templates(struct order *order);

/* STATUS_REFUSED if the open ledger has the job's revision with other templates. */
enum status order_check_revision(struct order *order, struct error *err);

/* STATUS_REFUSED if a job has replaced that revision, unless this run downgrades. */
enum status order_check_replaced(struct order *order, struct error *err);

/* Checks, before any unit, that each template is valid and can take the serials. */
enum status order_check(struct order *order, struct error *err);

/* Whether @input is inspected over DDC1. Of several, one whose named chip has no DDC1 is not. */
bool order_inspects(const struct order *order, const struct input *input);

/* STATUS_USAGE if no unit could pass on the lines that @device has. */
enum status order_check_lines(const struct order *order, const struct input *input,
			      const struct device *device, struct error *err);

/* STATUS_REFUSED for a clock that is clearly wrong, as on a Raspberry Pi without a battery. */
enum status order_check_clock(time_t now, struct error *err);

/* Tells the open ledger's @notice if @now is more than a day behind this station's newest row. */
enum status order_compare_clock(struct order *order, time_t now, struct error *err);

/*
 * Sets *@belongs if the chip that @issued describes belongs on input @n, counted from 0. A new
 * revision or another command line may have the inputs in another order. @unit is the chip's hash
 * if the chip was found by that, and else NULL. With a hash, @issued may be replaced by the row of
 * the right input. Call inside a ledger_work.
 */
enum status order_place_chip(const struct ledger *ledger, const struct order *order, size_t n,
			     const char *unit, struct issued *issued, bool *belongs,
			     struct error *err);

struct date order_date(const struct order *order);

/* Takes the serial out of a scanned @label. STATUS_REFUSED if it has none. */
enum status order_read_label(const struct order *order, const char *label, char scan[LABEL_SIZE],
			     struct error *err);

/* Whether @scan, which may be NULL, is a serial number. */
bool order_scan_is_number(const char *scan, uint32_t *number);

/* Fills @serial->text, where the units get one. */
enum status order_text(const struct order *order, const char *scan, struct date date,
		       struct serial *serial, struct error *err);

/* The template of @input, with @serial and @date. */
enum status order_stamp(const struct order *order, const struct input *input,
			const struct serial *serial, struct date date, struct edid *image,
			struct error *err);
