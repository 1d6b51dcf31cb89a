/* SPDX-License-Identifier: MIT */
/* Properties gathered from files, each with the one value that the dialect picks. */
#ifndef SYSPROPS_PARSE_PROPS_H
#define SYSPROPS_PARSE_PROPS_H

#include "parse/expand.h"
#include "parse/release.h"
#include "parse/rules/contexts.h"
#include "util/pool.h"

#define PROPS_RESTORECON "selinux.restorecon_recursive"

enum prop_hold {
	/* A stand-in such as "unknown", which any file may replace. */
	PROP_PLACEHOLDER,
	/* The dialect decides whether a later ro. value replaces it. */
	PROP_OPEN,
	/* From the boot loader, or as good as set already. */
	PROP_FIXED,
};

/* prop_value() and prop_place() give the rest. */
struct prop {
	uint32_t order;
	uint32_t line;
	uint32_t file : 29;
	uint32_t hold : 2; /* an enum prop_hold */
	uint32_t has_rival : 1;

	POOL_KEY(name);
};

/* Zero it, then fill in the first group as needed; @diag must be given. */
struct props {
	struct diag *diag;
	enum dialect dialect;
	/* If given, it decides in the dialect's place. */
	const struct release *release;
	/* To check each value against its type. */
	const struct contexts *contexts;
	/* Put before absolute paths in imports and in props_import(). */
	const char *root;
	unsigned int file_flags;
	/* Diagnostics may quote values. */
	bool show_values;
	/* A line with no '=' is an error. Android passes over it. */
	bool strict;
	/* For ${name} in an import, after the boot loader's values. */
	expand_lookup_fn *lookup;
	void *cookie;
	/* If given, is asked about each line. It reports why it returns false. */
	bool (*admits)(const struct props *props, const char *name, struct place place);

	struct pool by_name;
	/* The last value that lost to each. */
	struct pool rivals;
	/* The paths by number, and the numbers by path. */
	struct {
		ARRAY_OF(const char *);
	} files;
	struct pool file_numbers;
	unsigned int added;
	/* While an import with a filter is read: the name, or PREFIX*, that props_add() admits. */
	const char *filter;
};

struct prop_list {
	ARRAY_OF(struct prop *);
};

static inline const struct release *props_release(const struct props *props)
{
	return props->release ?: release_of_dialect(props->dialect);
}

static inline const char *prop_value(const struct prop *prop)
{
	return prop->name + strlen(prop->name) + 1;
}

static inline struct place prop_place(const struct props *props, const struct prop *prop)
{
	return place_at(props->files.items[prop->file], prop->line);
}

/* Checks the property and merges it in, copying all three. Returns false if it is left out. */
bool props_add(struct props *props, const char *name, const char *value, struct place place,
	       enum prop_hold hold);
/* Both return NULL if it is unset. The result lasts until that name is added again. */
struct prop *props_find(const struct props *props, const char *name);
const char *props_value(const struct props *props, const char *name);
/* No ro. value gathered so far can be replaced after this. */
void props_fix(struct props *props);
/* The caller frees the items of each list. Set in the second order, net.change ends up right. */
struct prop_list props_by_name(const struct props *props);
struct prop_list props_by_order(const struct props *props);
/* Returns where the value came from and what it overrode, for the caller to free. */
char *prop_note(const struct props *props, const struct prop *prop);
void props_free(struct props *props);

/* Takes a prop file with its imports, a dump, or getprop's output, told apart by content. */
void props_parse(struct props *props, struct text *text);
/* Parses the file at @path. Returns 0 or a negative errno: -ENOENT quietly. */
int props_read(struct props *props, const char *path);
/* Likewise for a path under the root. */
int props_import(struct props *props, const char *path);

#endif /* SYSPROPS_PARSE_PROPS_H */
