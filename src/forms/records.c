#include "forms/records.h"

#include "base/text.h"
#include "edid/edid.h"

#include <stdlib.h>
#include <string.h>

enum kind {
	NO_RECORD,
	DATA,
	BASE, /* moves the addresses that follow */
	COUNT,
	END,
	OTHER,
};

struct record {
	enum kind kind;
	uint64_t address;
	const char *data; /* in hex */
	uint32_t size, line;
};

struct reader {
	struct record *records;
	size_t count, room;
};

static uint8_t byte_at(const char *hex, size_t n)
{
	return (uint8_t)(text_hex_digit(hex[2 * n]) * 16 + text_hex_digit(hex[2 * n + 1]));
}

static uint64_t number_at(const char *hex, size_t first, size_t size)
{
	uint64_t number = 0;

	for (size_t i = 0; i < size; i++)
		number = number << 8 | byte_at(hex, first + i);
	return number;
}

static const char *parse_intel(const char *hex, size_t size, struct record *r)
{
	static const enum kind kinds[] = { DATA, END, BASE, OTHER, BASE };
	const uint8_t type = byte_at(hex, 3);

	r->kind = type < COUNT_OF(kinds) ? kinds[type] : OTHER;
	r->address = number_at(hex, 1, 2);
	r->data = hex + 8;
	r->size = (uint32_t)size - 5;
	if (r->kind == BASE && r->size == 2)
		r->address = number_at(hex, 4, 2) << (type == 2 ? 4 : 16);
	return type > 5 || (r->kind == BASE && r->size != 2) ? "the record's type is unknown" :
							       NULL;
}

static const char *parse_motorola(const char *hex, size_t size, int type, struct record *r)
{
	static const size_t address_size[] = { 2, 2, 3, 4, 2, 2, 3, 4, 3, 2 };
	static const enum kind kinds[] = { OTHER, DATA,	 DATA, DATA, COUNT,
					   COUNT, COUNT, END,  END,  END };

	if (size < address_size[type] + 2 || type == 4)
		return "the record's type or length is wrong";
	r->kind = kinds[type];
	r->address = number_at(hex, 1, address_size[type]);
	r->data = hex + 2 * (1 + address_size[type]);
	r->size = (uint32_t)(size - address_size[type] - 2);
	return NULL;
}

/* Parses the last word of a line, after any prefix. Returns what is wrong with it, or NULL. */
static const char *parse(const char *line, const char *end, struct record *r)
{
	uint8_t sum = 0;

	/* A closing tag, as in [/code] or </pre>. */
	for (const char *c = line; c + 1 < end; c++)
		if ((*c == '[' || *c == '<') && c[1] == '/')
			end = c;
	while (end > line && strchr(" `\r", end[-1]))
		end--;

	const char *word = end;

	while (word > line && !strchr(" >]`", word[-1]))
		word--;

	const bool intel = *word == ':';
	const char *hex = word + (intel ? 1 : 2);

	r->kind = NO_RECORD;
	if (end - word < 5)
		return NULL;

	const bool motorola = (*word | 0x20) == 's' && word[1] >= '0' && word[1] <= '9';

	if (!intel && !motorola)
		return NULL;
	if (text_hex_digit(hex[0]) < 0 || text_hex_digit(hex[1]) < 0)
		return NULL;

	const size_t size = byte_at(hex, 0) + (intel ? 5U : 1U);

	if ((size_t)(end - hex) != 2 * size)
		return "the record is cut off, or not of the length that it states";
	for (const char *c = hex; c < end; c++)
		if (text_hex_digit(*c) < 0)
			return "the record has a character that is not a hex digit";
	for (size_t i = 0; i < size; i++)
		sum = (uint8_t)(sum + byte_at(hex, i));
	if (sum != (intel ? 0x00 : 0xff))
		return "the record's checksum is wrong";
	return intel ? parse_intel(hex, size, r) : parse_motorola(hex, size, word[1] - '0', r);
}

