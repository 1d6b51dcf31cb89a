// SPDX-License-Identifier: MIT
#include "parse/props/props.h"

#include <common/types.h>

/* A longer value is left out of messages and notes, which have a limit of their own. */
#define QUOTED_VALUE_MAX 128

static bool is_read_only(const char *name)
{
	return sysprops_has_prefix(name, strlen(name), SYSPROPS_RO_PREFIX);
}

static char *describe(const struct prop *prop, bool show_value)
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

static bool is_storable(const struct props *props, const struct prop *prop)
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

static bool is_of_its_type(const struct props *props, const struct prop *prop)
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

static void compare_labels(const struct props *props, const struct prop *prop)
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

static void report_conflict(const struct props *props, struct prop *winner,
			    const struct prop *loser, struct place place, bool by_dialect)
{
	char *winner_words = describe(winner, props->show_values);
	char *loser_words = describe(loser, props->show_values);
	struct buffer aside = {};

	if (by_dialect && !props_release(props)->version)
		buffer_printf(&aside, "; in the %s dialect it would lose",
			      dialect_name(dialect_other(props->dialect)));
	diag_warning(props->diag, place, "%s has two values: %s wins over %s%s", winner->name,
		     winner_words, loser_words, buffer_string(&aside));
	free(winner->rival);
	winner->rival = describe(loser, true);
	buffer_free(&aside);
	free(loser_words);
	free(winner_words);
}

/* Returns true if @later is to replace @earlier. */
static bool settle(const struct props *props, struct prop *earlier, struct prop *later)
{
	bool read_only = is_read_only(later->name);
	bool by_dialect = read_only && earlier->hold == PROP_OPEN;
	bool replace =
		!read_only || (by_dialect && release_has(props_release(props), TRAIT_LAST_RO_WINS));

	if (earlier->hold == PROP_PLACEHOLDER)
		return true;
	if (!strcmp(earlier->value, later->value)) {
		earlier->order = later->order;
		return false;
	}
	report_conflict(props, replace ? later : earlier, replace ? earlier : later, later->place,
			by_dialect);
	return replace;
}

static struct prop *new_prop(const char *name, const char *value, struct place place)
{
	size_t size = strlen(value) + 1, whole = offsetof(struct prop, value) + size;
	struct prop *prop = xcalloc(1, whole < sizeof(*prop) ? sizeof(*prop) : whole);

	prop->name = name;
	prop->place = place;
	memcpy(prop->value, value, size);
	return prop;
}

static void free_prop(void *value)
{
	struct prop *prop = value;

	free(prop->rival);
	free(prop);
}

bool props_add(struct props *props, const char *name, const char *value, struct place place,
	       enum prop_hold hold)
{
	struct map_entry *entry;
	struct prop *prop;

	if (props->filter && !passes(props->filter, name))
		return false;

	prop = new_prop(name, value, place);
	prop->hold = hold;
	prop->order = props->added++;
	if (!is_storable(props, prop) || !is_of_its_type(props, prop) ||
	    (props->admits && !props->admits(props, prop))) {
		free_prop(prop);
		return false;
	}

	entry = map_entry(&props->by_name, name);
	prop->name = entry->key;
	prop->place.file = map_entry(&props->files, place.file)->key;
	if (!entry->value) {
		compare_labels(props, prop);
		entry->value = prop;
	} else if (settle(props, entry->value, prop)) {
		free_prop(entry->value);
		entry->value = prop;
	} else {
		free_prop(prop);
	}
	return true;
}

const char *props_value(const struct props *props, const char *name)
{
	const struct prop *prop = map_get(&props->by_name, name);

	return prop ? prop->value : NULL;
}

void props_fix(struct props *props)
{
	map_for_each(entry, &props->by_name)
		((struct prop *)entry->value)->hold = PROP_FIXED;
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

	map_for_each(entry, &props->by_name)
		*array_push(&list) = entry->value;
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

char *prop_note(const struct prop *prop)
{
	char *place = describe(prop, false);
	struct buffer note = {};

	buffer_add_string(&note, place);
	if (prop->rival)
		buffer_printf(&note, ", overriding %s", prop->rival);
	free(place);
	return buffer_take(&note);
}

void props_free(struct props *props)
{
	map_free(&props->by_name, free_prop);
	map_free(&props->files, NULL);
}
