#include "diagnose/gather/recovery.h"

#include "edid/blocks/contents.h"
#include "edid/blocks/identity.h"
#include "edid/blocks/inspect.h"
#include "repair/mend.h"
#include "target/backup.h"
#include "target/refused.h"
#include "transport/attribute.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

/* From the maker to the year. */
#define IDENTITY_SIZE (EDID_VERSION - EDID_MAKER)
#define MODEL_SIZE (EDID_SERIAL - EDID_MAKER)

static void gather_repair(struct connector_evidence *e, donor_source *donors)
{
	const struct pool *pool = donors(&e->chip.edid);
	struct mend *mend = calloc(1, sizeof(*mend));

	e->damage.has_donors = pool && pool->donor_count;
	if (pool && mend && !mend_edid(mend, pool, &e->chip.edid, 0, &(struct error){ 0 }) &&
	    (mend->proven || (mend->usable && !mend->lacks))) {
		e->damage.proven = mend->proven;
		edid_copy(&e->damage.repaired, &mend->edid);
	}
	free(mend);
}

static bool shares(const struct edid *a, const struct edid *b, size_t size)
{
	return a->size && b->size && !memcmp(a->bytes + EDID_MAKER, b->bytes + EDID_MAKER, size);
}

static bool is_elsewhere(const struct evidence *all, const struct connector_evidence *e,
			 const struct edid *edid)
{
	for (const struct connector_evidence *other = all->connectors;
	     other < all->connectors + all->count; other++)
		if (other != e && shares(&other->copy, edid, IDENTITY_SIZE))
			return true;
	return false;
}

/* A backup's name is STAMP-MODEL-SERIAL-NUMBER.bin. False unless STAMP and NUMBER identify it. */
static bool name_backup(const char *folder, const char *name, struct evidence_of_backup *backup)
{
	const char *last = strrchr(name, '-');
	char pattern[PATH_MAX + 64];
	glob_t same = { 0 };

	snprintf(backup->stamp, sizeof(backup->stamp), "%.*s", (int)strspn(name, "0123456789TZ"),
		 name);
	backup->number = last ? (uint32_t)strtoul(last + 1, NULL, 10) : 0;
	snprintf(pattern, sizeof(pattern), "%s/%s-*-%u.bin", folder, backup->stamp, backup->number);

	const bool is_unique = !glob(pattern, 0, NULL, &same) && same.gl_pathc == 1 &&
			       !strcmp(basename(same.gl_pathv[0]), name);

	globfree(&same);
	return is_unique && backup->stamp[0];
}

/* A backup is the whole chip, which may be larger than its EDID. */
static bool read_backup(const char *path, struct edid *edid)
{
	const size_t size = attribute_read(edid->bytes, sizeof(edid->bytes), "%s", path) /
			    EDID_BLOCK * EDID_BLOCK;

	edid->size = size ? min_size(size, edid_declared_size(edid->bytes, size)) : 0;
	return evidence_is_valid(edid) && !identity_is_stand_in(edid);
}

/* Whether a backup of an unknown monitor could be of one on @port. Panels are not swapped. */
static bool suits(const struct edid *edid, enum port port)
{
	const bool is_digital = edid->bytes[EDID_INPUT] & 0x80;

	if (port == PORT_PANEL)
		return false;
	return port == PORT_DVI || is_digital == (port != PORT_VGA);
}

/*
 * Takes this monitor's newest backup. If the chip shows no identity, it takes the newest that does
 * not belong to another connected monitor.
 */
static void gather_backup(const struct evidence *all, struct connector_evidence *e)
{
	const struct edid *chip = &e->chip.edid;
	const bool tells = chip->size && !edid_is_uniform(chip->bytes + EDID_MAKER, MODEL_SIZE);
	struct evidence_of_backup found = { 0 };
	char folder[PATH_MAX], pattern[PATH_MAX + 16];
	glob_t files = { 0 };

	if (backup_directory(folder, sizeof(folder)))
		return;
	snprintf(pattern, sizeof(pattern), "%s/*.bin", folder);
	glob(pattern, 0, NULL, &files);
	for (size_t n = files.gl_pathc; n-- && !e->backup.is_own;) {
		if (!read_backup(files.gl_pathv[n], &found.edid) ||
		    is_elsewhere(all, e, &found.edid) ||
		    !(tells ? shares(chip, &found.edid, MODEL_SIZE) :
			      suits(&found.edid, e->connector.port)))
			continue;
		found.is_own = shares(chip, &found.edid, IDENTITY_SIZE);
		if ((found.is_own || !e->backup.edid.size) &&
		    name_backup(folder, basename(files.gl_pathv[n]), &found))
			e->backup = found;
	}
	globfree(&files);
}

void recovery_gather(const struct evidence *all, struct connector_evidence *e, donor_source *donors)
{
	const struct edid *chip = &e->chip.edid;
	const bool is_blank =
		chip->size && contents_classify(chip->bytes, chip->size) == CONTENTS_BLANK;
	struct error why;

	if (chip->size && !is_blank && edid_is_damaged(chip) && edid_validate(chip, &why))
		snprintf(e->damage.why, sizeof(e->damage.why), "%.300s", why.cause);
	if (e->overridden || evidence_has_good_read(e))
		return;
	if (e->chip.state == CHIP_READ)
		e->damage.refused_write = refused_before(e->connector.full, chip);
	if (e->chip.state == CHIP_READ && e->damage.why[0])
		gather_repair(e, donors);
	if (!evidence_has_good_copy(e))
		gather_backup(all, e);
}
