#include "commands/print/repair_report.h"

#include "cli/report.h"
#include "cli/terminal.h"

enum status vote_report(struct cli *cli, const struct source *source)
{
	const struct vote *v = &source->load.vote;

	if (!v->reads)
		return STATUS_OK;
	report_set(cli->report, "vote",
		   json_pack("{s:i, s:i, s:i, s:i, s:b, s:s}", "reads", (int)v->reads, "left_out",
			     (int)v->left_out, "disputed_bytes", (int)v->disputed, "tied_bytes",
			     (int)v->tied, "proven", v->sums && !v->tied, "cause",
			     v->disputed || v->sums ? "link" : "chip"));
	if (source->load.count > VOTE_MAX)
		tell("note: only the first %d of the %zu different reads vote", VOTE_MAX,
		     source->load.count);
	if (!v->disputed && !v->sums) {
		tell("note: all %zu reads have the same damage, so it is in the chip", v->reads);
		return STATUS_OK;
	}
	tell("note: %zu reads of one monitor differ, so the link is at fault: reseat or replace "
	     "the cable, and any adapter or switch",
	     v->reads);
	if (v->outvoted_identity)
		tell("note: a read with another serial or date was taken for noise. If the log "
		     "holds two monitors, choose a read with --index");
	if (v->left_out)
		tell("left out as too garbled: %zu of the reads", v->left_out);
	if (v->tied)
		tell("the reads voted, but %zu of the bytes have no majority", v->tied);
	else if (v->sums)
		tell("the reads voted on each byte, and the result has the stored checksum");
	else
		tell("the reads voted, but the result does not have the stored checksum: the chip "
		     "may be damaged too");
	if (!v->by_chance)
		return STATUS_OK;
	report_set(cli->report, "proven", json_false());
	error_set(&cli->error, STATUS_INVALID, "%s: no repair is proven: the vote is tied",
		  source->name);
	return error_hint(&cli->error, "one more read may settle it; --index repairs a single one");
}
