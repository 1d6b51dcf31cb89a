/* SPDX-License-Identifier: MIT */
/*
 * libsysprops: read, set and watch system properties.
 *
 * Functions return a negative errno on failure and leave errno alone. The
 * causes are the SYSPROPS_E_* of <linux/sysprops.h> and the three below;
 * sysprops_strerror() has a sentence for each.
 *
 * Reads take no lock, allocate nothing and, after the first, make no system
 * call. They are safe in threads, after fork() and in signal handlers. No call
 * takes more than 4 KiB of stack, or 12 for a value of 256 bytes or more, beside
 * what strtod() takes.
 */
#ifndef SYSPROPS_H
#define SYSPROPS_H

#include <linux/sysprops.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SYSPROPS_E_NO_DEVICE ENODEV /* the module is not loaded, or out of reach */
#define SYSPROPS_E_VERSION EPROTO /* the device is not one that this library knows */
#define SYSPROPS_E_BUFFER ERANGE /* the caller's buffer is too small */

/* A buffer of this size holds any value. */
#define SYSPROPS_VALUE_SIZE (SYSPROPS_VALUE_MAX + 1)

#define SYSPROPS_FOREVER (-1)

/**
 * sysprops_strerror() - describe an error
 * @error: as returned, or positive
 *
 * Return: a static sentence with no capital and no full stop.
 */
const char *sysprops_strerror(int error);

/**
 * sysprops_use_device() - choose a store other than the default
 * @path: its device node; copied
 *
 * Without this call $SYSPROPS_DEVICE is used, except in a setuid program, and
 * then /dev/__properties__, or /dev/sysprops if only that is a device. Call it
 * before any other, from one thread.
 *
 * Return: 0, -ENAMETOOLONG, or -SYSPROPS_E_TAKEN once a store is in use.
 */
int sysprops_use_device(const char *path);

/**
 * sysprops_device() - name the store in use
 *
 * Return: the path of its device node.
 */
const char *sysprops_device(void);

/**
 * sysprops_remap() - have the right to read judged afresh
 *
 * Call it after setcon() or a change of user or groups, which leave the pages
 * already read in place.
 *
 * Return: 0 or an error.
 */
int sysprops_remap(void);

/**
 * sysprops_get() - read a value
 * @name: the property
 * @value: receives the value and a NUL, or "" on failure
 * @size: room at @value
 * @needed: NULL, or receives the size that the value takes with its NUL
 *
 * Return: the value's length, 0 if it is empty; -SYSPROPS_E_UNSET,
 * -SYSPROPS_E_POLICY if it may not be read, or -SYSPROPS_E_BUFFER.
 */
int sysprops_get(const char *name, char *value, size_t size, size_t *needed);

/**
 * sysprops_get_bool() - read 1, y, yes, on or true, or 0, n, no, off or false
 * @name: the property
 * @value: left alone on failure, so that it can hold the default
 *
 * Return: 0, -SYSPROPS_E_TYPE for any other value, or as sysprops_get().
 */
int sysprops_get_bool(const char *name, bool *value);

/**
 * sysprops_get_int() - read a signed number, decimal or 0x hexadecimal
 * @name: the property
 * @value: left alone on failure
 *
 * Return: as sysprops_get_bool().
 */
int sysprops_get_int(const char *name, int64_t *value);

/**
 * sysprops_get_uint() - read an unsigned number, decimal or 0x hexadecimal
 * @name: the property
 * @value: left alone on failure
 *
 * Return: as sysprops_get_bool().
 */
int sysprops_get_uint(const char *name, uint64_t *value);

/**
 * sysprops_get_size() - read digits and k, m or g, as a number of bytes
 * @name: the property
 * @value: left alone on failure
 *
 * Return: as sysprops_get_bool().
 */
int sysprops_get_size(const char *name, uint64_t *value);

/**
 * sysprops_get_double() - read a floating-point number, whatever the locale
 * @name: the property
 * @value: left alone on failure
 *
 * This one reader is not for signal handlers, because it uses strtod().
 *
 * Return: as sysprops_get_bool().
 */
int sysprops_get_double(const char *name, double *value);

/**
 * sysprops_serial() - read the serial of a property, or of the whole store
 * @name: the property, or NULL
 * @serial: receives it; 0 on failure, which is what an unset name waits from
 *
 * Return: 0, or as sysprops_get().
 */
int sysprops_serial(const char *name, uint64_t *serial);

/**
 * struct sysprops_handle - a name, and where its value was last found
 * @name: must outlive the handle
 * @record: private
 * @stamp: private
 * @epoch: private
 * @reserved: private
 *
 * Make one with SYSPROPS_HANDLE(), even before the property or the device
 * exists. It follows its name through deletes and relabels. Threads may share it.
 */
