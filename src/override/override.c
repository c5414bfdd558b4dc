#include "override/override.h"

#include "base/file.h"
#include "transport/attribute.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define FOLDER OVERRIDE_FIRMWARE "edid"
#define PARAMETER "/sys/module/drm/parameters/edid_firmware"

void override_file(struct override_file *file, const char *name, bool trial)
{
	snprintf(file->path, sizeof(file->path), OVERRIDE_FIRMWARE PARAMETER_OURS "%s%s.bin", name,
		 trial ? "-trial" : "");
	file->relative = file->path + strlen(OVERRIDE_FIRMWARE);
}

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
		return error_set(
			err, STATUS_REFUSED,
			"drm.edid_firmware has too many or too long entries; nothing changed");
	return STATUS_OK;
}

static enum status cannot(const char *what, const char *path, int number, struct error *err)
{
	const bool denied = number == EACCES || number == EPERM;

	error_set(err,
		  denied || number == EROFS || number == EWOULDBLOCK ? STATUS_NO_DEVICE :
								       STATUS_FAILED,
		  "cannot %s %s: %s", what, path,
		  denied		? "no permission" :
		  number == EWOULDBLOCK ? "another ddctool is changing it" :
					  strerror(number));
	return denied ? error_hint(err, "it takes root") : err->status;
}

enum status override_lock(struct error *err)
{
	const int fd = open(PARAMETER, O_WRONLY | O_CLOEXEC), ret = fd < 0 ? -errno : file_lock(fd);

	return ret ? cannot("change", PARAMETER, -ret, err) : STATUS_OK;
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

	return ret ? cannot("change", PARAMETER, -ret, err) : STATUS_OK;
}

enum status override_store(const struct override_file *file, const struct edid *edid,
			   struct error *err)
{
	const mode_t mask = umask(022);
	int ret = (mkdir(OVERRIDE_FIRMWARE, 0755) && errno != EEXIST) ||
				  (mkdir(FOLDER, 0755) && errno != EEXIST) ?
			  -errno :
			  0;

	if (!ret)
		ret = file_replace(file->path, edid->bytes, edid->size);
	umask(mask);
	if (!ret)
		return STATUS_OK;
	rmdir(FOLDER);
	return cannot("write", file->path, -ret, err);
}

bool override_discard(const struct override_file *file)
{
	const bool was = !unlink(file->path);

	if (was)
		rmdir(FOLDER);
	return was;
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

	edid.size = attribute_read(edid.bytes, sizeof(edid.bytes), OVERRIDE_FIRMWARE "%s", file);
	/* Older kernels have a few EDIDs built in, all of that maker. */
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

enum status override_explain(const struct connector *c, const struct edid *edid, struct error *err)
{
	if (!c->connected) {
		error_set(err, STATUS_NO_DEVICE,
			  "the kernel finds no monitor on %s, and so loads no EDID", c->full);
		return error_hint(err,
				  "plug it in and switch it on; if its chip is dead, force the "
				  "connector first: echo on | sudo tee /sys/class/drm/%s/status",
				  c->full);
	}
	if (connector_has_debug_edid(c)) {
		error_set(err, STATUS_RESTORED, "an edid_override in debugfs outranks the file");
		return error_hint(err,
				  "remove it: printf reset | sudo tee "
				  "/sys/kernel/debug/dri/%u/%s/edid_override",
				  c->card, c->name);
	}
	if (edid->size != (edid->bytes[EDID_EXTENSIONS] + 1U) * EDID_BLOCK) {
		error_set(err, STATUS_RESTORED,
			  "the kernel refused the file: it counts its blocks in an HF-EEODB, and "
			  "older kernels go by byte 126");
		return error_hint(err, "use a newer kernel, or an EDID of two blocks");
	}
	error_set(err, STATUS_RESTORED,
		  "the kernel did not take the file: it cannot see " FOLDER
		  ", or the driver ignores drm.edid_firmware");
	return error_hint(err, "'sudo dmesg' may say more. In a container or chroot the kernel "
			       "looks outside it; NVIDIA needs nvidia-drm.modeset=1");
}
