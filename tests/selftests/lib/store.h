/* SPDX-License-Identifier: MIT */
/* The module, and short ways to change and inspect its store. */
#ifndef SELFTESTS_STORE_H
#define SELFTESTS_STORE_H

#include <sysprops.h>

#define MODULE_PATH "/lib/modules/sysprops.ko"

/* Return 0 or a negative errno. */
int load_module(const char *parameters);
int try_to_unload_module(void);

/*
 * These stop propd and remove the module. The library never lets go of a store,
 * so they come before any call of it. Only the last two load the standard rules.
 */
void no_store(void);
void store_without_rules(const char *parameters);
void fresh_store_with(const char *parameters);
void fresh_store(void);

/* The parameter for the least memory that a store can have. */
const char *smallest_store(void);

/* A fresh module and propd, as the guest has them after a boot. */
void store_with_propd(void);
int propd_pid(void);

struct sysprops_status_args status(void);
struct sysprops_explanation explain(const char *name);

/* Covers every name, value and serial that the caller may read, and what the module counts. */
uint64_t store_digest(void);

/* Returns the value, or the error's name in brackets, such as "<ENOENT>". */
const char *value_of(const char *name);
const char *value_through(struct sysprops_handle *handle);
int get_result(const char *name);
uint64_t serial_of(const char *name);

/* Counts the properties that foreach visits under @prefix. */
int count_listed(const char *prefix);

/* CHANGE(name, value, more members of struct sysprops_change) */
#define CHANGE(...) sysprops_apply(&(struct sysprops_change){ .name = __VA_ARGS__ }, NULL)

/* TRANSACT(NULL or where the refused index goes, initialisers of struct sysprops_change) */
#define TRANSACT(failed, ...)                                                 \
	sysprops_transact((struct sysprops_change[]){ __VA_ARGS__ },          \
			  sizeof((struct sysprops_change[]){ __VA_ARGS__ }) / \
				  sizeof(struct sysprops_change),             \
			  failed, NULL)
/* clang-format off */
#define EXPECTING(name, value) { name, .expected = value, .flags = SYSPROPS_CHANGE_COMPARE }
#define EXPECTING_UNSET(name) { name, .flags = SYSPROPS_CHANGE_COMPARE | SYSPROPS_CHANGE_IF_UNSET }
/* clang-format on */

int delete_property(const char *name, const char *unused);

/* Both go through PREFIX0, PREFIX1 and so on, and return how many they did before a refusal. */
int set_numbered(const char *prefix, int count, const char *value);
int delete_numbered(const char *prefix, int count);

struct sysprops_stream *watch(const char *prefix, size_t queue_size);
struct sysprops_stream *attach(enum sysprops_role role);

#endif /* SELFTESTS_STORE_H */
