/* One line of KEY=VALUE, with commas between. Keys that are not known are skipped. */
#include "override/record.h"

#include "base/text.h"
#include "transport/attribute.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#define VERSION 1
#define BOOT_ID_SIZE 40

enum key {
	KEY_VERSION,
	KEY_MONITOR,
	KEY_FILE,
	KEY_FORCE,
	KEY_OURS,
	KEY_BOOT,
	KEY_COUNT
};

static const char *const key_names[KEY_COUNT] = { "version", "monitor", "file",
						  "force",   "ours",	"boot" };
static const char *const force_names[] = { "none", "on", "digital", "off", "unknown" };

static void read_boot_id(char id[BOOT_ID_SIZE])
{
	memset(id, 0, BOOT_ID_SIZE);
	attribute_read(id, BOOT_ID_SIZE - 1, "/proc/sys/kernel/random/boot_id");
	id[strcspn(id, "\n")] = '\0';
}

/* The place of @word among the @count @words, or @count. */
static size_t index_of(const char *word, const char *const *words, size_t count)
{
	size_t n = 0;

	while (n < count && strcmp(word, words[n]) != 0)
		n++;
	return n;
}

/* Three letters of a maker and four hex digits, or nothing. */
static bool take_monitor(const char *value, char id[8])
{
	snprintf(id, 8, "%s", value);
	return !*value || (strlen(value) == 7 && strspn(value + 3, "0123456789ABCDEF") == 4);
}

static enum record_state parse(char *list, struct override_record *record)
{
	const char *values[KEY_COUNT + 1] = { 0 }, *key, *value;
	char boot[BOOT_ID_SIZE];
	uint32_t version = 0, ours;

	while ((key = text_next_pair(&list, &value)))
		values[index_of(key, key_names, KEY_COUNT)] = value;
	if (values[KEY_VERSION] && text_to_u32(values[KEY_VERSION], UINT32_MAX, &version) &&
	    version > VERSION)
		return RECORD_NEWER;
	for (size_t n = 0; n < KEY_COUNT; n++)
		if (!values[n])
			return RECORD_DAMAGED;

	const size_t force = index_of(values[KEY_FORCE], force_names, COUNT_OF(force_names));

	if (version != VERSION || force == COUNT_OF(force_names) ||
	    !text_to_u32(values[KEY_OURS], 1, &ours))
		return RECORD_DAMAGED;
	if (!take_monitor(values[KEY_MONITOR], record->monitors[0]) ||
	    !take_monitor(values[KEY_FILE], record->monitors[1]))
		return RECORD_DAMAGED;
	if (record->monitors[0][0] && !record->monitors[1][0])
		return RECORD_DAMAGED;
	read_boot_id(boot);
	record->force = (enum connector_force)force;
	record->force_is_ours = ours;
	record->this_boot = !strcmp(values[KEY_BOOT], boot);
	return RECORD_SOUND;
}

enum record_state store_read_record(const struct override_file *file,
				    struct override_record *record)
{
	struct override_record read = *record = (struct override_record){ .force = FORCE_UNKNOWN };
	char path[sizeof(file->path) + 8], text[4096] = "";
	struct stat st;

	snprintf(path, sizeof(path), "%s.info", file->path);
	if (lstat(path, &st) && errno == ENOENT)
		return RECORD_MISSING;
	if (!stat(path, &st) && S_ISREG(st.st_mode))
		attribute_read(text, sizeof(text) - 1, "%s", path);
	text[strcspn(text, "\r\n")] = '\0';

	/* An editor may have added a byte-order mark. */
	const enum record_state state =
		parse(text + (text_starts_with(text, "\xef\xbb\xbf") ? 3 : 0), &read);

	if (state == RECORD_SOUND)
		*record = read;
	return state;
}

enum status store_write_record(const struct override_file *file,
			       const struct override_record *record, struct error *err)
{
	char path[sizeof(file->path) + 8], text[256], boot[BOOT_ID_SIZE] = "";

	if (record->this_boot)
		read_boot_id(boot);
	snprintf(path, sizeof(path), "%s.info", file->path);
	snprintf(text, sizeof(text), "version=%d,monitor=%s,file=%s,force=%s,ours=%d,boot=%s\n",
		 VERSION, record->monitors[0], record->monitors[1], force_names[record->force],
		 record->force_is_ours, boot);
	return store_write_public(path, text, strlen(text), err);
}
