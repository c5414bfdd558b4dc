#include "diagnose/saved/saved.h"

#include "base/sha256.h"
#include "base/text.h"
#include "diagnose/saved/schema.h"
#include "diagnose/saved/values.h"
#include "edid/modes/request.h"

#include <stdlib.h>
#include <string.h>

#define VERSION_KEY "ddctool_evidence"
#define DIGEST_KEY "sha256"
#define MAX_CONNECTORS 256

#define WORDS(...)                     \
	.words = (const char *const[]) \
	{                              \
		__VA_ARGS__, NULL      \
	}
#define FLAG(member, key) MEMBER(OF, member, key, MEMBER_FLAG, )
#define NUMBER(member, key) MEMBER(OF, member, key, MEMBER_NUMBER, )
#define TEXT(member, key) MEMBER(OF, member, key, MEMBER_TEXT, )
#define WORD(member, key, ...) MEMBER(OF, member, key, MEMBER_WORD, WORDS(__VA_ARGS__))
#define CUSTOM(member, key, kind)                                            \
	MEMBER(OF, member, key, MEMBER_CUSTOM, .write = values_write_##kind, \
	       .read = values_read_##kind)
#define FORCE(member, key) WORD(member, key, "none", "on", "digital", "off", "unknown")

/* Keys and words are part of the stored format: they are only ever added to. */
/* clang-format off */
#define OF struct link_event
static const struct member event_members[] = {
	MEMBER(OF, kind, "event", MEMBER_WORD, .words = event_names),
	NUMBER(at_ms, "at_ms"),
	NUMBER(lanes, "lanes"),
	NUMBER(count, "count"),
	{ 0 },
};
#undef OF

#define OF struct connector_evidence
static const struct member connector_members[] = {
	TEXT(connector.full, "connector"),
	TEXT(connector.driver_name, "driver"),
	WORD(connector.port, "port", "other", "vga", "dvi", "hdmi", "dp", "mst", "panel", "virtual"),
	FLAG(connector.connected, "connected"),
	FLAG(connector.is_unprobed, "status_unknown"),
	CUSTOM(connector.buses, "buses", buses),
	FLAG(is_examined, "looked_at"),
	FLAG(is_on, "on"),
	FLAG(is_asleep, "asleep"),
	FLAG(can_plug, "can_imitate_plug"),
	FORCE(force, "force"),
	FORCE(force_at_boot, "force_at_boot"),
	FORCE(meant_force, "meant_force"),
	FLAG(overridden, "overridden"),
	FLAG(has_debug_edid, "debugfs_edid"),
	WORD(stored, "stored_override", "none", "unit", "initramfs"),
	TEXT(stored_path, "stored_path"),
	WORD(chip.state, "chip", "unseen", "silent", "unstable", "read"),
	WORD(chip.why.status, "chip_status", "ok", "failed", "usage", "invalid", "no-device", "protected",
	     "different", "refused", "restored", "mixed"),
	TEXT(chip.why.cause, "chip_error"),
	TEXT(chip.why.hint, "chip_hint"),
	FLAG(chip.hides_nack, "adapter_hides_nack"),
	FLAG(chip.read_only, "paired_for_reading_only"),
	FLAG(chip.is_stray, "chip_is_stray"),
	NUMBER(chip.stray_bus, "stray_bus"),
	CUSTOM(chip.edid, "chip_edid", edid),
	TEXT(damage.why, "damage"),
	FLAG(damage.refused_write, "refused_write"),
	FLAG(damage.has_donors, "has_donors"),
	FLAG(damage.proven, "repair_proven"),
	CUSTOM(damage.repaired, "repaired_edid", edid),
	CUSTOM(backup.edid, "backup_edid", edid),
	FLAG(backup.is_own, "backup_is_own"),
	TEXT(backup.stamp, "backup_stamp"),
	NUMBER(backup.number, "backup_number"),
	CUSTOM(copy, "kernel_edid", edid),
	FLAG(driver.has_rates, "has_rates"),
	FLAG(driver.has_vrr_property, "has_vrr_property"),
	FLAG(driver.vrr_capable, "vrr_capable"),
	FLAG(driver.link_failed, "link_failed"),
	CUSTOM(driver, "modes", modes),
	CUSTOM(driver.active, "active_mode", active),
	CUSTOM(registers, "link", registers),
	FLAG(registers.is_passive, "passive_adapter"),
	TEXT(registers.unread, "link_error"),
	NUMBER(watched.ms, "watched_ms"),
	FLAG(watched.counted_errors, "counted_errors"),
	MEMBER_LIST_OF(OF, watched.events, watched.count, "events", event_members),
	NUMBER(watched.dropped, "dropped_events"),
	{ 0 },
};
#undef OF

#define OF struct entry_evidence
static const struct member entry_members[] = {
	FLAG(entry.named, "named"),
	TEXT(entry.name, "name"),
	TEXT(entry.file, "file"),
	TEXT(path, "path"),
	TEXT(problem, "problem"),
	FLAG(on_command_line, "on_command_line"),
	FLAG(missing_in_initramfs, "missing_in_initramfs"),
	{ 0 },
};
#undef OF

#define OF struct sound_pin
static const struct member pin_members[] = {
	NUMBER(vendor, "vendor"),
	FLAG(valid, "valid"),
	NUMBER(monitor, "monitor"),
	NUMBER(formats, "formats"),
	{ 0 },
};
#undef OF

#define OF struct evidence
static const struct member machine_members[] = {
	TEXT(kernel, "kernel"),
	TEXT(soc, "soc"),
	FLAG(lacks_i2c_dev, "lacks_i2c_dev"),
	FLAG(is_root, "privileged"),
	FLAG(needs_sudo, "needs_sudo"),
	FLAG(can_ask, "can_ask"),
	FLAG(has_parameter, "can_override"),
	FLAG(hides_paths, "hides_paths"),
	TEXT(named, "asked_connector"),
	TEXT(mode, "asked_mode"),
	MEMBER_LIST_OF(OF, entries, entry_count, "edid_firmware", entry_members),
	MEMBER_LIST_OF(OF, pins, pin_count, "sound_pins", pin_members),
	{ 0 },
};
/* clang-format on */

/* Hashes the values and not the text, so that line ends and indentation may change in transit. */
static void digest_of(const json_t *root, char hex[SHA256_HEX_SIZE])
{
	char *text = json_dumps(root, JSON_COMPACT | JSON_SORT_KEYS);
	const char *values = text_or(text, "");

	sha256_hex((const uint8_t *)values, strlen(values), hex);
	free(text);
}

char *saved_write(const struct evidence *all)
{
	json_t *root = json_pack("{s:i, s:o, s:[]}", VERSION_KEY, SAVED_VERSION, "machine",
				 schema_write(machine_members, all), "connectors");
	char digest[SHA256_HEX_SIZE], *text = NULL;

	for (size_t n = 0; n < all->count; n++)
		json_array_append_new(json_object_get(root, "connectors"),
				      schema_write(connector_members, &all->connectors[n]));
	digest_of(root, digest);
	json_object_set_new(root, DIGEST_KEY, json_string(digest));

	char *dump = json_dumps(root, JSON_INDENT(2) | JSON_ENSURE_ASCII);

	if (dump && asprintf(&text, "%s\n", dump) < 0)
		text = NULL;
	free(dump);
	json_decref(root);
	return text;
}

static bool is_path_or_empty(const char *path)
{
	return !path[0] || path[0] == '/';
}

/* Commands have these names unquoted, and a path that starts with '-' would be an option. */
static enum status finish_connector(const struct evidence *all, struct connector_evidence *e,
				    struct error *err)
{
	struct connector *c = &e->connector;
	const char *name = connector_short_name(c->full);

	if (name == c->full || !connector_is_name(c->full) || !connector_is_name(name))
		return error_set(err, STATUS_INVALID, "'%s' is no connector's name", c->full);
	if (!is_path_or_empty(e->stored_path))
		return error_set(err, STATUS_INVALID, "'%s' is no whole path", e->stored_path);
	if (e->chip.state == CHIP_READ && !e->chip.edid.size && !e->damage.why[0])
		return error_set(err, STATUS_INVALID, "%s: its chip was read, but has no bytes",
				 c->full);
	if (c->connected && !e->is_examined && !all->named[0] && c->port != PORT_OTHER)
		return error_set(err, STATUS_INVALID, "%s: it is connected, but was not looked at",
				 c->full);
	for (const struct connector_evidence *other = all->connectors; other < e; other++)
		if (!strcmp(other->connector.full, c->full))
			return error_set(err, STATUS_INVALID, "%s is there twice", c->full);
	snprintf(c->name, sizeof(c->name), "%s", name);
	c->card = (uint32_t)strtoul(c->full + strlen("card"), NULL, 10);
	c->driver = graphics_driver_find(c->driver_name);
	if (e->is_examined)
		evidence_view(all, e);
	return STATUS_OK;
}

static enum status read_parts(json_t *root, struct evidence *all, struct error *err)
{
	bool has_named = false;

	if (schema_read(machine_members, all, json_object_get(root, "machine"), err))
		return error_prefix(err, "machine");
	if (all->mode[0] && request_parse_stored(&(struct request){ 0 }, all->mode, true, err))
		return error_set(err, STATUS_INVALID, "asked_mode: %s", err->cause);
	for (size_t n = 0; n < all->entry_count; n++)
		if (!is_path_or_empty(all->entries[n].path))
			return error_set(err, STATUS_INVALID, "'%s' is no whole path",
					 all->entries[n].path);
	for (size_t n = 0; n < all->count; n++) {
		struct connector_evidence *e = &all->connectors[n];

		if (schema_read(connector_members, e,
				json_array_get(json_object_get(root, "connectors"), n), err) ||
		    finish_connector(all, e, err))
			return error_prefix(err, "connectors");
		has_named |= e->is_examined && !strcmp(all->named, e->connector.full);
	}
	if (all->named[0] && !has_named)
		return error_set(err, STATUS_INVALID,
				 "it has no evidence on the connector that it asks about");
	return STATUS_OK;
}

static enum status check_frame(json_t *root, struct error *err)
{
	const json_t *version = json_object_get(root, VERSION_KEY),
		     *connectors = json_object_get(root, "connectors");
	char stated[SHA256_HEX_SIZE + 1] = "", actual[SHA256_HEX_SIZE];
	const char *digest = json_string_value(json_object_get(root, DIGEST_KEY));

	if (!json_is_integer(version))
		return error_set(err, STATUS_INVALID,
				 "this is no file of 'diagnose --save': it has no " VERSION_KEY);
	if (json_integer_value(version) != SAVED_VERSION) {
		error_set(err, STATUS_INVALID,
			  "it has version %lld, and this ddctool reads version %d",
			  (long long)json_integer_value(version), SAVED_VERSION);
		return error_hint(err, "use a newer ddctool");
	}
	if (digest) {
		snprintf(stated, sizeof(stated), "%s", digest);
		json_object_del(root, DIGEST_KEY);
		digest_of(root, actual);
		if (strcmp(stated, actual) != 0) {
			error_set(err, STATUS_INVALID,
				  "it is damaged: its contents do not match its " DIGEST_KEY);
			return error_hint(
				err,
				"save it again; or if you edited it on purpose, remove that key");
		}
	}
	if (json_array_size(connectors) > MAX_CONNECTORS)
		return error_set(err, STATUS_INVALID, "it has more than %d connectors",
				 MAX_CONNECTORS);
	if (json_object_size(root) != 3 || !json_is_array(connectors))
		return error_set(err, STATUS_INVALID,
				 "it is damaged: it must have the keys machine and connectors, and "
				 "no others");
	return STATUS_OK;
}

static enum status read_root(json_t *root, struct evidence **all, struct error *err)
{
	if (check_frame(root, err))
		return err->status;
	*all = evidence_new(json_array_size(json_object_get(root, "connectors")));
	if (!*all)
		return error_no_memory(err);
	if (!read_parts(root, *all, err))
		return STATUS_OK;
	free(*all);
	*all = NULL;
	return error_prefix(err, "it is damaged");
}

enum status saved_read(const uint8_t *text, size_t size, struct evidence **all, struct error *err)
{
	/* On its way through a bug report it may have gained a byte order mark or a code fence. */
	const uint8_t *first = memchr(text, '{', size), *last = memrchr(text, '}', size);
	json_error_t why;

	if (first && last && last > first) {
		text = first;
		size = (size_t)(last - first) + 1;
	}

	json_t *root = json_loadb((const char *)text, size, JSON_REJECT_DUPLICATES, &why);

	*all = NULL;
	if (!root)
		return error_set(err, STATUS_INVALID,
				 "it is damaged, or is no file of 'diagnose --save': line %d: %s",
				 why.line, why.text);

	const enum status status = read_root(root, all, err);

	json_decref(root);
	return status;
}
