#include "commands/station/picture.h"

#include "base/text.h"
#include "base/util.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <wchar.h>

#define GLYPH_ROWS 5
#define FULL_BLOCK 0x2588
#define MIN_WIDTH 10 /* of a panel: its state, and the start of its name */
#define PANEL_SHAPE 4 /* columns for each row */

static const struct style {
	const char *word, *colour, *next;
} styles[] = {
	[PANEL_EMPTY] = { "LOAD", "37;44", "Connect a unit" },
	[PANEL_MISSES_INPUTS] = { "CABLE", "30;43", "Connect the missing input" },
	[PANEL_AWAITS_TURN] = { "HOLD", "30;47", "Another fixture is scanned first" },
	[PANEL_AWAITS_SCAN] = { "SCAN", "30;46", "Scan this unit's label" },
	[PANEL_BUSY] = { "BUSY", "30;47", "Leave the unit connected" },
	[PANEL_PASSED] = { "PASS", "30;42", "Remove the unit" },
	[PANEL_FAILED] = { "FAIL", "1;37;41", "Remove the unit and set it aside" },
	[PANEL_LEAVING] = { "UNPLUG", "30;43", "Unplug the last unit" },
	[PANEL_ENDED] = { "OFF", "37;40", "" },
};

/* The letters of those words, each as five rows of equal length. */
static const char *const glyphs['Z' + 1] = {
	['A'] = ".#.#.#####.##.#",	['B'] = "##.#.###.#.###.",	['C'] = "####..#..#..###",
	['D'] = "##.#.##.##.###.",	['E'] = "####..##.#..###",	['F'] = "####..##.#..#..",
	['G'] = "#####...#.###..#####", ['H'] = "#.##.#####.##.#",	['I'] = "###.#..#..#.###",
	['L'] = "#..#..#..#..###",	['N'] = "#..###.##.###..##..#", ['O'] = "####.##.##.####",
	['P'] = "####.#####..#..",	['S'] = "####..###..####",	['U'] = "#.##.##.##.####",
	['Y'] = "#.##.#.#..#..#.",
};

/* A part of the screen, which is filled from the top. */
struct box {
	FILE *out; /* NULL if rows are only counted */
	int x, y, width, bottom;
};

/* Writes as much of @text as fits into @width columns, and returns the rest. */
static const char *put_fitting(FILE *out, const char *text, const char *end, int width)
{
	while (text < end) {
		uint32_t code = 0;
		const size_t size =
			text_utf8_decode((const uint8_t *)text, (size_t)(end - text), &code);
		const int columns = size ? wcwidth((wchar_t)code) : -1;

		width -= abs(columns);
		if (width < 0)
			break;
		if (out && columns < 0)
			fputc('?', out);
		else if (out)
			fwrite(text, 1, size, out);
		text += MAX(size, 1);
	}
	return text;
}

static void move_to(const struct box *b)
{
	fprintf(b->out, "\033[%d;%dH", b->y + 1, b->x + 1);
}

/* Breaks @text at spaces into @max_rows at most. Dots show that it was cut short. */
static void put_text(struct box *b, const char *text, int max_rows)
{
	const int bottom = MIN(b->bottom, b->y + max_rows);
	char *safe = NULL;
	size_t size = 0;
	FILE *copy = open_memstream(&safe, &size);

	if (!copy)
		return;
	text_put_safe(copy, text);
	fclose(copy);
	for (const char *at = safe, *end = safe + size; at < end && b->y < bottom; b->y++) {
		const char *stop = put_fitting(NULL, at, end, b->width);
		const bool cut = stop < end && b->y == bottom - 1 && b->width > MIN_WIDTH;
		const char *space = stop < end ? memrchr(at, ' ', (size_t)(stop - at) + 1) : NULL;

		if (space && b->y < bottom - 1)
			stop = space;
		if (b->out) {
			move_to(b);
			put_fitting(b->out, at, stop, cut ? b->width - 2 : b->width);
			fputs(cut ? ".." : "", b->out);
		}
		at = stop + strspn(stop, " ");
	}
	free(safe);
}

static void fill(struct box b, char c)
{
	for (; b.y < b.bottom; b.y++) {
		move_to(&b);
		for (int n = 0; n < b.width; n++)
			fputc(c, b.out);
	}
}

static int glyph_width(char letter)
{
	return (int)strlen(glyphs[(uint8_t)letter]) / GLYPH_ROWS;
}

