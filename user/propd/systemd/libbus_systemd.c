// SPDX-License-Identifier: MIT
#include "propd/systemd/libbus.h"

#include <dlfcn.h>

#include "util/alloc.h"

#define LIBRARY "libsystemd.so.0"
/* clang-format off */
#define FUNCTION(name) { "sd_bus_" #name, (void **)&libbus.name },
/* clang-format on */

struct libbus libbus;

static const struct {
	const char *symbol;
	void **pointer;
} functions[] = { LIBBUS_FUNCTIONS(FUNCTION) };

const char *libbus_load(void)
{
	void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_LOCAL);

	if (!library)
		return LIBRARY " cannot be loaded";
	for (size_t i = 0; i < ARRAY_SIZE(functions); i++) {
		*functions[i].pointer = dlsym(library, functions[i].symbol);
		if (!*functions[i].pointer)
			return LIBRARY " is too old";
	}
	return NULL;
}
