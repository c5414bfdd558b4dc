#include "forms/makers.h"

FILE *makers_open(void)
{
	FILE *list = fopen("/usr/share/hwdata/pnp.ids", "re");

	return list ? list : fopen("/usr/share/misc/pnp.ids", "re");
}
