/* SPDX-License-Identifier: MIT */
/*
 * sd-bus, loaded only where units are configured: with the libraries that it needs, libsystemd
 * would be a quarter of propd's memory.
 */
#ifndef SYSPROPS_SYSTEMD_LIBBUS_H
#define SYSPROPS_SYSTEMD_LIBBUS_H

#include <systemd/sd-bus.h>

/* clang-format off */
#define LIBBUS_FUNCTIONS(EACH) \
	EACH(add_match_async) \
	EACH(call_method_async) \
	EACH(close_unref) \
	EACH(error_has_name) \
	EACH(get_events) \
	EACH(get_fd) \
	EACH(get_timeout) \
	EACH(is_ready) \
	EACH(match_signal_async) \
	EACH(message_enter_container) \
	EACH(message_exit_container) \
	EACH(message_get_bus) \
	EACH(message_get_error) \
	EACH(message_get_sender) \
	EACH(message_read) \
	EACH(message_skip) \
	EACH(new) \
	EACH(path_encode) \
	EACH(process) \
	EACH(set_address) \
	EACH(set_bus_client) \
	EACH(set_watch_bind) \
	EACH(slot_unref) \
	EACH(start)
#define LIBBUS_MEMBER(name) typeof(sd_bus_##name) *(name);
/* clang-format on */

/* libbus.NAME is sd_bus_NAME. */
struct libbus {
	LIBBUS_FUNCTIONS(LIBBUS_MEMBER)
};

extern struct libbus libbus;

/* Returns NULL, or a static cause. */
const char *libbus_load(void);

#endif /* SYSPROPS_SYSTEMD_LIBBUS_H */
