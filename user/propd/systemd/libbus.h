/* SPDX-License-Identifier: MIT */
/*
 * sd-bus, loaded only where units are configured: with the libraries that it needs, libsystemd
 * would be a quarter of propd's memory.
 */
#ifndef SYSPROPS_SYSTEMD_LIBBUS_H
#define SYSPROPS_SYSTEMD_LIBBUS_H

#include <systemd/sd-bus.h>

/* libbus.NAME is sd_bus_NAME. */
struct libbus {
	typeof(sd_bus_add_match_async) *add_match_async;
	typeof(sd_bus_call_method_async) *call_method_async;
	typeof(sd_bus_close_unref) *close_unref;
	typeof(sd_bus_error_has_name) *error_has_name;
	typeof(sd_bus_get_events) *get_events;
	typeof(sd_bus_get_fd) *get_fd;
	typeof(sd_bus_get_timeout) *get_timeout;
	typeof(sd_bus_is_ready) *is_ready;
	typeof(sd_bus_match_signal_async) *match_signal_async;
	typeof(sd_bus_message_enter_container) *message_enter_container;
	typeof(sd_bus_message_exit_container) *message_exit_container;
	typeof(sd_bus_message_get_bus) *message_get_bus;
	typeof(sd_bus_message_get_error) *message_get_error;
	typeof(sd_bus_message_get_sender) *message_get_sender;
	typeof(sd_bus_message_read) *message_read;
	typeof(sd_bus_message_skip) *message_skip;
	typeof(sd_bus_new) *new;
	typeof(sd_bus_path_encode) *path_encode;
	typeof(sd_bus_process) *process;
	typeof(sd_bus_set_address) *set_address;
	typeof(sd_bus_set_bus_client) *set_bus_client;
	typeof(sd_bus_set_watch_bind) *set_watch_bind;
	typeof(sd_bus_slot_unref) *slot_unref;
	typeof(sd_bus_start) *start;
};

extern struct libbus libbus;

/* Returns NULL, or a static cause. */
const char *libbus_load(void);

#endif /* SYSPROPS_SYSTEMD_LIBBUS_H */
