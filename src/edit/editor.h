/* A run of changes to one EDID: its checksums, and room for what is added. */
#pragma once

#include "edid/blocks/item.h"

#define EDITOR_NOTE_SIZE 256

struct editor {
	/*
	 * While it is open, each checksum byte holds the difference between the right checksum and
	 * the stored one: 0 for a sound block. editor_close() turns that back into a checksum.
	 */
	struct edid edid;
	bool grow; /* extension blocks may be added */
	size_t max; /* but not beyond this many bytes, unless it is 0 */
	bool lacked_room; /* that is why the last change was refused */
	bool is_new; /* it describes no real monitor, so its limits follow its modes */
	bool lists_vga; /* a first CTA block brings 640x480 with it */
	bool all_vics; /* any mode that has a VIC is listed by it */
	/* Told of what the user did not ask for and should know. May be NULL. */
	void (*note)(void *context, const char *text);
	void *context;
	struct error *err;
};

void editor_open(struct editor *editor, const struct edid *edid);

/* Reseals. A checksum that was wrong stays as wrong as it was, so that damage is not hidden. */
void editor_close(const struct editor *editor, struct edid *edid);

void editor_note(const struct editor *editor, const char *format, ...) PRINTF(2, 3);

/* Adds an item to the first block from offset @from on that has room. False if none has. */
bool editor_insert(struct editor *editor, size_t from, uint32_t tag, const uint8_t *bytes,
		   size_t size);

/* The same, in a new block if need be and allowed. STATUS_REFUSED names @what. */
enum status editor_add(struct editor *editor, size_t from, uint32_t tag, const uint8_t *bytes,
		       size_t size, const char *what);

/*
 * STATUS_REFUSED if a data block that @concerns the edit overruns its collection. It cannot be
 * changed, though some readers heed it.
 */
enum status editor_check_reach(const struct editor *editor,
			       bool (*concerns)(const struct item *item));

/* editor_add(), in a block behind the first CTA block. */
enum status editor_add_later(struct editor *editor, uint32_t tag, const uint8_t *bytes,
			     size_t size);

/* Finds the first item with @tag, or adds an empty one. */
enum status editor_require(struct editor *editor, uint32_t tag, const char *what,
			   struct item *item);

/* The same in the first CTA extension, to which one that stands elsewhere is moved. */
enum status editor_require_in_first_cta(struct editor *editor, uint32_t tag, const char *what,
					struct item *item);

/* STATUS_REFUSED, for a data block that cannot be made longer. */
enum status editor_no_room(struct editor *editor, const char *what);

/* Removes every item with @tag. */
void editor_remove_all(struct editor *editor, uint32_t tag);

/* Sets a byte, and has its block's checksum come out right. */
enum status editor_set(struct editor *editor, size_t offset, uint8_t value);
