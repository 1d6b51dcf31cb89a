// SPDX-License-Identifier: MIT
#include "propd/systemd/libbus.h"

#include <dlfcn.h>

#include "util/alloc.h"

#define LIBRARY "libsystemd.so.0"
/* clang-format off */
#define FUNCTION(name) { "sd_bus_" #name, (void **)&libbus.name }
/* clang-format on */

struct libbus libbus;

static const struct {
	const char *symbol;
	void **pointer;
} functions[] = {
	FUNCTION(add_match_async),
	FUNCTION(call_method_async),
	FUNCTION(close_unref),
	FUNCTION(error_has_name),
	FUNCTION(get_events),
	FUNCTION(get_fd),
	FUNCTION(get_timeout),
	FUNCTION(is_ready),
	FUNCTION(match_signal_async),
	FUNCTION(message_enter_container),
	FUNCTION(message_exit_container),
	FUNCTION(message_get_bus),
	FUNCTION(message_get_error),
	FUNCTION(message_get_sender),
	FUNCTION(message_read),
	FUNCTION(message_skip),
	FUNCTION(new),
	FUNCTION(path_encode),
	FUNCTION(process),
	FUNCTION(set_address),
	FUNCTION(set_bus_client),
	FUNCTION(set_watch_bind),
	FUNCTION(slot_unref),
	FUNCTION(start),
};

_Static_assert(ARRAY_SIZE(functions) == sizeof(libbus) / sizeof(void *), "a function is missing");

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
