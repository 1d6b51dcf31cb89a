// SPDX-License-Identifier: MIT
#include "../common/refusal.h"
#include "input.h"
#include "load_atomic.h"
#include "propctl.h"

enum {
	OPTION_DIALECT = TOOL_OPTION_OWN,
	OPTION_ATOMIC,
	OPTION_NO_SYNC,
	OPTION_ROOT,
};

static const struct option options[] = {
	{ "atomic", no_argument, NULL, OPTION_ATOMIC },
	{ "dialect", required_argument, NULL, OPTION_DIALECT },
	{ "no-sync", no_argument, NULL, OPTION_NO_SYNC },
	{ "root", required_argument, NULL, OPTION_ROOT },
	TOOL_OPTIONS,
};

static const struct tool load_tool = {
	.name = "propctl load",
	.usage = "Usage: propctl load [OPTION...] FILE...\n",
	.help = "Set the properties in each FILE, as setprop would. A FILE is a prop file, what\n"
		"'propctl dump' or getprop printed, or Android's persistent_properties; - is\n"
		"standard input. What is refused is reported, and the rest is set.\n"
		"\n"
		"  --atomic           make all of up to 256 changes or none, on disk too; a FILE may\n"
		"                     then have the lines 'delete NAME', 'expect NAME=VALUE' and\n"
		"                     'expect-unset NAME'\n"
		"  --dialect DIALECT  classic or modern: whether the first or the last ro. value\n"
		"                     wins; by default as propd is configured\n"
		"  --no-sync          do not wait for saved properties to reach the disk\n"
		"  --root DIR         look for imported files under DIR\n",
	.options = options,
};

static const char *look_up(void *cookie, const char *name)
{
	static char value[SYSPROPS_VALUE_SIZE];

	(void)cookie;
	return sysprops_get(name, value, sizeof(value), NULL) < 0 ? NULL : value;
}

static void report_refusal(const struct props *props, const struct prop *prop, int error)
{
	struct sysprops_explanation about = { 0 };
	const char *live = look_up(NULL, prop->name);
	char words[REFUSAL_SIZE];

	if (error == -SYSPROPS_E_READ_ONLY && live && !strcmp(live, prop_value(prop)))
		return;
	sysprops_explain(prop->name, &about, sizeof(about));
	diag_error(props->diag, prop_place(props, prop), "cannot set %s: %s", prop->name,
		   refusal_describe(words, error, REFUSAL_SET, &about));
}

/* Each set of net.* may overwrite net.change, so a file's own value for it goes last. */
static struct prop_list list_in_setting_order(struct props *props)
{
	struct prop *net_change = props_find(props, SYSPROPS_NET_CHANGE);

	if (net_change)
		net_change->order = props->added++;
	return props_by_order(props);
}

/* Returns true if a property that is to be saved was set. */
static bool set_all(struct props *props, uint32_t rules_flags)
{
	struct prop_list list = list_in_setting_order(props);
	struct sysprops_change *changes = xcalloc(list.count, sizeof(*changes));
	int *results = xcalloc(list.count, sizeof(*results));
	bool to_save = false;
	int refused;

	for (size_t i = 0; i < list.count; i++) {
		changes[i].name = list.items[i]->name;
		changes[i].value = prop_value(list.items[i]);
		changes[i].flags = SYSPROPS_CHANGE_NO_SYNC;
	}
	refused = list.count ? sysprops_set_many(changes, list.count, results) : 0;
	if (refused < 0) {
		tool_fail(refused, "cannot load");
		props->diag->errors++;
	}
	for (size_t i = 0; refused >= 0 && i < list.count; i++) {
		const char *name = changes[i].name;

		if (results[i])
			report_refusal(props, list.items[i], results[i]);
		else if (sysprops_is_persistent(name, strlen(name), rules_flags))
			to_save = true;
	}
	free(results);
	free(changes);
	free((void *)list.items);
	return to_save;
}

int propctl_load(int argc, char **argv)
{
	struct diag diag = { .report = diag_to_stderr };
	struct props props = {
		.diag = &diag, .show_values = true, .strict = true, .lookup = look_up
	};
	bool atomic = false, dialect_given = false, sync = true;
	struct steps steps = {};
	struct sysprops_status_args status;
	int option, error, result = EXIT_SUCCESS;

	while ((option = tool_next_option(&load_tool, argc, argv)) != -1) {
		if (option == OPTION_DIALECT) {
			props.dialect = input_parse_dialect(optarg);
			dialect_given = true;
		} else if (option == OPTION_ATOMIC) {
			atomic = true;
		} else if (option == OPTION_NO_SYNC) {
			sync = false;
		} else {
			props.root = optarg;
		}
	}
	tool_expect_arguments(argc, argv, 1, -1);

	error = sysprops_status(&status, sizeof(status));
	if (error) {
		tool_fail(error, "cannot load");
		return EXIT_FAILURE;
	}
	if (!dialect_given && (status.rules_flags & dialect_rules_flags(DIALECT_MODERN)))
		props.dialect = DIALECT_MODERN;

	for (int i = optind; i < argc; i++) {
		struct input input;

		if (input_read(&input, argv[i], &diag)) {
			if (atomic)
				steps_take(&steps, &input.text, &diag);
			input_parse_props(&input, &props);
		}
		input_free(&input);
	}
	if (!props.by_name.count && !steps.count && diag.warnings && !diag.errors)
		diag_error(&diag, place_at(NULL, 0), "nothing is left to set");
	if (atomic)
		result = load_atomically(&props, &steps, sync);
	else if (set_all(&props, status.rules_flags) && sync)
		result = propctl_wait_for_disk(0);
	steps_free(&steps);
	props_free(&props);
	return diag.errors ? EXIT_FAILURE : result;
}
