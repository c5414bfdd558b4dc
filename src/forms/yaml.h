/* An EDID as YAML. ddctool-yaml(5) describes the form. */
#pragma once

#include "edid/edid.h"
#include "edid/fields/doubts.h"
#include "edid/fields/node.h"
#include "forms/document.h"

void yaml_form_write(FILE *out, const struct document *document);

/* Writes @node's value on one line. */
void yaml_form_put(FILE *out, const struct node *node);

/* Whether the ASCII @text is meant to be this form. */
bool yaml_form_is(const char *text);

/*
 * Builds @edid from the file's @data. If that is not Unicode, reads its ASCII form @text instead.
 */
enum status yaml_form_read(const uint8_t *data, size_t size, const char *text, struct edid *edid,
			   struct doubts *doubts, struct error *err);

/*
 * Parses one YAML value of any kind, for the caller to free. NULL on failure, with STATUS_USAGE in
 * @err if @data is not Unicode.
 */
struct node *yaml_form_parse(const uint8_t *data, size_t size, struct error *err);