/* Draws @word as large as fits into the next @rows, if it fits at all. */
static void put_big(struct box *b, const char *word, int rows)
{
	const char *ink = wcwidth(FULL_BLOCK) == 1 && MB_CUR_MAX > 3 ? "\xe2\x96\x88" : "#";
	int dots = -1;

	for (const char *c = word; *c; c++)
		dots += glyph_width(*c) + 1;

	const int wide = MIN(b->width / MAX(dots, 1), rows / GLYPH_ROWS * 2), tall = (wide + 1) / 2;

	if (wide < 1)
		return;

	const int margin = rows - tall * GLYPH_ROWS >= 2;

	b->y += margin;
	for (int row = 0; row < tall * GLYPH_ROWS; row++, b->y++) {
		move_to(b);
		for (const char *c = word; *c; c++) {
			const int width = glyph_width(*c), first = row / tall * width;

			for (int n = 0; n < width * wide; n++)
				fputs(glyphs[(uint8_t)*c][first + n / wide] == '#' ? ink : " ",
				      b->out);
			fprintf(b->out, "%*s", c[1] ? wide : 0, "");
		}
	}
	b->y += rows > tall * GLYPH_ROWS;
}

static void draw_panel(const struct panel *p, struct box b)
{
	const struct style *style = &styles[p->state];
	const char *next = p->out_of_service ? "This fixture has stopped" : style->next;
	const int rows = b.bottom - b.y;
	char line[512];

	fill(b, ' ');
	if (rows < 4) {
		snprintf(line, sizeof(line), "%s %s%s%s", style->word, p->name,
			 p->serial[0] ? " " : "", p->serial);
		put_text(&b, line, 1);
		put_text(&b, p->detail[0] ? p->detail : next, rows);
		return;
	}
	fill((struct box){ b.out, b.x, b.y, b.width, b.y + 1 }, '=');
	b.x++;
	b.width -= 2;
	snprintf(line, sizeof(line), " %s ", p->name);
	put_text(&b, line, 1);

	struct box words = { .width = b.width, .bottom = rows };

	snprintf(line, sizeof(line), "%s  %s", style->word, p->serial);
	put_text(&words, line, 2);
	put_text(&words, next, 2);
	put_text(&words, p->detail, MAX(2, rows / 3));
	put_big(&b, style->word, b.bottom - b.y - words.y);
	put_text(&b, line, 2);
	put_text(&b, next, 2);
	put_text(&b, p->detail, rows);
}

/* The number of columns that gives the largest panels. */
static int choose_columns(int count, int width, int height)
{
	int best = 1, best_size = 0;

	for (int columns = 1; columns <= count && (width + 1) / columns > MIN_WIDTH; columns++) {
		const int rows = howmany(count, columns);
		const int size = MIN(width / columns, height / rows * PANEL_SHAPE);

		if (size > best_size || !best_size || (size == best_size && rows == 1)) {
			best = columns;
			best_size = size;
		}
	}
	return best;
}

void picture_draw(const struct picture *p, int width, int height, FILE *out)
{
	const int notices = height >= 12 ? MIN(p->notice_count, height / 6) : 0;
	const int top = (height > 3) + notices, messages = height >= 12 ? PICTURE_MESSAGES : 0;
	const int room = MAX(1, height - top - messages - 1);
	const int columns = choose_columns(p->count, width, room);
	const int wide = (width + 1) / columns, tall = MAX(1, room / howmany(p->count, columns));
	const int shown = MIN(p->count, room * columns);
	struct box screen = { out, 0, 0, width, height };
	char line[160];

	for (int row = 1; row <= height; row++)
		fprintf(out, "\033[%dH\033[K", row);
	put_text(&screen, p->title, top - notices);
	for (int n = 0; n < notices; n++)
		put_text(&screen, p->notices[n], 1);
	for (int n = 0; n < shown; n++) {
		const int y = top + n / columns * tall;

		if (p->coloured)
			fprintf(out, "\033[%sm", styles[p->panels[n].state].colour);
		draw_panel(&p->panels[n],
			   (struct box){ out, n % columns * wide, y, wide - 1, y + tall });
		fputs(p->coloured ? "\033[m" : "", out);
	}
	screen.y = top + room;
	snprintf(line, sizeof(line), "%d more do not fit; %s", p->count - shown, p->tally);
	put_text(&screen, shown < p->count ? line : p->tally, 1);
	for (int n = 0; n < messages; n++)
		put_text(&screen, p->messages[n], 1);
}
