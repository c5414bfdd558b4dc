#include "forms/format.h"

#include "edid/edid.h"
#include "forms/windows.h"
#include "forms/yaml.h"

#include <stdlib.h>
#include <string.h>

#define ROW ((size_t)16)

const char format_base64_digits[] =
	"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

static void write_binary(FILE *out, const struct document *d)
{
	fwrite(d->bytes, 1, d->size, out);
}

static void write_hex(FILE *out, const struct document *d)
{
	for (size_t i = 0; i < d->size; i++)
		fprintf(out, "%02x%c", d->bytes[i], i % ROW == ROW - 1 ? '\n' : ' ');
}

static void write_c(FILE *out, const struct document *d)
{
	fprintf(out, "const unsigned char edid[%zu] = {\n", d->size);
	for (size_t i = 0; i < d->size; i++)
		fprintf(out, "%c0x%02x,%s", i % 8 ? ' ' : '\t', d->bytes[i],
			i % 8 == 7 ? "\n" : "");
	fputs("};\n", out);
}

/* Writes a record's head and data, and returns the byte that makes them sum to zero. */
static uint8_t put_record(FILE *out, const uint8_t *head, size_t head_size, const uint8_t *data,
			  size_t size)
{
	for (size_t i = 0; i < head_size + size; i++)
		fprintf(out, "%02X", i < head_size ? head[i] : data[i - head_size]);
	return (uint8_t)(edid_checksum(head, head_size) + edid_checksum(data, size));
}

static void write_ihex(FILE *out, const struct document *d)
{
	for (size_t at = 0; at < d->size; at += ROW) {
		const uint8_t head[] = { ROW, (uint8_t)(at >> 8), (uint8_t)at, 0 };

		fputc(':', out);
		fprintf(out, "%02X\n", put_record(out, head, sizeof(head), d->bytes + at, ROW));
	}
	fputs(":00000001FF\n", out);
}

static void put_srecord(FILE *out, char type, size_t address, const uint8_t *data, size_t size)
{
	const uint8_t head[] = { (uint8_t)(size + 3), (uint8_t)(address >> 8), (uint8_t)address };

	fprintf(out, "S%c", type);
	fprintf(out, "%02X\n", (uint8_t)(put_record(out, head, sizeof(head), data, size) - 1));
}

static void write_srec(FILE *out, const struct document *d)
{
	put_srecord(out, '0', 0, (const uint8_t *)"EDID", 4);
	for (size_t at = 0; at < d->size; at += ROW)
		put_srecord(out, '1', at, d->bytes + at, ROW);
	put_srecord(out, '5', d->size / ROW, d->bytes, 0);
	put_srecord(out, '9', 0, d->bytes, 0);
}

static void write_base64(FILE *out, const struct document *d)
{
	for (size_t at = 0; at < d->size; at += 3) {
		const size_t have = min_size(3, d->size - at);
		uint32_t group = 0;

		for (size_t i = 0; i < have; i++)
			group |= (uint32_t)d->bytes[at + i] << (16 - 8 * i);
		for (size_t i = 0; i < 4; i++)
			fputc(i > have ? '=' : format_base64_digits[group >> (18 - 6 * i) & 63],
			      out);
		if (at % 57 == 54 || at + 3 >= d->size)
			fputc('\n', out);
	}
}

const struct format formats[] = {
	[FORMAT_BIN] = { "bin", write_binary },
	[FORMAT_HEX] = { "hex", write_hex },
	[FORMAT_C] = { "c", write_c },
	[FORMAT_IHEX] = { "ihex", write_ihex },
	[FORMAT_SREC] = { "srec", write_srec },
	[FORMAT_BASE64] = { "base64", write_base64 },
	[FORMAT_INF] = { "inf", windows_write_inf },
	[FORMAT_REG] = { "reg", windows_write_reg },
	[FORMAT_YAML] = { "yaml", yaml_form_write },
	{ 0 },
};

char *format_render(const struct format *format, const struct document *document, size_t *size)
{
	char *data = NULL;
	FILE *memory = open_memstream(&data, size);

	if (!memory)
		return NULL;
	format->write(memory, document);
	if (!fclose(memory) && *size)
		return data;
	free(data);
	return NULL;
}
