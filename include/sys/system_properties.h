/* SPDX-License-Identifier: MIT */
/*
 * Android's system property calls, for code that was written against bionic.
 * Link with -lsysprops. New code is better served by <sysprops.h>.
 */
#ifndef SYSPROPS_SYS_SYSTEM_PROPERTIES_H
#define SYSPROPS_SYS_SYSTEM_PROPERTIES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Buffer sizes, NUL included, for __system_property_get() and __system_property_read(). */
#define PROP_VALUE_MAX 92
#define PROP_NAME_MAX 32

/* Where bionic looks for the socket, below /dev/socket, and for the store. */
#define PROP_SERVICE_NAME "property_service"
#define PROP_DIRNAME "/dev/__properties__"
#define PROP_FILENAME PROP_DIRNAME

/* The socket's commands and replies. */
#define PROP_MSG_SETPROP 1
#define PROP_MSG_SETPROP2 0x00020001
#define PROP_SUCCESS 0
#define PROP_ERROR_READ_CMD 0x0004
#define PROP_ERROR_READ_DATA 0x0008
#define PROP_ERROR_READ_ONLY_PROPERTY 0x000B
#define PROP_ERROR_INVALID_NAME 0x0010
#define PROP_ERROR_INVALID_VALUE 0x0014
#define PROP_ERROR_PERMISSION_DENIED 0x0018
#define PROP_ERROR_INVALID_CMD 0x001B
#define PROP_ERROR_HANDLE_CONTROL_MESSAGE 0x0020
#define PROP_ERROR_SET_FAILED 0x0024

/* Stands for one name, for the life of the process. */
typedef struct prop_info prop_info;

struct timespec;

/**
 * __system_property_set() - set a property
 * @name: the property
 * @value: NULL means empty; shorter than PROP_VALUE_MAX, unless @name is ro.*
 *
 * Return: 0, or -1, also for a persist.* value that is live but not on disk. As
 * on Android, errno is set only if the store is out of reach.
 */
int __system_property_set(const char *name, const char *value);

/**
 * __system_property_find() - look a property up
 * @name: the property
 *
 * Return: the same pointer each time, or NULL if it is unset or may not be read.
 */
const prop_info *__system_property_find(const char *name);

/**
 * __system_property_read_callback() - read a value of any length
 * @info: the property; one that was deleted reads as empty, with serial 0
 * @callback: called once, with a value and the serial that goes with it
 * @cookie: for @callback
 *
 * The name, and the value of ro.*, stay valid and unchanged until the process
 * ends. Any other value lasts until @callback returns.
 */
void __system_property_read_callback(const prop_info *info,
				     void (*callback)(void *cookie, const char *name,
						      const char *value, uint32_t serial),
				     void *cookie);

/**
 * __system_property_foreach() - visit each property that may be read, in no set order
 * @callback: called for each
 * @cookie: for @callback
 *
 * Return: 0, or -1 if there is no store.
 */
int __system_property_foreach(void (*callback)(const prop_info *info, void *cookie), void *cookie);

/**
 * __system_property_wait() - sleep until a serial differs from the one last seen
 * @info: the property, or NULL for the whole store
 * @old_serial: the serial last seen
 * @new_serial: receives the new one
 * @timeout: relative, or NULL for none; signals neither end nor extend the wait
 *
 * Return: true once it differs; false on a time-out or an error.
 */
bool __system_property_wait(const prop_info *info, uint32_t old_serial, uint32_t *new_serial,
			    const struct timespec *timeout);

/**
 * __system_property_serial() - read the serial of a property
 * @info: the property
 *
 * Return: a number that changes with each set; 0 if the property was deleted.
 */
uint32_t __system_property_serial(const prop_info *info);

/**
 * __system_property_area_serial() - read the serial of the whole store
 *
 * Return: a number that changes with each set and delete; all ones if there is no store.
 */
uint32_t __system_property_area_serial(void);

/**
 * __system_property_get() - read a short value
 * @name: the property
 * @value: PROP_VALUE_MAX bytes; for a value that does not fit, it receives a
 *	sentence that says to use __system_property_read_callback()
 *
 * Return: the length; 0 if the property is empty, unset or may not be read.
 */
int __system_property_get(const char *name, char *value);

/**
 * __system_property_read() - read a short value and the start of its name
 * @info: the property
 * @name: NULL, or PROP_NAME_MAX bytes
 * @value: as for __system_property_get()
 *
 * Return: as __system_property_get().
 */
int __system_property_read(const prop_info *info, char *name, char *value);

/**
 * __system_property_find_nth() - find a property by its place
 * @n: counts from 0, in the order of __system_property_foreach()
 *
 * Return: the property, or NULL past the last.
 */
const prop_info *__system_property_find_nth(unsigned int n);

/**
 * __system_property_wait_any() - sleep until any property changes
 * @old_serial: the store's serial as last seen
 *
 * Return: its new serial, or all ones if there is no store.
 */
uint32_t __system_property_wait_any(uint32_t old_serial);

/**
 * __system_properties_init() - have the right to read judged afresh
 *
 * No call is needed at the start of a program, only after setcon().
 *
 * Return: 0, or -1 if there is no store.
 */
int __system_properties_init(void);

/**
 * __system_properties_zygote_reload() - the same as __system_properties_init()
 *
 * Return: 0, or -1 if there is no store.
 */
int __system_properties_zygote_reload(void);

/**
 * __system_property_add() - set a property that is unset, as any other set is judged
 * @name: the property
 * @name_len: length of @name
 * @value: as for __system_property_set()
 * @value_len: length of @value
 *
 * Return: as __system_property_set().
 */
int __system_property_add(const char *name, unsigned int name_len, const char *value,
			  unsigned int value_len);

/**
 * __system_property_update() - set a property, as any other set is judged
 * @info: the property
 * @value: the value
 * @value_len: length of @value, less than PROP_VALUE_MAX
 *
 * Return: as __system_property_set().
 */
int __system_property_update(prop_info *info, const char *value, unsigned int value_len);

/**
 * __system_property_area_init() - fail, because only the module makes a store
 *
 * Return: -1.
 */
int __system_property_area_init(void);

/**
 * __system_property_set_filename() - fail, as on Android; see sysprops_use_device()
 * @path: ignored
 *
 * Return: -1.
 */
int __system_property_set_filename(const char *path);

#ifdef __cplusplus
}
#endif

#endif /* SYSPROPS_SYS_SYSTEM_PROPERTIES_H */
