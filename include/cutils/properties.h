/* SPDX-License-Identifier: MIT */
/* The property calls of Android's libcutils. Link with -lsysprops. */
#ifndef SYSPROPS_CUTILS_PROPERTIES_H
#define SYSPROPS_CUTILS_PROPERTIES_H

#include <stdint.h>
#include <sys/system_properties.h>

#ifdef __cplusplus
extern "C" {
#endif

#define PROPERTY_KEY_MAX PROP_NAME_MAX
#define PROPERTY_VALUE_MAX PROP_VALUE_MAX

/**
 * property_get() - read a short value, as __system_property_get() does
 * @key: the property
 * @value: PROPERTY_VALUE_MAX bytes
 * @default_value: NULL, or stands for an unset or empty value; cut to fit
 *
 * Return: the length of what is at @value.
 */
int property_get(const char *key, char *value, const char *default_value);

/**
 * property_get_bool() - read 1, y, yes, on or true, or 0, n, no, off or false
 * @key: the property, or NULL
 * @default_value: for anything else
 *
 * Return: 1, 0 or @default_value.
 */
int8_t property_get_bool(const char *key, int8_t default_value);

/**
 * property_get_int64() - read the number that a value starts with
 * @key: the property, or NULL
 * @default_value: for no digits, or a number out of range
 *
 * The number is hexadecimal after 0x and octal after 0. errno is left alone.
 *
 * Return: the number or @default_value.
 */
int64_t property_get_int64(const char *key, int64_t default_value);

/**
 * property_get_int32() - as property_get_int64(), for the smaller range
 * @key: the property, or NULL
 * @default_value: for no digits, or a number out of range
 *
 * Return: the number or @default_value.
 */
int32_t property_get_int32(const char *key, int32_t default_value);

/**
 * property_set() - the same as __system_property_set()
 * @key: the property
 * @value: the value
 *
 * Return: 0 or a negative number.
 */
int property_set(const char *key, const char *value);

/**
 * property_list() - visit each property that may be read, long values too
 * @callback: called for each
 * @cookie: for @callback
 *
 * Return: 0, or -1 if there is no store.
 */
int property_list(void (*callback)(const char *key, const char *value, void *cookie), void *cookie);

#ifdef __cplusplus
}
#endif

#endif /* SYSPROPS_CUTILS_PROPERTIES_H */
