// SPDX-License-Identifier: MIT
/*
 * The trie of Android 4.4 and later. Readers find nodes and records by offset alone, so each has a
 * tag of ours before it, by which the file can be walked from end to end.
 */
#include <common/syntax.h>
#include <errno.h>

#include "android/copy/area.h"

#define VERSION 0xfc6ed0ab
#define HEADER_SIZE 128
#define SEGMENTS_MAX (SYSPROPS_NAME_MAX / 2 + 1)

#define LONG_VALUE (1u << 16)
/* Where in a long record's short value the offset of the real one is. */
#define LONG_OFFSET_AT 56

struct node {
	uint32_t len;
	uint32_t record;
	uint32_t left;
	uint32_t right;
	uint32_t children;
	char segment[];
};

struct record {
	struct area_value value;
	char name[];
};

struct tag {
	uint16_t size; /* of what follows */
	uint16_t is_record;
	/* Of a node: its newest record, which readers may hold though the name was removed. */
	uint32_t newest;
};

/* After the root and the backup. */
#define FIRST_TAG (sizeof(struct node) + PROP_VALUE_MAX)

/* The words that lead to the node of each segment. The last holds 0 if the name has no node. */
struct path {
	uint32_t *links[SEGMENTS_MAX];
	size_t depth;
	const char *segment; /* the one for the last link */
};

static void *at(const struct area *area, uint32_t offset)
{
	return (char *)area->header + HEADER_SIZE + offset;
}

static struct node *node_at(const struct area *area, uint32_t offset)
{
	return at(area, offset);
}

static struct tag *tag_of(void *object)
{
	return (struct tag *)object - 1;
}

/* Returns the record after @record, or with NULL the first. */
static struct record *next_record(const struct area *area, struct record *record)
{
	char *next = record ? (char *)record + tag_of(record)->size : at(area, FIRST_TAG);

	while (next < (char *)at(area, area->header->count)) {
		struct tag *tag = (struct tag *)next;

		if (tag->is_record)
			return (struct record *)(tag + 1);
		next += sizeof(*tag) + tag->size;
	}
	return NULL;
}

static uint32_t *find_sibling(const struct area *area, uint32_t *link, const char *segment,
			      size_t len)
{
	while (*link) {
		struct node *node = node_at(area, *link);
		int order = len == node->len ? memcmp(segment, node->segment, len) :
					       (int)len - (int)node->len;

		if (!order)
			break;
		link = order < 0 ? &node->left : &node->right;
	}
	return link;
}

/* Returns the node of @name, or NULL. */
static struct node *find(const struct area *area, const char *name, struct path *path)
{
	struct node *node = node_at(area, 0);

	path->depth = 0;
	for (path->segment = name;;) {
		size_t len = strcspn(path->segment, ".");
		uint32_t *link = find_sibling(area, &node->children, path->segment, len);

		path->links[path->depth++] = link;
		if (!*link)
			return NULL;
		node = node_at(area, *link);
		if (!path->segment[len])
			return node;
		path->segment += len + 1;
	}
}

/* Returns the offset of @size zeroed bytes, or a negative errno. */
static int allocate(struct area *area, size_t size, bool is_record)
{
	uint32_t start = area->header->count, padded = (size + 3) & ~3u;
	uint32_t end = start + sizeof(struct tag) + padded;
	int error = area_reserve(area, HEADER_SIZE + start, HEADER_SIZE + end);

	if (error)
		return error;
	*(struct tag *)at(area, start) = (struct tag){ .size = padded, .is_record = is_record };
	area_store(&area->header->count, end);
	return (int)(start + sizeof(struct tag));
}

/* Readers take such a value without looking at its serial, and keep the pointer. */
static bool is_permanent(const char *name)
{
	return sysprops_has_prefix(name, strlen(name), SYSPROPS_RO_PREFIX);
}

static bool is_long(const char *name, const char *value)
{
	return is_permanent(name) && strlen(value) >= PROP_VALUE_MAX;
}

static bool record_holds(const struct record *record, const char *value)
{
	const char *name = record->name;

	if (is_permanent(name) && record->value.serial & LONG_VALUE)
		return !strcmp(name + strlen(name) + 1, value);
	return !is_long(name, value) && area_value_is(&record->value, value);
}