struct sysprops_handle {
	const char *name;
	const void *record;
	__aligned_u64 stamp;
	uint32_t epoch;
	uint32_t reserved;
};

/* clang-format off */
#define SYSPROPS_HANDLE(name) { (name), NULL, 0, 0, 0 }
/* clang-format on */

/**
 * sysprops_read() - read a value without looking its name up
 * @handle: the property
 * @value: as for sysprops_get()
 * @size: room at @value
 * @serial: NULL, or receives the serial that goes with the value, also when
 *	the buffer is too small
 *
 * Return: as sysprops_get().
 */
int sysprops_read(struct sysprops_handle *handle, char *value, size_t size, uint64_t *serial);

/**
 * struct sysprops_property - a consistent copy of one property
 * @name: its name
 * @value: its value
 * @name_len: length of @name
 * @value_len: length of @value
 * @serial: its serial
 */
struct sysprops_property {
	const char *name;
	const char *value;
	size_t name_len;
	size_t value_len;
	uint64_t serial;
};

typedef int sysprops_visit_fn(const struct sysprops_property *property, void *cookie);

/**
 * sysprops_foreach() - visit each property that may be read, in no set order
 * @visit: gets a copy that lasts until it returns; non-zero ends the walk
 * @cookie: for @visit
 *
 * A property that exists throughout is visited exactly once.
 *
 * Return: 0, what @visit ended the walk with, or an error.
 */
int sysprops_foreach(sysprops_visit_fn *visit, void *cookie);

/**
 * sysprops_snapshot() - visit the properties that may be read, as of one moment
 * @prefixes: names to visit, by their first bytes
 * @count: how many; 0 for every name
 * @visit: as for sysprops_foreach(), but in the order of the names
 * @cookie: for @visit
 *
 * No transaction is seen in part. Unlike other reads it allocates, and beside a
 * busy writer it opens a watch for a moment.
 *
 * Return: as sysprops_foreach(); -EAGAIN if the changes outran every such watch.
 */
int sysprops_snapshot(const char *const *prefixes, size_t count, sysprops_visit_fn *visit,
		      void *cookie);

/**
 * sysprops_list() - sysprops_snapshot() into a buffer, for languages that avoid callbacks
 * @prefixes: as for sysprops_snapshot()
 * @count: how many; 0 for every name
 * @buffer: receives each name and then its value, each with a NUL
 * @size: room at @buffer
 * @needed: receives the size of the whole list, also if it does not fit
 *
 * Return: 0, -SYSPROPS_E_BUFFER, or as sysprops_snapshot().
 */
int sysprops_list(const char *const *prefixes, size_t count, char *buffer, size_t size,
		  size_t *needed);

/**
 * struct sysprops_reading - one name for sysprops_get_many()
 * @name: the property
 * @value: receives the value and a NUL, or "" if there is none
 * @size: room at @value
 * @result: receives what sysprops_get() would return
 * @reserved: unused
 * @serial: receives the value's serial, or 0
 */
struct sysprops_reading {
	const char *name;
	char *value;
	size_t size;
	int result;
	uint32_t reserved;
	uint64_t serial;
};

/**
 * sysprops_get_many() - read several values as of one moment
 * @readings: the names, and where their values go
 * @count: how many
 *
 * It reads as sysprops_get() does, unless the names change faster than they can be
 * read. Then it takes a sysprops_snapshot(), so it is not for signal handlers.
 *
 * Return: 0, also if a name is unset or denied; or an error.
 */
int sysprops_get_many(struct sysprops_reading *readings, size_t count);

/**
 * sysprops_set() - set a property
 * @name: the property
 * @value: UTF-8
 *
 * For persist.* it returns once the value is on disk, and for ctl.* once the
 * daemon has acted.
 *
 * Return: 0 or the cause of the refusal. With -SYSPROPS_E_NOT_SAVED the value
 * is live all the same; sysprops_apply() can tell why it is not on disk.
 */
int sysprops_set(const char *name, const char *value);

/**
 * sysprops_delete() - remove a property and its saved value
 * @name: the property
 *
 * Return: as sysprops_set(); -SYSPROPS_E_UNSET if there is none, except for a
 * name that may still be on disk.
 */
int sysprops_delete(const char *name);

/**
 * struct sysprops_change - a set or delete with options; zero what you do not use
 * @name: the property
 * @value: the value, or NULL to delete
 * @expected: NULL, or change only if the value equals this; unset equals ""
 * @note: where a default or saved value came from
 * @flags: SYSPROPS_CHANGE_*, such as SYSPROPS_CHANGE_NO_SYNC
 * @peer_fd: for SYSPROPS_CHANGE_AS_PEER
 * @timeout_ms: how long to wait for the daemon; 0 for ten seconds
 * @reserved: zero
 */
