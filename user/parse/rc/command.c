// SPDX-License-Identifier: MIT
/* The syntax of commands. */
#include <common/syntax.h>
#include <stdint.h>

#include "parse/rc/syntax.h"

#define MANY SIZE_MAX

/* Returns false after an error. */
typedef bool options_fn(struct rc_command *command, const struct rc_statement *statement);

struct command_syntax {
	const char *name;
	size_t min;
	size_t max;
	/* A letter for each of the first arguments: see check_argument(). */
	const char *kinds;
	options_fn *take_options;
};

static const char *const android_commands[] = {
	"bootchart",
	"bootchart_init",
	"chdir",
	"chroot",
	"class_reset_post_data",
	"class_start_post_data",
	"copy_per_line",
	"domainname",
	"enter_default_mount_ns",
	"hostname",
	"ifup",
	"init_user0",
	"installkey",
	"interface_restart",
	"interface_start",
	"interface_stop",
	"load_exports",
	"loglevel",
	"mark_post_data",
	"mount_all",
	"parse_apex_configs",
	"perform_apex_config",
	"powerctl",
	"readahead",
	"remount_userdata",
	"setcon",
	"setenforce",
	"setkey",
	"setsebool",
	"swapoff",
	"swapon_all",
	"sysclktz",
	"umount_all",
	"update_linker_config",
	"verity_load_state",
	"verity_update_state",
	NULL,
};

static const char *const android_restorecon_options[] = {
	"--cross-filesystems", "--data-data", "--force", "--skip-ce", NULL,
};

static void warn_of_option(const struct rc_statement *statement, const char *option)
{
	diag_warning(statement->diag, statement->place,
		     "the option '%s' is for Android's init, and is skipped", option);
}

static bool take_identity(struct rc_command *command, const struct rc_statement *statement)
{
	char **words = command->words.items;

	/* No label starts with a slash, so a later "--" is the program's own. */
	for (size_t i = 1; words[1][0] != '/' && words[i] && command->operands == 1; i++)
		if (!strcmp(words[i], "--"))
			command->operands = i + 1;
	return rc_check_word(statement, words[0],
			     words[command->operands] ? NULL : "no program follows the --");
}

static bool take_restart_options(struct rc_command *command, const struct rc_statement *statement)
{
	const char *option = command->words.items[1];

	command->operands = command->words.count - 1;
	if (command->operands == 1 ||
	    !strcmp(option, command->op == RC_RESTART ? "--only-if-running" : "--only-enabled"))
		return true;
	return rc_check_word(statement, option, "unknown option");
}

static bool take_insmod_options(struct rc_command *command, const struct rc_statement *statement)
{
	char **words = command->words.items;

	command->operands += !strcmp(words[1], "-f");
	return rc_check_word(statement, words[0],
			     words[command->operands] ? NULL : "no path follows the -f");
}

static bool check_limit(struct rc_command *command, const struct rc_statement *statement)
{
	char **words = command->words.items;
	struct rc_limit limit;

	array_for_each(word, &command->words)
		if (strchr(*word, '$'))
			return true;
	return rc_check_word(statement, words[0], rc_parse_limit(words + 1, &limit));
}

static bool take_restorecon_options(struct rc_command *command,
				    const struct rc_statement *statement)
{
	const char *word;

	for (; (word = command->words.items[command->operands]); command->operands++) {
		if (word[0] != '-')
			return true;
		if (!strcmp(word, "--recursive"))
			command->op = RC_RESTORECON_RECURSIVE;
		else if (rc_is_listed(word, android_restorecon_options))
			warn_of_option(statement, word);
		else
			return rc_check_word(statement, word, "unknown option");
	}
	return rc_check_word(statement, command->words.items[0], "no path follows the options");
}

static bool take_mkdir_options(struct rc_command *command, const struct rc_statement *statement)
{
	struct strings *words = &command->words;

	while (words->count > 2) {
		char **last = &words->items[words->count - 1];

		if (!sysprops_has_prefix(*last, strlen(*last), "encryption=") &&
		    !sysprops_has_prefix(*last, strlen(*last), "key="))
			break;
		warn_of_option(statement, *last);
		*last = NULL;
		words->count--;
	}
	return words->count <= 5 || rc_check_word(statement, words->items[5], "unknown option");
}

