// SPDX-License-Identifier: MIT
/* propctl check: propd's parsers, with no module and no privilege. */
#include "check.h"

#include <stdio.h>

#include "../common/listing.h"
#include "../common/print.h"
#include "parse/rc/match.h"
#include "propctl.h"
#include "summary.h"

enum {
	OPTION_ALL_WARNINGS = TOOL_OPTION_OWN,
	OPTION_ANDROID_VERSION,
	OPTION_CMDLINE,
	OPTION_CONFIG,
	OPTION_DERIVE,
	OPTION_DIALECT,
	OPTION_EVENT,
	OPTION_PRINT,
	OPTION_ROOT,
	OPTION_SET,
	OPTION_TYPE,
};

static const struct option options[] = {
	{ "all-warnings", no_argument, NULL, OPTION_ALL_WARNINGS },
	{ "android-version", required_argument, NULL, OPTION_ANDROID_VERSION },
	{ "cmdline", required_argument, NULL, OPTION_CMDLINE },
	{ "config", required_argument, NULL, OPTION_CONFIG },
	{ "derive", no_argument, NULL, OPTION_DERIVE },
	{ "dialect", required_argument, NULL, OPTION_DIALECT },
	{ "event", required_argument, NULL, OPTION_EVENT },
	{ "print", no_argument, NULL, OPTION_PRINT },
	{ "root", required_argument, NULL, OPTION_ROOT },
	{ "set", required_argument, NULL, OPTION_SET },
	{ "type", required_argument, NULL, OPTION_TYPE },
	TOOL_OPTIONS,
};

static const struct tool check_tool = {
	.name = "propctl check",
	.usage = "Usage: propctl check [OPTION...] FILE...\n"
		 "       propctl check [OPTION...] --root DIR\n",
	.help = "Check each FILE as propd would read it, or all that propd would load from a\n"
		"board's tree. It needs no module and no root, and changes nothing. With contexts\n"
		"among the files it checks values against their types, and lists the names that\n"
		"fall to the default label. The exit status is 1 if there is an error.\n"
		"\n"
		"  --root DIR         the board's tree; with a FILE, only for its imports\n"
		"  --config FILE      read this in place of the tree's propd.conf\n"
		"  --android-version N  follow this release, whatever the configuration says\n"
		"  --dialect DIALECT  likewise for classic or modern\n"
		"  --cmdline WORDS    the kernel's command line, such as androidboot.hardware=pi\n"
		"  --all-warnings     list every warning, and do not sum up those that repeat\n"
		"  --print            list the resulting properties, as getprop would\n"
		"  --derive           add the properties that the modern dialect derives\n"
		"  --set NAME=VALUE   show the actions that this set would run; repeatable\n"
		"  --event NAME       show the actions that this event would run; repeatable\n"
		"  --type TYPE        prop, contexts, acl, rc or config; by default each FILE's\n"
		"                     name or first line decides\n",
	.options = options,
};

/* A set, or with no value an event. */
struct stimulus {
	char *name;
	const char *value;
};

/* What is to be shown once the files are read. */
struct questions {
	bool print;

	ARRAY_OF(struct stimulus);
};

static void add_stimulus(struct questions *questions, const char *argument, bool is_set)
{
	const char *end = is_set ? strchr(argument, '=') : argument + strlen(argument);
	const char *fault = is_set ? NULL : rc_check_event(argument);

	if (!end || (is_set && sysprops_check_name(argument, end - argument)))
		tool_usage_error("--set takes NAME=VALUE with a legal name, not '%s'", argument);
	if (fault)
		tool_usage_error("--event '%s': %s", argument, fault);
	*array_push(questions) =
		(struct stimulus){ xstrndup(argument, end - argument), is_set ? end + 1 : NULL };
}

static const struct release *parse_release(const char *word)
{
	const struct release *release = release_parse(word);

	if (!release)
		tool_usage_error("the release is from " RELEASE_RANGE ", such as 8.1, not '%s'",
				 word);
	return release;
}

static void take_option(struct check *check, struct questions *questions, int option)
{
	switch (option) {
	case OPTION_ALL_WARNINGS:
		check->diag.shows = NULL;
		break;
	case OPTION_ANDROID_VERSION:
		check->release = parse_release(optarg);
		break;
	case OPTION_CMDLINE:
		check->cmdline = optarg;
		break;
	case OPTION_CONFIG:
		check->config_path = optarg;
		break;
	case OPTION_DERIVE:
		check->derive = true;
		break;
	case OPTION_DIALECT:
		check->release = release_of_dialect(input_parse_dialect(optarg));
		break;
	case OPTION_PRINT:
		questions->print = true;
		break;
	case OPTION_ROOT:
		check->root = optarg;
		break;
	case OPTION_TYPE:
		check->kind = file_kind_parse(optarg);
		break;
	default:
		add_stimulus(questions, optarg, option == OPTION_SET);
	}
}