bool records_present(const char *text)
{
	for (const char *line = text, *end, *next; line; line = next) {
		struct record record;

		next = stream_next_line(line, &end);
		if (!parse(line, end, &record) && record.kind)
			return true;
	}
	return false;
}

static int by_address(const void *a, const void *b)
{
	const struct record *left = a, *right = b;

	return (left->address > right->address) - (left->address < right->address);
}

static const char *check_address(uint64_t address, uint64_t expected)
{
	if (address > expected)
		return "a record is missing before this address";
	return address < expected ? "the record's address overlaps another's" : NULL;
}

static void flush(struct reader *reader, struct stream *stream)
{
	if (reader->count)
		qsort(reader->records, reader->count, sizeof(*reader->records), by_address);
	for (size_t n = 0; n < reader->count; n++) {
		const struct record *r = &reader->records[n];
		const uint64_t expected =
			n ? r[-1].address + r[-1].size : r->address / EDID_BLOCK * EDID_BLOCK;

		stream_add_row(stream, r->line, !n || r->address > expected,
			       check_address(r->address, expected));
		for (size_t i = 0; i < r->size; i++)
			stream_add_byte(stream, byte_at(r->data, i));
	}
	reader->count = 0;
}

static enum status read_all(const char *text, struct reader *reader, struct stream *stream,
			    struct error *err)
{
	uint64_t base = 0;
	uint32_t number = 0, last = 0;

	for (const char *line = text, *end, *next; line; line = next) {
		struct record r = { .line = ++number };

		next = stream_next_line(line, &end);

		const char *fault = parse(line, end, &r);

		if (!fault && r.kind == COUNT && r.address != reader->count)
			fault = "the count of records is wrong: one is missing";
		if (fault)
			return error_set(err, STATUS_INVALID, "line %u: %s", number, fault);
		if (r.kind == BASE)
			base = r.address;
		if (r.kind == END || r.kind == COUNT)
			flush(reader, stream);
		if (r.kind != DATA)
			continue;
		if (!stream_grow(&reader->records, &reader->room, reader->count, sizeof(r)))
			return error_no_memory(err);
		r.address += base;
		reader->records[reader->count++] = r;
		last = number;
	}
	if (reader->count)
		return error_set(err, STATUS_INVALID,
				 "line %u: the file is cut off: it has no end record", last);
	return STATUS_OK;
}

enum status records_read(const char *text, struct stream *stream, struct error *err)
{
	struct reader reader = { 0 };
	const enum status status = read_all(text, &reader, stream, err);

	free(reader.records);
	return status;
}

static void put_byte(char *hex, uint8_t byte, bool upper)
{
	const char *digits = upper ? "0123456789ABCDEF" : "0123456789abcdef";

	hex[0] = digits[byte >> 4];
	hex[1] = digits[byte & 15];
}

void records_patch(char *text, const struct stream *stream, size_t offset, const uint8_t *bytes,
		   size_t size)
{
	const bool upper = !strpbrk(text, "abcdef");
	const char *line = text, *end;
	uint32_t number = 1;

	for (size_t at = offset; at < offset + size; at++) {
		const struct row *row = &stream->rows[stream_row_from(stream, at + 1) - 1];
		struct record r;

		if (bytes[at - offset] == stream->bytes[at])
			continue;
		if (row->line < number) {
			line = text;
			number = 1;
		}
		for (; number < row->line && strchr(line, '\n'); number++)
			line = strchr(line, '\n') + 1;
		stream_next_line(line, &end);
		if (parse(line, end, &r) || r.kind != DATA || at - row->start >= r.size)
			return;

		char *data = text + (r.data - text);

		put_byte(data + 2 * (at - row->start), bytes[at - offset], upper);
		put_byte(data + 2 * (size_t)r.size,
			 (uint8_t)(byte_at(data, r.size) + stream->bytes[at] - bytes[at - offset]),
			 upper);
	}
}