struct sysprops_change {
	const char *name;
	const char *value;
	const char *expected;
	const char *note;
	uint32_t flags;
	int peer_fd;
	uint32_t timeout_ms;
	uint32_t reserved[3];
};

/**
 * sysprops_apply() - set, compare-and-set or delete
 * @change: what to do
 * @reply: NULL, or receives the cause and the daemon's words, if any
 *
 * Return: as sysprops_set(); -SYSPROPS_E_MISMATCH if the comparison failed.
 */
int sysprops_apply(const struct sysprops_change *change, struct sysprops_reply *reply);

/**
 * sysprops_set_many() - make many sets with few system calls
 * @changes: sets only; each is judged by itself, and none waits for the disk
 * @count: how many
 * @results: receives 0 or an error for each
 *
 * Return: how many were refused, or an error.
 */
int sysprops_set_many(const struct sysprops_change *changes, size_t count, int *results);

/**
 * sysprops_transact() - make all of these changes, or none
 * @changes: sets, deletes and, with SYSPROPS_CHANGE_COMPARE, mere comparisons
 * @count: how many, up to SYSPROPS_TRANSACTION_MAX
 * @failed: NULL, or receives the index of the change that was refused, else @count
 * @reply: NULL, or receives the cause and the daemon's words, if any
 *
 * Conditions are checked against the store as it was before. A name may be changed
 * once, and a delete of an unset name is no error. The saved names reach the disk
 * together. The call waits for that, for the longest of the time-outs, unless
 * each has SYSPROPS_CHANGE_NO_SYNC. For more than 16 changes it allocates.
 *
 * Return: as sysprops_apply(). With -SYSPROPS_E_NOT_SAVED all are live.
 */
int sysprops_transact(const struct sysprops_change *changes, size_t count, size_t *failed,
		      struct sysprops_reply *reply);

/**
 * sysprops_request() - ask the daemon to sync, reset, reload or report
 * @type: SYSPROPS_REQUEST_SYNC, _RESET, _RELOAD, _REPORT or another of <linux/sysprops.h>
 * @name: the property for a reset, or to sync one name; the text of a command;
 *	otherwise NULL
 * @timeout_ms: 0 for ten seconds
 * @reply: NULL, or receives the cause and the daemon's words
 *
 * A reset returns once the saved value is off the disk.
 *
 * Return: 0 or an error.
 */
int sysprops_request(enum sysprops_request_type type, const char *name, uint32_t timeout_ms,
		     struct sysprops_reply *reply);

/**
 * sysprops_wait() - sleep until a serial differs from the one last seen
 * @name: the property, which need not exist, or NULL for the whole store
 * @serial: in, the serial last seen; out, the new one, 0 if now unset
 * @timeout_ms: or SYSPROPS_FOREVER; signals neither end nor extend the wait
 *
 * Return: 0, -SYSPROPS_E_TIMEOUT, -SYSPROPS_E_POLICY or another error.
 */
int sysprops_wait(const char *name, uint64_t *serial, int64_t timeout_ms);

/**
 * sysprops_wait_value() - sleep until a property has a value
 * @name: the property
 * @value: the value, however briefly it is held; NULL for any, and "" for empty
 *	or unset
 * @timeout_ms: as for sysprops_wait()
 *
 * Return: as sysprops_wait().
 */
int sysprops_wait_value(const char *name, const char *value, int64_t timeout_ms);

/* A source of events: a watch, or one of the daemon's roles. For one thread at a time. */
struct sysprops_stream;

/**
 * struct sysprops_event - valid until the next call on its stream
 * @type: for a watch, SYSPROPS_EVENT_SET, _DELETE or _OVERFLOW
 * @name: the property; "" for an overflow
 * @value: its new value; "" if there is none
 * @value_len: length of @value
 * @serial: of the change
 * @pid: of the setter
 * @uid: of the setter
 */
struct sysprops_event {
	enum sysprops_event_type type;
	const char *name;
	const char *value;
	size_t value_len;
	uint64_t serial;
	uint32_t pid;
	uint32_t uid;
};

/**
 * sysprops_watch() - start to receive changes, in order
 * @prefixes: names to report, by their first bytes
 * @count: how many; 0 for every name
 * @queue_size: bytes that the kernel may queue, a power of two; 0 for 64 KiB
 * @stream: receives the watch
 *
 * Take its events with sysprops_stream_next(), from one thread at a time, and end
 * it with sysprops_stream_close(). To lose no change, start the watch first and
 * read the current values second; do the same after a SYSPROPS_EVENT_OVERFLOW.
 *
 * Return: 0 or an error.
 */
int sysprops_watch(const char *const *prefixes, size_t count, size_t queue_size,
		   struct sysprops_stream **stream);