static void check_label(struct check *check, const struct prop *prop)
{
	const struct context_rule *rule =
		contexts_match(&check->contexts, prop->name, check->props.dialect);

	if (!rule)
		diag_warning(&check->diag, prop_place(&check->props, prop),
			     "no rule labels %s, so under SELinux it is refused", prop->name);
	else if (!*rule->pattern && (prop->line || !check->root))
		diag_warning(&check->diag, prop_place(&check->props, prop),
			     "%s falls to the default label %s", prop->name, rule->label);
}

static void list_props(struct check *check, bool print)
{
	struct prop_list list;

	if (!check->has_contexts && !print)
		return;
	list = props_by_name(&check->props);
	array_for_each(prop, &list) {
		if (check->has_contexts)
			check_label(check, *prop);
		if (print)
			listing_print_line((*prop)->name, prop_value(*prop));
	}
	free((void *)list.items);
}

/* Notes each action that this would run, were it not for another of its conditions. */
static void explain_misses(struct check *check, const struct stimulus *stimulus)
{
	struct diag notes = { .report = diag_to_stderr };
	struct rc_positions candidates = {};

	if (stimulus->value)
		rc_match_set(&check->script, stimulus->name, stimulus->value, NULL, NULL,
			     &candidates);
	else
		rc_match_event(&check->script, stimulus->name, NULL, NULL, &candidates);
	array_for_each(position, &candidates) {
		const struct rc_action *action = &check->script.actions.items[*position];
		const struct rc_condition *failing = rc_failing_condition(
			action, stimulus->value ? rc_find_condition(action, stimulus->name) : NULL,
			check_look_up, check);
		struct buffer text = {};

		if (!failing)
			continue;
		rc_format_condition(&text, failing);
		diag_note(&notes, action->place, "%s does not run this, as %s does not hold",
			  stimulus->name, text.data);
		buffer_free(&text);
	}
	free(candidates.items);
}

static void simulate(struct check *check, const struct stimulus *stimulus)
{
	struct rc_positions matches = {};
	struct buffer actions = {};

	explain_misses(check, stimulus);
	if (stimulus->value) {
		rc_match_set(&check->script, stimulus->name, stimulus->value, check_look_up, check,
			     &matches);
		if (!sysprops_is_message(stimulus->name, strlen(stimulus->name)))
			map_put(&check->sets, stimulus->name, (char *)stimulus->value);
	} else {
		rc_match_event(&check->script, stimulus->name, check_look_up, check, &matches);
	}

	printf("# %s%s", stimulus->name, stimulus->value ? "=" : "");
	print_escaped(stdout, stimulus->value ?: "");
	printf(" runs %zu action%s\n", matches.count, matches.count == 1 ? "" : "s");
	rc_format_actions(&actions, &check->script, &matches);
	fputs(buffer_string(&actions), stdout);
	buffer_free(&actions);
	free(matches.items);
}

static void free_check(struct check *check, struct questions *questions)
{
	array_for_each(stimulus, questions)
		free(stimulus->name);
	free(questions->items);
	map_free(&check->sets, NULL);
	strings_free(&check->asked);
	rc_free(&check->script);
	props_free(&check->props);
	acl_free(&check->acl);
	contexts_free(&check->contexts);
	config_free(&check->config);
}

int propctl_check(int argc, char **argv)
{
	struct check check = { .kind = FILE_KIND_COUNT,
			       .acl.foreign = true,
			       .contexts.only_checked = true };
	struct questions questions = {};
	struct summary summary = {};
	int option;

	check.diag = (struct diag){ diag_to_stderr, &summary, .shows = summary_shows };
	while ((option = tool_next_option(&check_tool, argc, argv)) != -1)
		take_option(&check, &questions, option);
	array_for_each(stimulus, &questions)
		strings_add(&check.asked, stimulus->name);
	tool_expect_arguments(argc, argv, !check.root, -1);
	check.props =
		(struct props){ .diag = &check.diag, .root = check.root, .show_values = true };
	check_take_config(&check, &(struct text){});

	if (optind < argc)
		check_files(&check, argv + optind);
	else
		check_tree(&check);
	list_props(&check, questions.print);
	summary_finish(&summary, &check.diag);
	array_for_each(stimulus, &questions)
		simulate(&check, stimulus);
	free_check(&check, &questions);
	return check.diag.errors ? EXIT_FAILURE : EXIT_SUCCESS;
}
