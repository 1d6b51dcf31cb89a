/* SPDX-License-Identifier: MIT */
/* One of bionic's mapped files, and what its two formats share. There is one writer. */
#ifndef SYSPROPS_ANDROID_COPY_AREA_H
#define SYSPROPS_ANDROID_COPY_AREA_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/system_properties.h>

#include "util/map.h"

/* Both formats start so. What follows @version is reserved by bionic, and used by us. */
struct area_header {
	uint32_t count; /* bytes in use in a trie, and entries in a table */
	uint32_t serial;
	uint32_t magic;
	uint32_t version;
	uint32_t mark; /* says that we made the file, and whether with a label */
	uint32_t records; /* in a table, those ever made */
	uint64_t store_id;
};

struct area_value {
	uint32_t serial;
	char text[PROP_VALUE_MAX];
};

struct area {
	const struct area_format *format;
	char *path;
	struct area_header *header; /* the mapping */
	size_t size;
	/* Holds a value while its record is dirty. */
	char *backup;
	/* The format's. */
	struct map names;
};

enum area_verdict {
	AREA_KEEP,
	AREA_REMOVE,
	/* Leave no trace of the name or of its values. */
	AREA_WIPE,
};

typedef enum area_verdict area_judge_fn(const struct area *area, const char *name);

struct area_format {
	uint32_t version;
	uint32_t first_count;
	size_t size; /* of a file that stands alone */
	size_t name_max;
	/* Takes up a file, and mends what a writer that was killed has left half done. */
	int (*adopt)(struct area *area);
	bool (*holds)(struct area *area, const char *name, const char *value);
	/* Returns 0, or a negative errno with the name removed. */
	int (*put)(struct area *area, const char *name, const char *value);
	/* These two return whether anything changed. */
	bool (*remove)(struct area *area, const char *name);
	/* Asks about every name that the file has ever held. */
	bool (*sweep)(struct area *area, area_judge_fn *judge);
};

extern const struct area_format trie_format, table_format;

struct area_plan {
	const struct area_format *format;
	size_t size; /* of a new file; one that is taken up keeps its own unless @size_fixed */
	bool size_fixed;
	const char *label; /* NULL for none */
	bool label_optional;
	uint64_t store_id;
};

/*
 * Takes up the file if it fits @plan, so that its readers carry on, and otherwise replaces it.
 * Returns 0 or a negative errno: -EEXIST if something that we did not make is there.
 */
int area_open(struct area **result, const char *path, const struct area_plan *plan);
/* Takes a struct area, or NULL. */
void area_close(void *area);
/* Empties and removes the file, if we made it. Returns 0, or as area_open(). */
int area_discard(const char *path);

/* Raises the file's serial, and wakes those who wait for any change. */
void area_announce(struct area *area);

/* For the formats. */

#define area_store(word, value) __atomic_store_n(word, value, __ATOMIC_RELEASE)

/* A write to a hole would raise SIGBUS on a full file system. Returns 0 or a negative errno. */
int area_reserve(struct area *area, size_t from, size_t to);
/* Returns @value, or if it does not fit in a record, Android's sentence. */
const char *area_short_value(const char *value);
bool area_value_is(const struct area_value *value, const char *text);
/* For a record that no reader can reach yet. */
void area_value_init(struct area_value *value, const char *text);
void area_value_update(struct area *area, struct area_value *value, const char *text);
void area_value_mend(struct area *area, struct area_value *value);

#endif /* SYSPROPS_ANDROID_COPY_AREA_H */
