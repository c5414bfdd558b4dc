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
	size_t max; /* the size that it must not grow beyond, or 0 for no limit */
	bool lacked_room; /* the last change was refused for lack of room */
	bool is_new; /* it describes no real monitor, so its limits follow its modes */
	bool lists_vga; /* 640x480 is to be listed if the EDID gets a CTA block */
	bool all_vics; /* any mode that has a VIC is listed by it */
	/* Called with notes on side effects that the user should know of. May be NULL. */
	void (*note)(void *context, const char *text);
	void *context;
	struct error *err;
};

void editor_open(struct editor *editor, const struct edid *edid);

/*
 * Copies the result to @edid, with its checksums. A checksum that was wrong stays wrong by the same
 * amount, so that damage is not hidden.
 */
void editor_close(const struct editor *editor, struct edid *edid);

void editor_note(const struct editor *editor, const char *format, ...) PRINTF(2, 3);

/* Adds an item to the first block from offset @from on that has room. False if none has. */
bool editor_insert(struct editor *editor, size_t from, uint32_t tag, const uint8_t *bytes,
		   size_t size);

/*
 * Like editor_insert(), but adds an extension block if that is needed and allowed. Otherwise
 * STATUS_REFUSED, with @what in the message.
 */
enum status editor_add(struct editor *editor, size_t from, uint32_t tag, const uint8_t *bytes,
		       size_t size, const char *what);

/*
 * STATUS_REFUSED if a CTA data block overruns the data block collection, and @concerns says that
 * the edit affects it. Such a block cannot be changed, though some parsers still read it.
 */
enum status editor_check_reach(const struct editor *editor,
			       bool (*concerns)(const struct item *item));

/* editor_add(), in a block behind the first CTA block. */
enum status editor_add_later(struct editor *editor, uint32_t tag, const uint8_t *bytes,
			     size_t size);

/* Finds the first item with @tag, or adds an empty one. */
enum status editor_require(struct editor *editor, uint32_t tag, const char *what,
			   struct item *item);

/* Like editor_require(), but in the first CTA extension. An item found elsewhere is moved there. */
enum status editor_require_in_first_cta(struct editor *editor, uint32_t tag, const char *what,
					struct item *item);

/* STATUS_REFUSED, for a data block that cannot be made longer. */
enum status editor_no_room(struct editor *editor, const char *what);

/* Removes every item with @tag. */
void editor_remove_all(struct editor *editor, uint32_t tag);

/* Sets a byte. Its block gets a valid checksum, even if it had a wrong one. */
enum status editor_set(struct editor *editor, size_t offset, uint8_t value);
