#include "station/sql.h"

#include <dlfcn.h>
#include <string.h>

enum status sql_load(const char *soname, const char *const *names, size_t count, void *table,
		     struct error *err)
{
	void *library = dlopen(soname, RTLD_NOW);

	for (size_t i = 0; library && i < count; i++) {
		void *function = dlsym(library, names[i]);

		memcpy((char *)table + i * sizeof(function), &function, sizeof(function));
		if (!function)
			library = NULL;
	}
	if (library)
		return STATUS_OK;
	error_set(err, STATUS_FAILED, "cannot load its library: %s", dlerror());
	return error_hint(err, "install the package that has %s", soname);
}
