#include "override/override.h"

#include "base/file.h"
#include "base/text.h"
#include "edid/blocks/identity.h"
#include "transport/attribute.h"
#include "transport/hotplug.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#define PARAMETER "/sys/module/drm/parameters/edid_firmware"

enum status override_read(struct parameter *parameter, struct error *err)
{
	char text[PARAMETER_SIZE + 1] = "";

	if (access(PARAMETER, F_OK))
		return error_set(
			err, STATUS_NO_DEVICE, "this kernel cannot override an EDID: %s",
			access("/sys/module/drm", F_OK) ?
				"no graphics driver is loaded, so there is no drm.edid_firmware" :
				"it was built without CONFIG_DRM_LOAD_EDID_FIRMWARE");
	attribute_read(text, PARAMETER_SIZE, PARAMETER);
	if (!parameter_parse(parameter, text))
		return error_set_unchanged(err, STATUS_REFUSED,
					   "drm.edid_firmware has too many or too long entries");
	return STATUS_OK;
}

enum status override_lock(struct error *err)
{
	const int fd = open(PARAMETER, O_WRONLY | O_CLOEXEC), ret = fd < 0 ? -errno : file_lock(fd);

	return ret ? store_cannot("change", PARAMETER, -ret, err) : STATUS_OK;
}

enum status override_plan(const char *name, const char *file, char text[PARAMETER_SIZE],
			  struct error *err)
{
	struct parameter parameter;
	size_t count;

	if (override_read(&parameter, err))
		return err->status;

	struct connector *all = connector_list(&count);
	const bool fits = parameter_set(&parameter, name, file, all, count) &&
			  parameter_format(&parameter, text);

	free(all);
	return fits ? STATUS_OK :
		      error_set(err, STATUS_REFUSED,
				"drm.edid_firmware has no room for another entry");
}

enum status override_enter(const char *name, const char *file, struct error *err)
{
	char text[PARAMETER_SIZE];

	if (override_plan(name, file, text, err))
		return err->status;

	const int ret = attribute_write(text, PARAMETER);

	return ret ? store_cannot("change", PARAMETER, -ret, err) : STATUS_OK;
}

const char *override_entered(const struct parameter *parameter, const char *name)
{
	const struct entry *e = parameter_resolve(parameter, name);

	return e && entry_is_ours(e) && !entry_is_shield(e) && !strcmp(e->name, name) ? e->file :
											NULL;
}

enum connector_force override_force(const struct connector *c)
{
	enum connector_force force = connector_force(c);
	struct override_record record;
	struct override_file file;

	if (hotplug_was_cut_short(c, &force) || force != FORCE_UNKNOWN)
		return force;
	store_find(&file, c->name);
	store_read_record(&file, &record);
	if (record.this_boot && record.force != FORCE_UNKNOWN)
		return record.force;
	force = connector_force_at_boot(c->name);
	return force == FORCE_NONE ? FORCE_UNKNOWN : force;
}

void override_monitor_id(const struct edid *edid, char id[8])
{
	struct identity identity;

	id[0] = '\0';
	if (edid->size < EDID_BLOCK || !edid_has_header(edid->bytes) ||
	    !edid_block_sums(edid->bytes) || identity_is_stand_in(edid))
		return;
	identity_read(edid, &identity);
	snprintf(id, 8, "%s%04X", identity.maker, identity.product);
}

bool override_shows(const struct connector *connector, const struct edid *edid)
{
	uint8_t bytes[EDID_MAX_SIZE];

	return edid->size && connector_edid(connector->full, bytes, sizeof(bytes)) == edid->size &&
	       !memcmp(bytes, edid->bytes, edid->size);
}

bool override_shows_file(const struct connector *connector, const char *file)
{
	struct edid edid;

	edid.size = store_read(file, edid.bytes, sizeof(edid.bytes));
	/* Older kernels have a few EDIDs built in, which are recognised by their maker code. */
	if (!edid.size && !strncmp(file, "edid/", 5) && strspn(file + 5, "0123456789x") > 6)
		return connector_edid(connector->full, edid.bytes, EDID_BLOCK) &&
		       !memcmp(edid.bytes + EDID_MAKER, "\x31\xd8", 2);
	return override_shows(connector, &edid);
}

bool override_hides(const struct connector *connector)
{
	struct parameter parameter;

	return connector_has_debug_edid(connector) ||
	       (!override_read(&parameter, &(struct error){ 0 }) &&
		entry_overrides(parameter_resolve(&parameter, connector->name)));
}

bool override_kernel_is_before(const char *release)
{
	struct utsname system;

	return !uname(&system) && strverscmp(system.release, release) < 0;
}

static enum status explain_driver(const struct connector *c, struct error *err)
{
	const struct graphics_driver *driver = c->driver;

	if (connector_is_read_once(c)) {
		error_set(err, STATUS_RESTORED,
			  "the driver reads the EDID of %s only once, when it loads", c->name);
		return error_hint(
			err, "run this again with --next-boot, to have the file in place by then");
	}
	if (driver->reread == REREAD_BY_PLUG && !hotplug_can_plug(c)) {
		error_set(err, STATUS_RESTORED,
			  "%s reads an EDID only when a monitor is plugged in, and debugfs, which "
			  "can imitate that, is closed",
			  driver->name);
		return error_hint(err,
				  "run this again with --next-boot; or run it on a terminal, and "
				  "replug the monitor when asked");
	}
	error_set(
		err, STATUS_RESTORED,
		"the kernel did not take the file: the driver reads an EDID only once, or ignores "
		"drm.edid_firmware, or the kernel cannot see the folder");
	if (driver->first_kernel && override_kernel_is_before(driver->first_kernel))
		return error_hint(err, "%s needs Linux %s or later, which this is not, and %s",
				  driver->name, driver->first_kernel, driver->needs);
	if (driver->needs)
		return error_hint(err, "%s needs %s", driver->name, driver->needs);
	return error_hint(err,
			  "try --next-boot; 'sudo dmesg' may say more. In a container or chroot "
			  "the kernel looks outside it. A chip that does not answer needs "
			  "--force-on, which some drivers heed only at boot");
}

bool override_is_outranked_later(const struct connector *c, const struct edid *edid)
{
	struct edid debug;

	debug.size = connector_debug_edid(c, debug.bytes, sizeof(debug.bytes));
	if (!c->connected || !debug.size || override_shows(c, &debug))
		return false;
	return debug.size != edid->size || memcmp(debug.bytes, edid->bytes, debug.size) != 0;
}

enum status override_explain(const struct connector *c, const struct edid *edid, struct error *err)
{
	if (!c->connected) {
		error_set(err, STATUS_NO_DEVICE,
			  "the kernel finds no monitor on %s, and so loads no EDID", c->full);
		return error_hint(
			err,
			"plug it in and switch it on. For a virtual display or a dead chip, "
			"pass --force-on, or force the connector first: echo on | sudo tee "
			"/sys/class/drm/%s/status",
			c->full);
	}
	if (connector_has_debug_edid(c)) {
		error_set(err, STATUS_RESTORED, "an edid_override in debugfs outranks the file");
		return error_hint(err,
				  "remove it: printf reset | sudo tee "
				  "/sys/kernel/debug/dri/%u/%s/edid_override",
				  c->card, c->name);
	}
	if (edid->size != edid_size_by_base(edid->bytes)) {
		error_set(err, STATUS_RESTORED,
			  "the kernel refused the file: it counts its blocks in an HF-EEODB, and "
			  "older kernels go by byte 126");
		return error_hint(err, "use a newer kernel, or an EDID of two blocks");
	}
	return explain_driver(c, err);
}