/* Returns its offset, or a negative errno. A long value follows the name. */
static int add_record(struct area *area, const char *name, const char *value)
{
	uint32_t value_at = sizeof(struct record) + strlen(name) + 1;
	size_t long_size = is_long(name, value) ? strlen(value) + 1 : 0;
	int offset = allocate(area, value_at + long_size, true);
	struct record *record;

	if (offset < 0)
		return offset;
	record = at(area, offset);
	memcpy(record->name, name, strlen(name) + 1);
	area_value_init(&record->value, value);
	if (long_size) {
		memcpy((char *)record + value_at, value, long_size);
		memcpy(record->value.text + LONG_OFFSET_AT, &value_at, sizeof(value_at));
		record->value.serial |= LONG_VALUE;
	}
	return offset;
}

/* Returns 0 or a negative errno. */
static int add_node(struct area *area, const struct path *path)
{
	size_t len = strcspn(path->segment, ".");
	int offset = allocate(area, sizeof(struct node) + len + 1, false);

	if (offset < 0)
		return offset;
	node_at(area, offset)->len = len;
	memcpy(node_at(area, offset)->segment, path->segment, len);
	area_store(path->links[path->depth - 1], offset);
	return 0;
}

static bool holds(struct area *area, const char *name, const char *value)
{
	struct path path;
	const struct node *node = find(area, name, &path);

	return node && node->record && record_holds(at(area, node->record), value);
}

/* Readers that hold the record see it emptied, and the others do not find it. */
static bool remove_name(struct area *area, const char *name)
{
	struct path path;
	struct node *node = find(area, name, &path);

	if (!node || !node->record)
		return false;
	if (!is_permanent(name))
		area_value_update(area, at(area, node->record), "");
	area_store(&node->record, 0);
	return true;
}

/* The record comes first: it is by its name that a sweep finds the nodes. */
static int add(struct area *area, const char *name, const char *value)
{
	int offset = add_record(area, name, value), error = offset < 0 ? offset : 0;
	struct node *node = NULL;
	struct path path;

	while (!error && !(node = find(area, name, &path)))
		error = add_node(area, &path);
	if (error) {
		remove_name(area, name);
		return error;
	}
	tag_of(node)->newest = offset;
	area_store(&node->record, offset);
	return 0;
}

static int put(struct area *area, const char *name, const char *value)
{
	struct path path;
	struct node *node = find(area, name, &path);
	uint32_t offset = node ? tag_of(node)->newest : 0;

	if (!offset || (is_permanent(name) && !record_holds(at(area, offset), value)))
		return add(area, name, value);
	if (!is_permanent(name))
		area_value_update(area, at(area, offset), value);
	area_store(&node->record, offset);
	return 0;
}

/* Its left branch goes below the least node of its right one, which keeps the order. */
static void unlink_node(const struct area *area, uint32_t *link)
{
	struct node *node = node_at(area, *link);
	uint32_t *least = &node->right;

	while (*least && *least != node->left)
		least = &node_at(area, *least)->left;
	area_store(least, node->left);
	area_store(link, node->right);
	memset(node->segment, 0, node->len);
}

static void wipe(struct area *area, struct record *record)
{
	struct path path;
	struct node *node = find(area, record->name, &path);

	remove_name(area, record->name);
	if (node)
		tag_of(node)->newest = 0;
	else
		path.depth--;
	while (path.depth--) {
		node = node_at(area, *path.links[path.depth]);
		if (node->children || tag_of(node)->newest)
			break;
		unlink_node(area, path.links[path.depth]);
	}
	area_value_update(area, &record->value, "");
	area_store(&record->value.serial, record->value.serial & ~LONG_VALUE);
	memset(record->name, 0, tag_of(record)->size - sizeof(*record));
}

static bool sweep(struct area *area, area_judge_fn *judge)
{
	struct record *record = NULL;
	bool changed = false;

	while ((record = next_record(area, record))) {
		enum area_verdict verdict = *record->name ? judge(area, record->name) : AREA_KEEP;

		if (verdict == AREA_WIPE)
			wipe(area, record);
		changed |= verdict == AREA_WIPE ||
			   (verdict == AREA_REMOVE && remove_name(area, record->name));
	}
	return changed;
}

static int adopt(struct area *area)
{
	struct record *record = NULL;

	if (area->header->count > area->size - HEADER_SIZE)
		return -EFBIG;
	area->backup = at(area, sizeof(struct node));
	while ((record = next_record(area, record)))
		area_value_mend(area, &record->value);
	return 0;
}

const struct area_format trie_format = {
	.version = VERSION,
	.first_count = FIRST_TAG,
	.size = 32u << 20,
	.name_max = SYSPROPS_NAME_MAX,
	.adopt = adopt,
	.holds = holds,
	.put = put,
	.remove = remove_name,
	.sweep = sweep,
};
