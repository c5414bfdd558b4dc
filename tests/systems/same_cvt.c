/* Compares the portable program's CVT with the installed libxcvt, over sizes and rates. */
#include <libxcvt/libxcvt.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof(*(array)))

/* packaging/portable/cvt.c is compiled with its function under this name. */
struct libxcvt_mode_info *own_cvt(int width, int height, float hz, bool reduced, bool interlaced);

static uint64_t compared, differing;

/* The figures that edid/modes/mode.c takes. */
static void describe(struct libxcvt_mode_info *m, char *text, size_t size)
{
	snprintf(text, size, "%llu kHz %u %u %u, %u %u %u", (unsigned long long)m->dot_clock,
		 m->hsync_start, m->hsync_end, m->htotal, m->vsync_start, m->vsync_end, m->vtotal);
	free(m);
}

static void compare(int32_t width, int32_t height, float hz)
{
	char theirs[80], ours[80];

	for (int32_t reduced = 0; reduced < 2; reduced++) {
		describe(libxcvt_gen_mode_info(width, height, hz, reduced, false), theirs,
			 sizeof(theirs));
		describe(own_cvt(width, height, hz, reduced, false), ours, sizeof(ours));
		compared++;
		if (strcmp(theirs, ours) != 0 && differing++ < 10)
			printf("%dx%d at %g Hz%s: %s, not %s\n", width, height, (double)hz,
			       reduced ? ", reduced" : "", ours, theirs);
	}
}

int main(void)
{
	static const float rates[] = { 23.976F, 24,  30,  50,  59.94F, 60,  70,	 75,
				       85,	100, 120, 144, 165,    240, 360, 500 };
	static const int32_t ratios[][2] = { { 4, 3 }, { 16, 9 }, { 16, 10 },
					     { 5, 4 }, { 15, 9 }, { 21, 9 } };
	uint32_t seed = 1;

	for (size_t rate = 0; rate < COUNT_OF(rates); rate++) {
		for (int32_t width = 8; width <= 10240; width += 8) {
			for (size_t n = 0; n < COUNT_OF(ratios); n++)
				compare(width, width * ratios[n][1] / ratios[n][0], rates[rate]);
			compare(width, 768, rates[rate]);
		}
	}
	for (int32_t n = 0; n < 1000000; n++) {
		const int32_t width = 8 * (1 + rand_r(&seed) % 4096),
			      height = 1 + rand_r(&seed) % 16384;

		compare(width, height, (float)(100 + rand_r(&seed) % 102301) / 100);
	}
	printf("%llu of %llu timings differ\n", (unsigned long long)differing,
	       (unsigned long long)compared);
	return differing != 0;
}
