// SPDX-License-Identifier: MIT
#include "parse/props/props.h"

#include <common/types.h>

/* A longer value is left out of messages and notes, which have a limit of their own. */
#define QUOTED_VALUE_MAX 128

/* A property as a file gives it. */
struct line {
	const char *name;
	const char *value;
	struct place place;
};

struct file_number {
	uint32_t number;

	POOL_KEY(path);
};

static struct line line_of(const struct props *props, const struct prop *prop)
{
	return (struct line){ prop->name, prop_value(prop), prop_place(props, prop) };
}

static bool is_read_only(const char *name)
{
	return sysprops_has_prefix(name, strlen(name), SYSPROPS_RO_PREFIX);
}

static char *describe(const struct line *prop, bool show_value)
{
	struct buffer words = {};

	if (show_value && strlen(prop->value) <= QUOTED_VALUE_MAX)
		buffer_printf(&words, "'%s' from ", prop->value);
	buffer_add_string(&words, prop->place.file);
	if (prop->place.line)
		buffer_printf(&words, ":%u", prop->place.line);
	return buffer_take(&words);
}

static bool passes(const char *filter, const char *name)
{
	if (file_has_suffix(filter, "*"))
		return !strncmp(name, filter, strlen(filter) - 1);
	return !strcmp(name, filter);
}

static bool is_storable(const struct props *props, const struct line *prop)
{
	if (!text_check_name(prop->name, prop->place, props->diag) ||
	    !text_check_value(prop->value, prop->place, props->diag))
		return false;
	if (!sysprops_is_message(prop->name, strlen(prop->name)) &&
	    strcmp(prop->name, PROPS_RESTORECON) != 0)
		return true;
	diag_warning(props->diag, prop->place, "%s is a command, and is ignored in a file",
		     prop->name);
	return false;
}

static bool is_of_its_type(const struct props *props, const struct line *prop)
{
	const struct context_rule *rule =
		props->contexts ? contexts_match(props->contexts, prop->name, props->dialect) :
				  NULL;

	if (!rule || sysprops_is_of_type(prop->value, strlen(prop->value),
					 sysprops_parse_type(rule->type), rule->type))
		return true;
	diag_error(props->diag, prop->place, "the value of %s is not of type %s (%s:%u)",
		   prop->name, rule->type, rule->place.file, rule->place.line);
	return false;
}

static void compare_labels(const struct props *props, const struct line *prop)
{
	enum dialect other = dialect_other(props->dialect);
	const struct context_rule *here, *there;

	if (!props->contexts || !is_read_only(prop->name) || !prop->place.line ||
	    props_release(props)->version)
		return;
	here = contexts_match(props->contexts, prop->name, props->dialect);
	there = contexts_match(props->contexts, prop->name, other);
	if (here && there && strcmp(here->label, there->label) != 0)
		diag_warning(props->diag, prop->place,
			     "%s is labelled %s; the %s dialect would label it %s", prop->name,
			     here->label, dialect_name(other), there->label);
}

static void report_conflict(const struct props *props, const struct line *winner,
			    const struct line *loser, struct place place, bool by_dialect)
{
	char *winner_words = describe(winner, props->show_values);
	char *loser_words = describe(loser, props->show_values);
	struct buffer aside = {};

	if (by_dialect && !props_release(props)->version)
		buffer_printf(&aside, "; in the %s dialect it would lose",
			      dialect_name(dialect_other(props->dialect)));
	diag_warning(props->diag, place, "%s has two values: %s wins over %s%s", winner->name,
		     winner_words, loser_words, buffer_string(&aside));
	buffer_free(&aside);
	free(loser_words);
	free(winner_words);
}

static uint32_t number_file(struct props *props, const char *path)
{
	struct file_number *file = pool_get(&props->file_numbers, path, struct file_number, path);

	if (!file) {
		file = pool_put(&props->file_numbers, path, struct file_number, path, 0);
		file->number = props->files.count;
		*array_push(&props->files) = file->path;
	}
	return file->number;
}

