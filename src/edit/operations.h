/* The table of operations. */
#pragma once

#include "edit/operation.h"

/* In the order in which independent operations are done. Ends with a NULL name. */
extern const struct operation_type operation_types[];

/* Makes the operation @name, such as "add-mode", from the @text of its value. */
enum status operation_parse(struct operation *operation, const char *name, const char *text,
			    struct error *err);
