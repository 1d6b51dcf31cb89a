// SPDX-License-Identifier: MIT
/* The command line of "propctl app". */
#include <common/types.h>

#include "app.h"
#include "parse/apps/files.h"
#include "parse/apps/mac_permissions.h"
#include "propctl.h"

/* What Android calls the release in development, which is later than any other. */
#define NEWEST_SDK 10000

enum {
	OPTION_SEINFO = TOOL_OPTION_OWN,
	OPTION_CERT,
	OPTION_SIGNATURE,
	OPTION_SEAPP,
	OPTION_MAC,
	OPTION_USER,
	OPTION_SYSTEM_SERVER,
	OPTION_PRIVILEGED,
	OPTION_EPHEMERAL,
	OPTION_AUTO_PLAY,
	OPTION_V2,
	OPTION_TARGET_SDK,
	OPTION_SEBOOL,
};

static const struct option options[] = {
	{ "seinfo", required_argument, NULL, OPTION_SEINFO },
	{ "cert", required_argument, NULL, OPTION_CERT },
	{ "signature", required_argument, NULL, OPTION_SIGNATURE },
	{ "seapp-contexts", required_argument, NULL, OPTION_SEAPP },
	{ "mac-permissions", required_argument, NULL, OPTION_MAC },
	{ "user", required_argument, NULL, OPTION_USER },
	{ "system-server", no_argument, NULL, OPTION_SYSTEM_SERVER },
	{ "privileged", no_argument, NULL, OPTION_PRIVILEGED },
	{ "ephemeral", no_argument, NULL, OPTION_EPHEMERAL },
	{ "auto-play", no_argument, NULL, OPTION_AUTO_PLAY },
	{ "v2", no_argument, NULL, OPTION_V2 },
	{ "target-sdk", required_argument, NULL, OPTION_TARGET_SDK },
	{ "sebool", required_argument, NULL, OPTION_SEBOOL },
	TOOL_OPTIONS,
};

static const struct tool app_tool = {
	.name = "propctl app",
	.usage = "Usage: propctl app [OPTION...] UID PACKAGE [-- COMMAND...]\n",
	.help = "Print the contexts that Android would give an app's process and its data. Then\n"
		"run COMMAND, if there is one, with that uid and in that domain.\n"
		"\n"
		"  --seinfo SEINFO    the app's seinfo; 'default' if no signer is given either\n"
		"  --cert FILE        a certificate that signed it, in PEM or DER (*)\n"
		"  --signature HEX    the same, as mac_permissions.xml has it (*)\n"
		"  --seapp-contexts FILE   in place of Android's paths (*)\n"
		"  --mac-permissions FILE  likewise (*)\n"
		"  --user NAME        what user= calls UID, if not Android's name for it\n"
		"  --system-server    it is the system server\n"
		"  --privileged       it is a privileged app\n"
		"  --ephemeral        it is an instant app\n"
		"  --auto-play        it is an AutoPlay app of Android 7\n"
		"  --v2               its targetSandboxVersion is 2, as an instant app's is\n"
		"  --target-sdk N     its targetSdkVersion; the newest by default\n"
		"  --sebool NAME=0|1  assume this, and do not ask the running policy (*)\n"
		"                     (*) may be repeated\n",
	.options = options,
};

static void default_to(struct strings *files, enum app_file_kind kind, const char *option)
{
	if (files->count)
		return;
	app_files_list(kind, NULL, files);
	if (!files->count)
		tool_usage_error("there is no %s or %s; name a file with %s", app_files[kind][0][0],
				 app_files[kind][1][0], option);
}

static unsigned int parse_number(const char *text, const char *what)
{
	__u64 number;

	/* To setuid() and its like, all ones means no change. */
	if (!sysprops_parse_digits(text, strlen(text), 10, &number) || number >= UINT32_MAX)
		tool_usage_error("'%s' is not %s", text, what);
	return number;
}

static void assume_boolean(struct app_query *query, const char *setting)
{
	const char *value = strchrnul(setting, '=');
	bool on = !strcmp(value, "=1");

	if (!on && strcmp(value, "=0") != 0)
		tool_usage_error("--sebool takes NAME=0 or NAME=1, not '%s'", setting);
	strings_take(on ? &query->booleans_on : &query->booleans_off,
		     xstrndup(setting, value - setting));
}

static void take_option(struct app_query *query, int option)
{
	switch (option) {
	case OPTION_SEINFO:
		query->app.seinfo = optarg;
		break;
	case OPTION_CERT:
		strings_add(&query->certificate_files, optarg);
		break;
	case OPTION_SIGNATURE:
		if (!mac_is_signature(optarg))
			tool_usage_error(
				"--signature takes pairs of hexadecimal digits, or a @TAG");
		strings_add(&query->signatures, optarg);
		break;
	case OPTION_SEAPP:
		strings_add(&query->seapp_files, optarg);
		break;
	case OPTION_MAC:
		strings_add(&query->mac_files, optarg);
		break;
	case OPTION_USER:
		query->app.user = optarg;
		break;
	case OPTION_SYSTEM_SERVER:
		query->app.system_server = true;
		break;
	case OPTION_PRIVILEGED:
		query->app.privileged = true;
		break;
	case OPTION_EPHEMERAL:
		query->app.ephemeral = true;
		break;
	case OPTION_AUTO_PLAY:
		query->app.auto_play = true;
		break;
	case OPTION_V2:
		query->app.v2 = true;
		break;
	case OPTION_TARGET_SDK:
		query->app.target_sdk = parse_number(optarg, "an SDK version");
		break;
	default:
		assume_boolean(query, optarg);
		break;
	}
}

/* Cuts the command off first, so that getopt_long() never takes its options for ours. */
static char **split_command(int *argc, char **argv)
{
	for (int i = 1; i < *argc; i++) {
		if (!strcmp(argv[i], "--")) {
			*argc = i;
			return argv[i + 1] ? &argv[i + 1] : NULL;
		}
	}
	return NULL;
}

void app_read_query(struct app_query *query, int argc, char **argv)
{
	struct seapp_app *app = &query->app;
	bool is_signed;
	int option;

	*query = (struct app_query){ .app.target_sdk = NEWEST_SDK };
	query->command = split_command(&argc, argv);
	while ((option = tool_next_option(&app_tool, argc, argv)) != -1)
		take_option(query, option);
	tool_expect_arguments(argc, argv, 2, 2);

	app->uid = parse_number(argv[optind], "a uid");
	app->name = argv[optind + 1];
	if (!app->user)
		app->user = seapp_user_name(app->uid);
	if (!app->user)
		tool_usage_error("uid %u is not an app's; give its name with --user", app->uid);

	is_signed = query->certificate_files.count || query->signatures.count;
	if (app->seinfo && (is_signed || query->mac_files.count))
		tool_usage_error("give either --seinfo, or a signer and mac_permissions.xml");
	if (is_signed)
		default_to(&query->mac_files, APP_MAC_PERMISSIONS, "--mac-permissions");
	default_to(&query->seapp_files, APP_SEAPP_CONTEXTS, "--seapp-contexts");
}

void app_free_query(struct app_query *query)
{
	strings_free(&query->seapp_files);
	strings_free(&query->mac_files);
	strings_free(&query->certificate_files);
	strings_free(&query->signatures);
	strings_free(&query->booleans_on);
	strings_free(&query->booleans_off);
}
