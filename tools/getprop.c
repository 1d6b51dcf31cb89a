// SPDX-License-Identifier: MIT
/* Prints properties, with the output and the exit statuses of Android's getprop. */
#include <common/syntax.h>
#include <stdio.h>

#include "common/listing.h"
#include "common/print.h"
#include "common/refusal.h"
#include "common/tool.h"

#define EXIT_UNSET 1
#define EXIT_TROUBLE 255

enum field {
	FIELD_VALUE = 0,
	FIELD_TYPE = 'T',
	FIELD_LABEL = 'Z',
};

enum {
	OPTION_JSON = TOOL_OPTION_OWN,
	OPTION_FAIL,
};

static const struct option options[] = {
	{ "json", no_argument, NULL, OPTION_JSON },
	{ "fail", no_argument, NULL, OPTION_FAIL },
	TOOL_OPTIONS,
};

static const struct tool getprop = {
	.name = "getprop",
	.usage = "Usage: getprop [-T|-Z] [--json] [--fail] [NAME [DEFAULT]]\n",
	.help = "Print the value of NAME, or DEFAULT if it is unset or empty. With no NAME, list\n"
		"every property that you may read. Put -- before a DEFAULT that starts with -.\n"
		"\n"
		"  -T                 print types in place of values\n"
		"  -Z                 print SELinux labels in place of values\n"
		"  --json             print one JSON object, keyed by name\n"
		"  --fail             exit with status 1 if NAME is unset or may not be read\n",
	.short_options = ":TZ",
	.options = options,
	.usage_status = EXIT_TROUBLE,
};

static int get_type_or_label(const char *name, enum field field, const char **text)
{
	static struct sysprops_explanation about;
	int error = sysprops_explain(name, &about, sizeof(about));

	*text = field == FIELD_TYPE ? about.type : about.label;
	return error;
}

static int get_value(const char *name, const char **text)
{
	static char value[SYSPROPS_VALUE_SIZE];
	int len = sysprops_get(name, value, sizeof(value), NULL);

	*text = value;
	return len < 0 ? len : 0;
}

static void print_member(const char *name, const char *text)
{
	print_json_string(name);
	fputs(": ", stdout);
	if (text)
		print_json_string(text);
	else
		fputs("null", stdout);
}

static void hint_at_listing(const char *name)
{
	if (strpbrk(name, "*?[") || (*name && name[strlen(name) - 1] == '.'))
		tool_error(
			"'%s' is not a name, and patterns are not matched; try 'getprop | grep TEXT' or 'propctl dump PREFIX'",
			name);
}

/* Returns 0, EXIT_UNSET if there was nothing but the fallback to print, or a negative error. */
static int print_one(const char *name, const char *fallback, enum field field, bool json)
{
	const char *text;
	int error = field ? get_type_or_label(name, field, &text) : get_value(name, &text);

	switch (-error) {
	case 0:
		break;
	case SYSPROPS_E_POLICY:
	case SYSPROPS_E_NO_LABEL:
		refusal_report_read(name, error);
		text = NULL;
		break;
	case SYSPROPS_E_UNSET:
	case SYSPROPS_E_NAME:
	case SYSPROPS_E_NAME_LONG:
		hint_at_listing(name);
		text = NULL;
		break;
	default:
		tool_fail(error, "cannot read %s", name);
		return error;
	}

	if (fallback && (!text || !*text))
		text = fallback;
	if (json) {
		putchar('{');
		print_member(name, text);
		putchar('}');
	} else if (text) {
		listing_print_text(text);
	}
	putchar('\n');
	return error ? EXIT_UNSET : 0;
}

static int print_all(enum field field, bool json)
{
	struct listing listing;
	int error = listing_take(&listing, NULL, 0);

	for (size_t i = 0; i < listing.count; i++) {
		const char *name = listing.items[i].name;
		const char *text = listing.items[i].value;

		error = field ? get_type_or_label(name, field, &text) : 0;
		if (error)
			break;
		if (json) {
			fputs(i ? ",\n  " : "{\n  ", stdout);
			print_member(name, text);
		} else {
			listing_print_line(name, text);
		}
	}
	if (error)
		tool_fail(error, "cannot list the properties");
	else if (json)
		puts(listing.count ? "\n}" : "{}");
	listing_free(&listing);
	return error;
}

int main(int argc, char **argv)
{
	static char output[64 << 10];
	enum field field = FIELD_VALUE;
	bool json = false, fail = false;
	int option, result;

	setvbuf(stdout, output, _IOFBF, sizeof(output));
	while ((option = tool_next_option(&getprop, argc, argv)) != -1) {
		if (option == OPTION_JSON)
			json = true;
		else if (option == OPTION_FAIL)
			fail = true;
		else if (field)
			tool_usage_error("give only one of -T and -Z");
		else
			field = (enum field)option;
	}
	tool_expect_arguments(argc, argv, fail, 2);

	if (optind == argc)
		result = print_all(field, json);
	else
		result = print_one(argv[optind], argv[optind + 1], field, json);
	if (!tool_flush() || result < 0)
		return EXIT_TROUBLE;
	return fail ? result : EXIT_SUCCESS;
}