/* A value that fits takes the place of the old one, since a pool gives nothing back. */
static struct prop *store(struct props *props, struct pool *pool, const struct line *line)
{
	struct prop *prop = pool_get(pool, line->name, struct prop, name);
	size_t size = strlen(line->value) + 1;

	if (!prop || strlen(prop_value(prop)) + 1 < size)
		prop = pool_put(pool, line->name, struct prop, name, size);
	memmove((char *)prop_value(prop), line->value, size);
	prop->file = number_file(props, line->place.file);
	prop->line = line->place.line;
	return prop;
}

/* Returns true if @later, which has another value, is to replace @prop. */
static bool settle(struct props *props, struct prop *prop, const struct line *later)
{
	const struct line earlier = line_of(props, prop);
	bool read_only = is_read_only(later->name);
	bool by_dialect = read_only && prop->hold == PROP_OPEN;
	bool replace =
		!read_only || (by_dialect && release_has(props_release(props), TRAIT_LAST_RO_WINS));
	const struct line *loser = replace ? &earlier : later;

	report_conflict(props, replace ? later : &earlier, loser, later->place, by_dialect);
	store(props, &props->rivals, loser);
	prop->has_rival = true;
	return replace;
}

bool props_add(struct props *props, const char *name, const char *value, struct place place,
	       enum prop_hold hold)
{
	const struct line line = { name, value, place };
	struct prop *prop = props_find(props, name);
	bool contested = prop && prop->hold != PROP_PLACEHOLDER;

	if ((props->filter && !passes(props->filter, name)) || !is_storable(props, &line) ||
	    !is_of_its_type(props, &line) || (props->admits && !props->admits(props, name, place)))
		return false;

	if (!prop)
		compare_labels(props, &line);
	if (contested && !strcmp(prop_value(prop), value)) {
		prop->order = props->added++;
	} else if (!contested || settle(props, prop, &line)) {
		prop = store(props, &props->by_name, &line);
		prop->order = props->added++;
		prop->hold = hold;
		prop->has_rival = contested;
	}
	return true;
}

struct prop *props_find(const struct props *props, const char *name)
{
	return pool_get(&props->by_name, name, struct prop, name);
}

const char *props_value(const struct props *props, const char *name)
{
	const struct prop *prop = props_find(props, name);

	return prop ? prop_value(prop) : NULL;
}

void props_fix(struct props *props)
{
	pool_for_each(key, &props->by_name)
		container_of(key, struct prop, name)->hold = PROP_FIXED;
}

static int compare_names(const void *left, const void *right)
{
	return strcmp((*(struct prop *const *)left)->name, (*(struct prop *const *)right)->name);
}

static int compare_orders(const void *left, const void *right)
{
	size_t a = (*(struct prop *const *)left)->order, b = (*(struct prop *const *)right)->order;

	return (a > b) - (a < b);
}

static struct prop_list list_sorted(const struct props *props,
				    int (*compare)(const void *left, const void *right))
{
	struct prop_list list = {};

	pool_for_each(key, &props->by_name)
		*array_push(&list) = container_of(key, struct prop, name);
	if (list.count)
		qsort((void *)list.items, list.count, sizeof(struct prop *), compare);
	return list;
}

struct prop_list props_by_name(const struct props *props)
{
	return list_sorted(props, compare_names);
}

struct prop_list props_by_order(const struct props *props)
{
	return list_sorted(props, compare_orders);
}

char *prop_note(const struct props *props, const struct prop *prop)
{
	struct line line = line_of(props, prop);
	char *place = describe(&line, false), *rival, *note;

	if (!prop->has_rival)
		return place;
	line = line_of(props,
		       container_of(pool_find(&props->rivals, prop->name), struct prop, name));
	rival = describe(&line, true);
	note = xasprintf("%s, overriding %s", place, rival);
	free(rival);
	free(place);
	return note;
}

void props_free(struct props *props)
{
	pool_free(&props->by_name);
	pool_free(&props->rivals);
	pool_free(&props->file_numbers);
	free((void *)props->files.items);
	props->files = (typeof(props->files)){};
}