static const struct command_syntax syntaxes[RC_OP_COUNT] = {
	[RC_CHMOD] = { "chmod", 2, 2, "m", NULL },
	[RC_CHOWN] = { "chown", 2, 3, "", NULL },
	[RC_CLASS_RESET] = { "class_reset", 1, 1, "", NULL },
	[RC_CLASS_RESTART] = { "class_restart", 1, 2, "", take_restart_options },
	[RC_CLASS_START] = { "class_start", 1, 1, "", NULL },
	[RC_CLASS_STOP] = { "class_stop", 1, 1, "", NULL },
	[RC_COPY] = { "copy", 2, 2, "", NULL },
	[RC_ENABLE] = { "enable", 1, 1, "", NULL },
	[RC_EXEC] = { "exec", 1, MANY, "", take_identity },
	[RC_EXEC_BACKGROUND] = { "exec_background", 1, MANY, "", take_identity },
	[RC_EXEC_START] = { "exec_start", 1, 1, "", NULL },
	[RC_EXPORT] = { "export", 2, 2, "x", NULL },
	[RC_INSMOD] = { "insmod", 1, MANY, "", take_insmod_options },
	[RC_LOAD_ALL_PROPS] = { "load_all_props", 0, 0, "", NULL },
	[RC_LOAD_PERSIST_PROPS] = { "load_persist_props", 0, 0, "", NULL },
	[RC_LOAD_SYSTEM_PROPS] = { "load_system_props", 0, 0, "", NULL },
	[RC_MKDIR] = { "mkdir", 1, 6, "-m", take_mkdir_options },
	[RC_MOUNT] = { "mount", 3, MANY, "", NULL },
	[RC_RESTART] = { "restart", 1, 2, "", take_restart_options },
	[RC_RESTORECON] = { "restorecon", 1, MANY, "", take_restorecon_options },
	[RC_RESTORECON_RECURSIVE] = { "restorecon_recursive", 1, MANY, "",
				      take_restorecon_options },
	[RC_RM] = { "rm", 1, 1, "", NULL },
	[RC_RMDIR] = { "rmdir", 1, 1, "", NULL },
	[RC_SETPROP] = { "setprop", 2, 2, "sv", NULL },
	[RC_SETRLIMIT] = { "setrlimit", 3, 3, "", check_limit },
	[RC_START] = { "start", 1, 1, "", NULL },
	[RC_STOP] = { "stop", 1, 1, "", NULL },
	[RC_SYMLINK] = { "symlink", 2, 2, "", NULL },
	[RC_TRIGGER] = { "trigger", 1, 1, "e", NULL },
	[RC_UMOUNT] = { "umount", 1, 1, "", NULL },
	[RC_WAIT] = { "wait", 1, 2, "-t", NULL },
	[RC_WAIT_FOR_PROP] = { "wait_for_prop", 2, 2, "nv", NULL },
	[RC_WRITE] = { "write", 2, 2, "", NULL },
};

static bool check_argument(const struct rc_statement *statement, const char *word, char kind)
{
	unsigned long long ms;
	mode_t mode;

	switch (kind) {
	case 'e':
		return rc_check_word(statement, word, rc_check_event(word));
	case 'm':
		return rc_check_word(statement, word, rc_parse_mode(word, &mode));
	case 'n':
		return text_check_name(word, statement->place, statement->diag);
	case 's':
		return text_check_name(word, statement->place, statement->diag) &&
		       rc_check_word(statement, word, rc_check_settable(word));
	case 't':
		return rc_check_word(statement, word, rc_parse_seconds(word, &ms));
	case 'v':
		return text_check_value(word, statement->place, statement->diag);
	case 'x':
		return rc_check_word(statement, word, rc_check_variable(word));
	default:
		return true;
	}
}

static bool check_command(struct rc_command *command, const struct rc_statement *statement)
{
	const struct command_syntax *syntax = &syntaxes[command->op];

	if (syntax->take_options && !syntax->take_options(command, statement))
		return false;
	for (size_t i = 0; syntax->kinds[i] && i + 1 < command->words.count; i++) {
		const char *word = command->words.items[i + 1];

		if (!strchr(word, '$') && !check_argument(statement, word, syntax->kinds[i]))
			return false;
	}
	return true;
}

static bool skip_command(const struct rc_statement *statement, const char *name)
{
	if (!rc_is_listed(name, android_commands))
		return rc_check_word(statement, name, "unknown command");
	diag_warning(statement->diag, statement->place,
		     "the command '%s' is for Android's init, and is skipped", name);
	return true;
}

static enum rc_op find_op(const char *name)
{
	enum rc_op op = 0;

	while (op < RC_OP_COUNT && strcmp(syntaxes[op].name, name) != 0)
		op++;
	return op;
}

bool rc_is_command(const char *name)
{
	return find_op(name) < RC_OP_COUNT || rc_is_listed(name, android_commands);
}

bool rc_add_command(struct rc_commands *commands, struct rc_statement *statement, size_t first)
{
	struct rc_command command = { .operands = 1, .place = statement->place };
	const char *name = statement->words.items[first];

	command.op = find_op(name);
	if (command.op == RC_OP_COUNT)
		return skip_command(statement, name);
	if (!rc_check_count(statement, first, syntaxes[command.op].min, syntaxes[command.op].max) ||
	    !rc_check_expansions(statement, first + 1))
		return false;

	rc_take_words(&command.words, statement, first);
	if (!check_command(&command, statement)) {
		strings_free(&command.words);
		return false;
	}
	*array_push(commands) = command;
	return true;
}

void rc_free_commands(struct rc_commands *commands)
{
	array_for_each(command, commands)
		strings_free(&command->words);
	free(commands->items);
}
