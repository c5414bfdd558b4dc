#include "forms/windows.h"

#include "base/text.h"
#include "edid/blocks/identity.h"
#include "forms/stream.h"

#include <ctype.h>
#include <string.h>

#define ROOT "HKEY_LOCAL_MACHINE\\SYSTEM\\CurrentControlSet\\Enum\\"
#define PARAMETERS "\\Device Parameters"

static void identify(const struct document *document, struct identity *id)
{
	struct edid edid;

	edid_set(&edid, document->bytes, document->size);
	identity_read(&edid, id);
	for (char *c = id->maker; *c; c++)
		if (!isupper((uint8_t)*c))
			*c = '_';
	for (char *c = id->name; *c; c++)
		if (*c < ' ' || *c > '~')
			*c = '?';
}

void windows_monitor_id(const uint8_t *block, char id[WINDOWS_ID_SIZE])
{
	struct identity identity;

	identify(&(struct document){ .bytes = block, .size = EDID_BLOCK }, &identity);
	snprintf(id, WINDOWS_ID_SIZE, "%s%04X", identity.maker, identity.product);
}

bool windows_key_id(const char *key, char id[WINDOWS_ID_SIZE])
{
	const char *model = strcasestr(key, "DISPLAY\\");
	size_t length = 0;

	model = model ? model + strlen("DISPLAY\\") : "";
	while (isalnum((uint8_t)model[length]) || model[length] == '_')
		length++;
	if (length != WINDOWS_ID_SIZE - 1)
		return false;
	snprintf(id, WINDOWS_ID_SIZE, "%s", model);
	return true;
}

static const char *separator_after(size_t at)
{
	if (at % EDID_BLOCK == EDID_CHECKSUM)
		return "\r\n";
	return at % 16 == 15 ? ",\\\r\n  " : ",";
}

/* Windows expects one registry value for each block. */
static void put_blocks(FILE *out, const struct document *document, bool inf)
{
	for (size_t at = 0; at < document->size; at++) {
		if (at % EDID_BLOCK == 0)
			fprintf(out,
				inf ? "HKR,EDID_OVERRIDE,\"%zu\",0x01,\\\r\n  " :
				      "\"%zu\"=hex:\\\r\n  ",
				at / EDID_BLOCK);
		fprintf(out, inf ? "0x%02X%s" : "%02x%s", document->bytes[at], separator_after(at));
	}
}

void windows_write_inf(FILE *out, const struct document *document)
{
	static const char *const platforms[] = { "NTx86", "NTamd64", "NTarm64" };
	struct identity id;
	char monitor[WINDOWS_ID_SIZE];

	identify(document, &id);
	windows_monitor_id(document->bytes, monitor);
	fputs("[Version]\r\nSignature=\"$WINDOWS NT$\"\r\nClass=Monitor\r\n"
	      "ClassGUID={4D36E96E-E325-11CE-BFC1-08002BE10318}\r\nProvider=%Provider%\r\n"
	      "DriverVer=01/01/2026,1.0.0.0\r\n\r\n"
	      "[Manufacturer]\r\n%Provider%=Models,NTx86,NTamd64,NTarm64\r\n",
	      out);
	for (size_t i = 0; i < COUNT_OF(platforms); i++)
		fprintf(out, "\r\n[Models.%s]\r\n%%Name%%=Install,MONITOR\\%s\r\n", platforms[i],
			document->monitor && *document->monitor ? document->monitor : monitor);
	fputs("\r\n[Strings]\r\nProvider=\"ddctool\"\r\nName=\"", out);
	/*
	 * Inside an INF file's quotes, only " and % are special, and each is escaped by doubling.
	 */
	for (const char *c = id.name[0] ? id.name : id.maker; *c; c++)
		fwrite((char[]){ *c, *c }, 1, *c == '"' || *c == '%' ? 2 : 1, out);
	/* The modes and size that an earlier INF file stored would outrank the EDID's. */
	fputs(" (EDID override)\"\r\n\r\n"
	      "[Install]\r\nDelReg=Stale\r\n\r\n"
	      "[Stale]\r\nHKR,MODES\r\nHKR,,MaxResolution\r\n\r\n"
	      "[Install.HW]\r\nAddReg=Override\r\n\r\n"
	      "[Override]\r\n",
	      out);
	put_blocks(out, document, true);
}

void windows_write_reg(FILE *out, const struct document *document)
{
	struct identity id;

	identify(document, &id);
	fprintf(out,
		"Windows Registry Editor Version 5.00\r\n\r\n; An EDID override for "
		"\"%s\".\r\n[%s\\EDID_OVERRIDE]\r\n",
		id.name[0] ? id.name : id.maker, document->key);
	put_blocks(out, document, false);
	fputs("\r\n", out);
}

enum status windows_device_key(const char *text, char key[WINDOWS_KEY_SIZE], struct error *err)
{
	const char *path = strcasestr(text, "DISPLAY\\"), *root = strcasestr(text, "HKEY_");
	const char *model = path ? strchr(path + strlen("DISPLAY\\"), '\\') : NULL;
	bool sound = model && model[1] && model[1] != '\\' && strlen(text) < WINDOWS_KEY_SIZE / 2;

	for (const char *c = text; *c; c++)
		sound &= *c >= ' ' && *c <= '~' && *c != '[' && *c != ']';
	if (!sound) {
		error_set(err, STATUS_USAGE, "'%s' is not a monitor's registry key", text);
		return error_hint(err, "give its device instance path from Device Manager, as "
				       "DISPLAY\\DEL40F7\\5&1a2b&0&UID4353");
	}
	path = root && root < path ? root : path;
	snprintf(key, WINDOWS_KEY_SIZE, "%s%.*s" PARAMETERS, path == root ? "" : ROOT,
		 (int)(strchrnul(model + 1, '\\') - path), path);
	return STATUS_OK;
}

void windows_find_key(const char *text, uint32_t line, char key[WINDOWS_KEY_SIZE])
{
	key[0] = '\0';
	for (const char *end, *next; text && line--; text = next) {
		next = stream_next_line(text, &end);
		if (text_starts_with(text, "[HKEY_"))
			snprintf(key, WINDOWS_KEY_SIZE, "%.*s", (int)strcspn(text + 1, "]\n"),
				 text + 1);
	}
}
