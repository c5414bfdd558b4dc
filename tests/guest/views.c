/*
 * views: reads an EDID in hex from each line, and prints a line of JSON with the model's views of
 * it. views SERIES PARSER: holds the view of that series, 6.1 or 6.12, against the guest's real
 * kernel.
 */
#include "base/text.h"
#include "edid/blocks/inspect.h"
#include "edid/linux/view.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FIGURES 11
#define MODE_FIGURES 6
#define CLOCK (MODE_FIGURES - 1)
#define MAX_COUNT (FIGURES + MODE_FIGURES * 2 * LINUX_MAX_MODES)

/* In the order of tests/guest/module/parse.c. */
static size_t list_view(const struct edid *edid, enum linux_series series, uint32_t *numbers)
{
	static struct linux_view v;
	size_t count = FIGURES;

	linux_view_read(edid, series, &v);
	memcpy(numbers,
	       (uint32_t[FIGURES]){ v.is_hdmi, v.dsc, v.hdr10, v.hlg, v.max_tmds_khz, v.frl_gbit_s,
				    v.depth, v.vrr_min_hz, v.vrr_max_hz, v.channels,
				    v.peak_nits ? (uint32_t)lround(32 * log2(v.peak_nits / 50.0)) :
						  0 },
	       sizeof(uint32_t[FIGURES]));
	for (const struct linux_mode *m = v.modes.all; m < v.modes.all + v.modes.count;
	     m++, count += MODE_FIGURES)
		memcpy(numbers + count,
		       (uint32_t[]){ m->mode.width, m->mode.height, mode_is_interlaced(&m->mode),
				     m->hz, m->preferred, m->mode.clock_khz },
		       sizeof(uint32_t[MODE_FIGURES]));
	return count;
}

static size_t ask_kernel(const char *parser, const struct edid *edid, uint32_t *numbers)
{
	const int fd = open(parser, O_RDWR);
	FILE *in = fd >= 0 && write(fd, edid->bytes, edid->size) > 0 ? fdopen(fd, "r") : NULL;
	char line[256], *end;
	size_t count = 0;

	while (in && fgets(line, sizeof(line), in))
		for (char *at = line; *at != '\n' && count < MAX_COUNT; at = end)
			numbers[count++] = (uint32_t)strtoul(at, &end, 10);
	if (in)
		fclose(in);
	return count;
}

/* The kernel works GTF and CVT out in integers, which can move a clock by half a per cent. */
static bool same_mode(const uint32_t *a, const uint32_t *b)
{
	return !memcmp(a, b, sizeof(uint32_t[CLOCK])) &&
	       fabs((double)a[CLOCK] / b[CLOCK] - 1) < 0.005;
}

static bool is_repeat(const uint32_t *numbers, size_t at)
{
	uint32_t preferred[MODE_FIGURES];

	memcpy(preferred, numbers + at, sizeof(preferred));
	preferred[CLOCK - 1] = 1;
	for (size_t earlier = FIGURES; earlier < at; earlier += MODE_FIGURES)
		if (same_mode(numbers + earlier, numbers + at) ||
		    same_mode(numbers + earlier, preferred))
			return true;
	return false;
}

/*
 * The kernel lists a timing again for each aspect ratio, and hides the repeats from most programs.
 */
static size_t next_mode(const uint32_t *numbers, size_t at, size_t count)
{
	do
		at += MODE_FIGURES;
	while (at < count && is_repeat(numbers, at));
	return at;
}

static void show(const char *who, const uint32_t *numbers, size_t at, size_t count)
{
	printf("#   %s:", who);
	for (size_t n = at; n < min_size(count, at + (size_t)2 * MODE_FIGURES); n++)
		printf(" %u", numbers[n]);
	putchar('\n');
}

static bool agrees(const char *parser, enum linux_series series, const struct edid *edid,
		   size_t line)
{
	static uint32_t ours[MAX_COUNT], real[MAX_COUNT];
	const size_t our_count = list_view(edid, series, ours),
		     real_count = ask_kernel(parser, edid, real);
	size_t a = 0, b = 0;

	if (real_count >= FIGURES && !memcmp(ours, real, sizeof(uint32_t[FIGURES])))
		for (a = b = FIGURES;
		     a < our_count && b < real_count && same_mode(ours + a, real + b);) {
			a = next_mode(ours, a, our_count);
			b = next_mode(real, b, real_count);
		}
	if (a == our_count && b == real_count)
		return true;
	printf("# line %zu differs\n", line);
	show("model ", ours, a, our_count);
	show("kernel", real, b, real_count);
	return false;
}

static void print_views(const struct edid *edid)
{
	static uint32_t numbers[MAX_COUNT];

	for (enum linux_series series = LINUX_6_1; series < LINUX_SERIES; series++) {
		const size_t count = list_view(edid, series, numbers);

		for (size_t n = 0; n < count; n++)
			printf("%s%u", n ? "," : series ? "],[" : "[[", numbers[n]);
	}
	puts("]]");
}

int main(int argc, char **argv)
{
	static char hex[2 * EDID_MAX_SIZE + 2];
	static struct edid edid;
	size_t count = 0, agreed = 0;

	for (size_t line = 1; fgets(hex, sizeof(hex), stdin); line++) {
		hex[strcspn(hex, "\n")] = '\0';
		edid.size = strlen(hex) / 2;
		if (edid.size < EDID_BLOCK || !text_from_hex(hex, edid.bytes, edid.size))
			return 2;
		edid.size = min_size(edid.size - edid.size % EDID_BLOCK,
				     edid_declared_size(edid.bytes, edid.size));
		if (argc < 3) {
			print_views(&edid);
		} else if (!edid_validate(&edid, &(struct error){ 0 })) {
			count++;
			agreed += agrees(argv[2], strcmp(argv[1], "6.1") ? LINUX_6_12 : LINUX_6_1,
					 &edid, line);
		}
	}
	if (argc >= 3)
		printf("%zu of %zu valid EDIDs agree with Linux %s\n", agreed, count, argv[1]);
	return argc >= 3 && (!count || 1000 * agreed < 995 * count);
}
