// SPDX-License-Identifier: MIT
#include "tool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sysprops.h>
#include <unistd.h>

#include "print.h"

static const struct option common_options[] = { TOOL_OPTIONS };

static const char common_help[] =
	"  --device PATH      use this store, not $SYSPROPS_DEVICE or /dev/" SYSPROPS_DEVICE_NAME
	"\n"
	"  --help             show this help\n"
	"  --version          show the version\n";

static const struct tool *current;

__printf(2, 0) static void report(const char *cause, const char *format, va_list args)
{
	static bool buffered;

	/* One write for each line, so that the lines of two processes do not mix. */
	if (!buffered)
		buffered = !setvbuf(stderr, NULL, _IOLBF, BUFSIZ);

	fprintf(stderr, "%s: ", current->name);
	print_escaped_format(stderr, format, args);
	if (cause)
		fprintf(stderr, ": %s", cause);
	fputc('\n', stderr);
}

void tool_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(NULL, format, args);
	va_end(args);
}

void tool_usage_error(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(NULL, format, args);
	va_end(args);
	fprintf(stderr, "Try '%s --help'.\n", current->name);
	exit(current->usage_status ? current->usage_status : TOOL_EXIT_USAGE);
}

void tool_fail(int error, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report(sysprops_strerror(error), format, args);
	va_end(args);
	tool_suggest_fix(error);
}

/* Only a real open meets AppArmor, which does not judge access(). */
static void suggest_device_fix(void)
{
	const char *device = sysprops_device();
	int fd = open(device, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);

	if (fd >= 0) {
		close(fd);
		tool_error("permission to map %s was denied; check its SELinux label", device);
	} else if (errno == ENOENT || errno == ENODEV || errno == ENXIO) {
		tool_error("there is no store at %s: load the module with 'modprobe sysprops'",
			   device);
	} else {
		tool_error("cannot open %s: %s; check its mode, and AppArmor or SELinux", device,
			   strerror(errno));
	}
}

void tool_suggest_fix(int error)
{
	switch (abs(error)) {
	case SYSPROPS_E_NO_DEVICE:
		suggest_device_fix();
		break;
	case SYSPROPS_E_VERSION:
		tool_error("check that %s is a store, and that module and tools are of one release",
			   sysprops_device());
		break;
	case SYSPROPS_E_NO_DAEMON:
	case SYSPROPS_E_NO_RULES:
		tool_error(TOOL_START_DAEMON);
		break;
	default:
		break;
	}
}

bool tool_flush(void)
{
	int error = fflush(stdout) ? errno : 0;

	if (error)
		tool_error("cannot write to standard output: %s", strerror(error));
	else if (ferror(stdout))
		tool_error("cannot write to standard output");
	return !ferror(stdout);
}

__attribute__((noreturn)) static void finish(void)
{
	exit(tool_flush() ? EXIT_SUCCESS : EXIT_FAILURE);
}

__attribute__((noreturn)) static void reject_option(const char *word)
{
	if (optopt >= TOOL_OPTION_DEVICE)
		tool_usage_error("option '%.*s' takes no argument", (int)strcspn(word, "="), word);
	if (optopt)
		tool_usage_error("unknown option '-%c'", optopt);
	tool_usage_error("unknown option '%s'", word);
}

int tool_next_option(const struct tool *tool, int argc, char **argv)
{
	current = tool;
	for (;;) {
		int option =
			getopt_long(argc, argv, tool->short_options ? tool->short_options : ":",
				    tool->options ? tool->options : common_options, NULL);

		switch (option) {
		case TOOL_OPTION_DEVICE:
			if (sysprops_use_device(optarg))
				tool_usage_error("the path after --device is too long");
			break;
		case TOOL_OPTION_HELP:
			printf("%s\n%s%s", tool->usage, tool->help, common_help);
			finish();
		case TOOL_OPTION_VERSION:
			printf("%.*s (sysprops) %s\n", (int)strcspn(tool->name, " "), tool->name,
			       SYSPROPS_VERSION);
			finish();
		case ':':
			tool_usage_error("option '%s' needs an argument", argv[optind - 1]);
		case '?':
			reject_option(argv[optind - 1]);
		default:
			return option;
		}
	}
}

void tool_expect_arguments(int argc, char **argv, int min, int max)
{
	if (argc - optind < min)
		tool_usage_error("an argument is missing");
	if (max >= 0 && argc - optind > max)
		tool_usage_error("unexpected argument '%s'", argv[optind + max]);
}