/**
 * sysprops_watch_with() - sysprops_watch(), with flags
 * @strings: prefixes, or with SYSPROPS_WATCH_NAMES whole names
 * @count: how many; 0 for every name
 * @queue_size: as for sysprops_watch()
 * @flags: SYSPROPS_WATCH_NAMES, SYSPROPS_WATCH_SESSIONS
 * @stream: receives the watch
 *
 * Return: 0 or an error; -SYSPROPS_E_FLAGS from a module that lacks a flag.
 */
int sysprops_watch_with(const char *const *strings, size_t count, size_t queue_size, uint32_t flags,
			struct sysprops_stream **stream);

/**
 * sysprops_stream_fd() - get the descriptor to poll
 * @stream: the stream
 *
 * Events are read ahead, so poll only after sysprops_stream_next() timed out.
 *
 * Return: a descriptor that the stream still owns.
 */
int sysprops_stream_fd(const struct sysprops_stream *stream);

/**
 * sysprops_stream_next() - take the next event
 * @stream: the stream
 * @event: receives it
 * @timeout_ms: 0 not to sleep, or as for sysprops_wait()
 *
 * Return: 0, -SYSPROPS_E_TIMEOUT if there is none, or another error.
 */
int sysprops_stream_next(struct sysprops_stream *stream, struct sysprops_event *event,
			 int64_t timeout_ms);

/**
 * sysprops_stream_close() - end a watch or give up a role
 * @stream: the stream, or NULL
 */
void sysprops_stream_close(struct sysprops_stream *stream);

/**
 * sysprops_explain() - get a name's label, type, origin and the caller's rights
 * @name: need not be set
 * @explanation: receives them
 * @size: sizeof(*@explanation)
 *
 * Return: 0 or an error.
 */
int sysprops_explain(const char *name, struct sysprops_explanation *explanation, size_t size);

/**
 * sysprops_status() - get the store's state and counters
 * @status: receives them
 * @size: sizeof(*@status)
 *
 * Return: 0 or an error.
 */
int sysprops_status(struct sysprops_status_args *status, size_t size);

/**
 * sysprops_load_rules() - replace the ACL and the contexts at once
 * @rules: the new rules
 *
 * For the daemon; it needs the administrator's rights.
 *
 * Return: 0, or an error with the old rules still in force.
 */
int sysprops_load_rules(const struct sysprops_rules_args *rules);

/**
 * sysprops_attach() - take one of the daemon's roles
 * @role: SYSPROPS_ROLE_SERVER or SYSPROPS_ROLE_SAVER
 * @stream: receives the stream on which its work arrives
 *
 * For the daemon; it needs the administrator's rights.
 *
 * Return: 0, -SYSPROPS_E_TAKEN if another process has it, or another error.
 */
int sysprops_attach(enum sysprops_role role, struct sysprops_stream **stream);

/**
 * sysprops_stream_flags() - get the flags of the event last taken
 * @stream: the stream
 *
 * Return: SYSPROPS_EVENT_MORE if more events of the same transaction follow, or 0.
 */
uint32_t sysprops_stream_flags(const struct sysprops_stream *stream);

/**
 * sysprops_answer() - finish a piece of the daemon's work, now or later, from any thread
 * @stream: where it arrived, from sysprops_attach()
 * @serial: the event's
 * @name: the event's; the server may pass NULL
 * @error: 0 or an errno, of either sign
 * @text: NULL, or words for the caller; at most SYSPROPS_TEXT_MAX bytes
 *
 * Return: 0, also if the caller has stopped waiting; or an error.
 */
int sysprops_answer(struct sysprops_stream *stream, uint64_t serial, const char *name, int error,
		    const char *text);

/**
 * sysprops_resave() - have a name handed to the saver again
 * @stream: the saver's, from sysprops_attach()
 * @name: one for which the disk lacks what it should hold
 *
 * Return: 0 or an error.
 */
int sysprops_resave(struct sysprops_stream *stream, const char *name);

/**
 * sysprops_explain_peer() - sysprops_explain(), with the rights of another process
 * @peer_fd: a Unix socket, whose peer is judged as it was when it connected
 * @name: need not be set
 * @explanation: receives the answer
 * @size: sizeof(*@explanation)
 *
 * For the daemon; it needs the administrator's rights.
 *
 * Return: 0 or an error.
 */
int sysprops_explain_peer(int peer_fd, const char *name, struct sysprops_explanation *explanation,
			  size_t size);

/**
 * sysprops_open_device() - open the store, as for ANDROID_PROPERTY_WORKSPACE
 *
 * Return: a new read-only, close-on-exec descriptor, or an error.
 */
int sysprops_open_device(void);

#ifdef __cplusplus
}
#endif

#endif /* SYSPROPS_H */
