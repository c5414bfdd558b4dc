#include "deflection/tda9102.h"
#include "cli/report.h"
#include "cli/terminal.h"
#include "commands/input/source.h"
#include "commands/print/describe.h"
#include "deflection/quantity.h"

#include <string.h>

static void show_figure(struct cli *cli, enum figure figure, double value)
{
	const struct figure_info *info = &figure_table[figure];
	const bool breaks = tda9102_breaks_limit(figure, value);
	char text[QUANTITY_TEXT_SIZE], prefix[2] = "";

	if (info->unit[0] == 'V' || info->unit[0] == 'd')
		snprintf(text, sizeof(text), "%.3f", value);
	else
		quantity_format(value, text);

	char *last = strchr(text, '\0') - 1;

	if (*last > '9') {
		prefix[0] = *last;
		*last = '\0';
	}
	if (breaks)
		say(cli, "%-34s %8s %s%s  LIMIT: %s", info->label, text, prefix, info->unit,
		    info->limit);
	else
		say(cli, "%-34s %8s %s%s", info->label, text, prefix, info->unit);
	report_set(cli->report, info->key, json_real(value));
	if (breaks)
		json_array_append_new(
			json_object_get(cli->report, "limits"),
			json_pack("{s:s, s:s}", "field", info->key, "message", info->limit));
}

static void show_circuit(struct cli *cli, const struct circuit *circuit)
{
	json_t *parts = json_object();
	double figures[FIGURE_COUNT];

	tda9102_calculate(circuit, figures);
	report_set(cli->report, "limits", json_array());
	for (enum figure figure = 0; figure < FIGURE_COUNT; figure++)
		show_figure(cli, figure, figures[figure]);
	for (enum part part = 0; part < PART_COUNT; part++)
		report_set(parts, part_table[part].name, json_real(circuit->part[part]));
	report_set(cli->report, "parts", parts);
}

static enum status run_calc(struct cli *cli)
{
	struct circuit circuit;

	if (circuit_parse(&circuit, cli->operands, cli->count, &cli->error))
		return cli->error.status;
	show_circuit(cli, &circuit);
	return STATUS_OK;
}

static enum status run_design(struct cli *cli)
{
	char *const *operands = cli->operands;
	char line[PART_COUNT * 32] = "", text[QUANTITY_TEXT_SIZE];
	struct circuit circuit;
	uint32_t picked;
	double hz[2];

	for (size_t i = 0; i < 2; i++)
		if (!quantity_parse(operands[i], "Hz", &hz[i]))
			return error_set(&cli->error, STATUS_USAGE,
					 "'%s' is not a frequency; write one as %s", operands[i],
					 i ? "60" : "31.5k");
	if (circuit_parse(&circuit, operands + 2, cli->count - 2, &cli->error) ||
	    tda9102_design(&circuit, hz[0], hz[1], &picked, &cli->error))
		return cli->error.status;
	for (enum part part = 0; part < PART_COUNT; part++)
		if ((picked | circuit.given) >> part & 1)
			snprintf(strchr(line, 0), 32, " %s=%s", part_table[part].name,
				 quantity_format(circuit.part[part], text));
	say(cli, "%s", line + 1);
	show_circuit(cli, &circuit);
	return STATUS_OK;
}

struct check {
	struct cli *cli;
	double figures[FIGURE_COUNT];
	unsigned int all, never;
};

static enum lock worse(enum lock a, enum lock b)
{
	return a > b ? a : b;
}

static const char *which_oscillator(enum lock h, enum lock v)
{
	if (h == v)
		return " (both)";
	return h > v ? " (horizontal)" : " (vertical)";
}

static json_t *judge(struct check *check, json_t *object, const char *line, enum lock h,
		     enum lock v)
{
	static const char *const words[] = { "locks", "locks after trimming", "cannot lock" };
	const enum lock lock = worse(h, v);

	say(check->cli, "%-44s %s%s", line, words[lock], lock ? which_oscillator(h, v) : "");
	json_object_update_new(object, json_pack("{s:s, s:s, s:s}", "verdict", words[lock],
						 "horizontal", words[h], "vertical", words[v]));
	check->all++;
	check->never += lock == LOCK_NEVER;
	return object;
}

static void check_timing(void *context, const struct timing *timing)
{
	struct check *check = context;
	char line[64];
	json_t *object = report_timing(timing, line, sizeof(line));

	json_array_append_new(
		json_object_get(check->cli->report, "timings"),
		judge(check, object, line,
		      tda9102_lock_horizontal(check->figures, mode_line_hz(&timing->mode)),
		      tda9102_lock_vertical(check->figures, mode_refresh_hz(&timing->mode))));
}

/* Each verdict holds for an interval of rates, so it is enough to check the range's two ends. */
static json_t *check_range(struct check *check, const struct edid *edid)
{
	const double *f = check->figures;
	struct range_limits r;
	char line[96] = "range ";

	if (!timing_range_limits(edid, &r))
		return json_null();

	json_t *object = report_range(&r, strchr(line, 0), sizeof(line) - strlen(line));

	return judge(check, object, line,
		     worse(tda9102_lock_horizontal(f, r.min_line_hz),
			   tda9102_lock_horizontal(f, r.max_line_hz)),
		     worse(tda9102_lock_vertical(f, r.min_refresh_hz),
			   tda9102_lock_vertical(f, r.max_refresh_hz)));
}

static enum status run_check(struct cli *cli)
{
	static struct source source;
	struct check check = { .cli = cli };
	struct circuit circuit;

	if (circuit_parse(&circuit, cli->operands + 1, cli->count - 1, &cli->error) ||
	    source_any(cli, 0, &source) || source_validate(cli, &source, &source.load.edid))
		return cli->error.status;
	tda9102_calculate(&circuit, check.figures);
	for (enum figure figure = 0; figure < FIGURE_COUNT; figure++) {
		report_set(cli->report, figure_table[figure].key, json_real(check.figures[figure]));
		if (tda9102_breaks_limit(figure, check.figures[figure]))
			tell("warning: %s breaks a limit: %s", figure_table[figure].key,
			     figure_table[figure].limit);
	}
	report_set(cli->report, "timings", json_array());
	timing_each(&source.load.edid, check_timing, &check);
	report_set(cli->report, "range_limits", check_range(&check, &source.load.edid));
	if (!check.never)
		return STATUS_OK;
	return error_set(&cli->error, STATUS_DIFFERENT,
			 "the deflection cannot lock to %u of these %u", check.never, check.all);
}

static void offer_parts(struct typed *typed, const char *kind)
{
	for (size_t i = 0; *kind == 'P' && i < PART_COUNT; i++)
		offer(typed, "%s=", part_table[i].name);
}

const struct command command_tda9102_calc = {
	.name = "tda9102 calc",
	.operands = "[PART=VALUE...]",
	.summary = "Work out a TDA9102C deflection circuit",
	.example = "tda9102 calc r25=5k6 c17=1n8",
	.run = run_calc,
	.offer = offer_parts,
};

const struct command command_tda9102_design = {
	.name = "tda9102 design",
	.operands = "HORIZONTAL VERTICAL [PART=VALUE...]",
	.summary = "Pick standard values for two frequencies",
	.example = "tda9102 design 31.5k 60",
	.run = run_design,
	.offer = offer_parts,
};

const struct command command_tda9102_check = {
	.name = "tda9102 check",
	.operands = "SOURCE [PART=VALUE...]",
	.options = source_group,
	.summary = "Check that the deflection can lock to an EDID's modes",
	.example = "tda9102 check edid.bin r25=5k6",
	.run = run_check,
	.offer = offer_parts,
};
