// SPDX-License-Identifier: MIT
/* Bionic's trie of rules. A node stands for a prefix that ends in a dot. */
#include "android/copy/routes.h"

#define NONE UINT32_MAX

struct header {
	uint32_t version;
	uint32_t least_version;
	uint32_t size;
	uint32_t labels;
	uint32_t types;
	uint32_t root;
};

struct offsets {
	ARRAY_OF(uint32_t);
};

struct node {
	const char *segment;
	const struct context_rule *rule; /* or NULL */
	/* From the rest of a pattern to its rule: prefixes, then exact names. */
	struct map rests[2];
	struct map children;
	uint32_t offset;
};

struct writer {
	struct buffer *file;
	struct strings labels;
	struct strings types;
	/* Each comes after its parent. */
	struct {
		ARRAY_OF(struct node *);
	} nodes;
};

static uint32_t add_bytes(struct buffer *file, const void *bytes, size_t len)
{
	uint32_t offset = file->len;

	if (len)
		buffer_add(file, bytes, len);
	while (file->len % sizeof(uint32_t))
		buffer_add_char(file, '\0');
	return offset;
}

static uint32_t add_string(struct buffer *file, const char *string)
{
	return add_bytes(file, string, strlen(string) + 1);
}

/* Frees the array, and fills in its count and offset. */
static void add_offsets(struct buffer *file, struct offsets *array, uint32_t words[static 2])
{
	words[0] = array->count;
	words[1] = add_bytes(file, array->items, array->count * sizeof(*array->items));
	free(array->items);
}

static struct strings sorted_keys(const struct map *map)
{
	struct strings keys = {};

	map_for_each(entry, map)
		strings_add(&keys, entry->key);
	strings_sort(&keys);
	return keys;
}

/* Frees @set, whose keys go to @sorted. */
static uint32_t add_string_table(struct buffer *file, struct map *set, struct strings *sorted)
{
	struct offsets table = {};
	uint32_t words[2];

	*sorted = sorted_keys(set);
	map_free(set, NULL);
	*array_push(&table) = sorted->count;
	array_for_each(string, sorted)
		*array_push(&table) = add_string(file, *string);
	add_offsets(file, &table, words);
	return words[1];
}

static int compare_to_string(const void *key, const void *item)
{
	return strcmp(key, *(char *const *)item);
}

static uint32_t index_of(const struct strings *sorted, const char *string)
{
	char **found = (char **)bsearch(string, (void *)sorted->items, sorted->count,
					sizeof(char *), compare_to_string);

	return found - sorted->items;
}

static uint32_t add_entry(struct writer *writer, const char *name, const struct context_rule *rule)
{
	uint32_t entry[] = { add_string(writer->file, name), strlen(name),
			     rule ? index_of(&writer->labels, rule->label) : NONE,
			     rule ? index_of(&writer->types, rule->type) : NONE };

	return add_bytes(writer->file, entry, sizeof(entry));
}

/* Backwards, so that a prefix comes before the shorter ones that it starts with. */
static void add_rests(struct writer *writer, const struct map *rests, uint32_t words[static 2])
{
	struct strings names = sorted_keys(rests);
	struct offsets entries = {};

	for (size_t i = names.count; i--;)
		*array_push(&entries) =
			add_entry(writer, names.items[i], map_get(rests, names.items[i]));
	add_offsets(writer->file, &entries, words);
	strings_free(&names);
}

/* Its children are in the file already, and are freed here. */
static void add_node(struct writer *writer, struct node *node)
{
	uint32_t words[7] = { add_entry(writer, node->segment, node->rule) };
	struct strings names = sorted_keys(&node->children);
	struct offsets children = {};

	array_for_each(name, &names)
		*array_push(&children) = ((struct node *)map_get(&node->children, *name))->offset;
	add_offsets(writer->file, &children, &words[1]);
	add_rests(writer, &node->rests[false], &words[3]);
	add_rests(writer, &node->rests[true], &words[5]);
	node->offset = add_bytes(writer->file, words, sizeof(words));

	strings_free(&names);
	map_free(&node->rests[false], NULL);
	map_free(&node->rests[true], NULL);
	map_free(&node->children, free);
}

static void place_rule(struct writer *writer, struct node *node, const struct context_rule *rule)
{
	const char *rest = rule->pattern;

	for (const char *dot; (dot = strchr(rest, '.')); rest = dot + 1) {
		char *segment = xstrndup(rest, dot - rest);
		struct map_entry *child = map_entry(&node->children, segment);

		if (!child->value) {
			node = xcalloc(1, sizeof(*node));
			node->segment = child->key;
			*array_push(&writer->nodes) = child->value = node;
		}
		node = child->value;
		free(segment);
	}
	if (*rest || rule->exact)
		map_put(&node->rests[rule->exact], rest, (void *)rule);
	else
		node->rule = rule;
}

void routes_to_property_info(const struct contexts *routes, struct buffer *file)
{
	struct header header = { .version = 1, .least_version = 1 };
	struct node root = { .segment = "root" };
	struct writer writer = { .file = file };
	struct map labels = {}, types = {};

	array_for_each(rule, routes) {
		map_entry(&labels, rule->label);
		map_entry(&types, rule->type);
		place_rule(&writer, &root, rule);
	}
	add_bytes(file, &header, sizeof(header));
	header.labels = add_string_table(file, &labels, &writer.labels);
	header.types = add_string_table(file, &types, &writer.types);
	for (size_t i = writer.nodes.count; i--;)
		add_node(&writer, writer.nodes.items[i]);
	add_node(&writer, &root);
	header.root = root.offset;
	header.size = file->len;
	memcpy(file->data, &header, sizeof(header));

	strings_free(&writer.labels);
	strings_free(&writer.types);
	free((void *)writer.nodes.items);
}
