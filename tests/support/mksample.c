/* mksample edid BLOCKS SERIAL | override BLOCKS | spd DDR | noise SIZE | blank SIZE */
#include "base/text.h"
#include "support/samples.h"

#include <string.h>

int main(int argc, char **argv)
{
	static struct edid image;
	uint32_t n, serial = 1;

	if (argc < 3 || !text_to_u32(argv[2], EDID_MAX_SIZE, &n) ||
	    (argc > 3 && !text_to_u32(argv[3], UINT32_MAX, &serial)))
		return 2;
	if (!strcmp(argv[1], "edid"))
		sample_edid(&image, n, serial);
	else if (!strcmp(argv[1], "override"))
		sample_overridden(&image, n);
	else if (!strcmp(argv[1], "spd"))
		sample_spd(&image, n);
	else
		sample_noise(&image, n, serial);
	if (!strcmp(argv[1], "blank"))
		memset(image.bytes, 0xff, n);
	return fwrite(image.bytes, 1, image.size, stdout) != image.size;
}
