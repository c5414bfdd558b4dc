#include "support/judging.h"

#include "diagnose/judge/causes.h"
#include "diagnose/saved/anonymous.h"
#include "diagnose/saved/saved.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SUMMARY_SIZE 4096

struct summary {
	char findings[SUMMARY_SIZE];
	char fixes[SUMMARY_SIZE]; /* whether each finding has one */
};

/* Outside of its quotes, a fix has only plain words and the few operators that ddctool writes. */
static bool is_safe(const char *fix)
{
	bool quoted = false;

	for (const char *c = fix; *c; c++) {
		const bool is_plain = isalnum((uint8_t)*c) || strchr(" _-+=:,./@&|;>", *c);
		const bool opens_quote = c[0] == '$' && c[1] == '\'';

		if (iscntrl((uint8_t)*c))
			return false;
		if (!quoted && c[0] == '\\' && c[1] == '\'')
			c++;
		else if (*c == '\'')
			quoted = !quoted;
		else if (!quoted && !is_plain && !opens_quote)
			return false;
	}
	return !quoted;
}

static const char *judge_all(const struct evidence *all, struct summary *s)
{
	static struct verdict v;

	*s = (struct summary){ 0 };
	for (const struct connector_evidence *e = all->connectors; e < all->connectors + all->count;
	     e++) {
		causes_judge(&v, all, e);
		for (const struct fault *f = v.faults; f < v.faults + v.count; f++) {
			if (!f->fix[0] && !f->obstacle[0])
				return "a fault has neither a fix nor a reason";
			if (!is_safe(f->fix))
				return "a fix has unquoted text";
			snprintf(s->findings + strlen(s->findings),
				 SUMMARY_SIZE - strlen(s->findings), "%s %d, ",
				 causes[f->cause].name, f->certain);
			snprintf(s->fixes + strlen(s->fixes), SUMMARY_SIZE - strlen(s->fixes), "%d",
				 !f->fix[0]);
		}
	}
	return NULL;
}

const char *judging_check(struct evidence *all)
{
	struct summary before, after;
	const char *broken = judge_all(all, &before);
	struct evidence *again = NULL;

	anonymous_make(all, (const char *const[]){ "somebody", NULL });

	char *text = saved_write(all);

	if (!broken && (!text || saved_read((const uint8_t *)text, strlen(text), &again,
					    &(struct error){ 0 })))
		broken = "what was saved cannot be read";
	if (!broken)
		broken = judge_all(again, &after);
	if (!broken && strcmp(before.findings, after.findings) != 0)
		broken = "the saved evidence gives other findings";
	/* A fix that needs a path is left out if a name in that path was blanked. */
	if (!broken && !all->hides_paths && strcmp(before.fixes, after.fixes) != 0)
		broken = "the saved evidence gives other fixes";
	free(again);
	free(text);
	return broken;
}
