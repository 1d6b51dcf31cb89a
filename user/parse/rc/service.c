// SPDX-License-Identifier: MIT
/* "service" sections. */
#include <common/syntax.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/socket.h>

#include "parse/rc/syntax.h"

#define MANY SIZE_MAX

/* Returns false after an error. */
typedef bool option_fn(struct rc_service *service, char **args, struct rc_statement *statement);

/* Where the service of that name is that counts. */
struct definition {
	uint32_t path; /* among the script's */
	uint32_t line;

	POOL_KEY(name);
};

struct option_syntax {
	const char *name;
	size_t min;
	size_t max;
	option_fn *take; /* or NULL to set the bool at @flag */
	size_t flag;
};

static const char *const skipped_options[] = {
	"critical", "interface", "keycodes",	  "reboot_on_failure", "shared_kallsyms",
	"shutdown", "sigstop",	 "task_profiles", "updatable",	       NULL,
};

static const char *const confining_options[] = {
	"enter_namespace",
	"memcg.limit_in_bytes",
	"memcg.limit_percent",
	"memcg.limit_property",
	"memcg.soft_limit_in_bytes",
	"memcg.swappiness",
	NULL,
};

static bool replace_string(char **string, const char *text, const struct rc_statement *statement)
{
	free(*string);
	*string = xstrdup(text);
	return rc_check_word(statement, statement->words.items[0], *text ? NULL : "it is empty");
}

static bool take_capabilities(struct rc_service *service, char **args,
			      struct rc_statement *statement)
{
	service->has_capabilities = true;
	service->capabilities = 0;
	for (; *args; args++) {
		int number = rc_capability(*args);

		if (number < 0)
			return rc_check_word(statement, *args,
					     "not a capability, such as NET_ADMIN");
		service->capabilities |= 1ull << number;
	}
	return true;
}

static bool take_class(struct rc_service *service, char **args, struct rc_statement *statement)
{
	(void)args;
	rc_take_words(&service->classes, statement, 1);
	return true;
}

static bool take_console(struct rc_service *service, char **args, struct rc_statement *statement)
{
	const char *name = args[0] ?: "console";

	(void)statement;
	free(service->console);
	service->console = xasprintf("%s%s", *name == '/' ? "" : "/dev/", name);
	return true;
}

static bool take_group(struct rc_service *service, char **args, struct rc_statement *statement)
{
	(void)args;
	rc_take_words(&service->groups, statement, 1);
	return true;
}

static bool take_onrestart(struct rc_service *service, char **args, struct rc_statement *statement)
{
	return rc_add_command(&service->onrestart, statement, args - statement->words.items);
}

static bool take_restart_period(struct rc_service *service, char **args,
				struct rc_statement *statement)
{
	return rc_check_word(statement, args[0],
			     rc_parse_seconds(args[0], &service->restart_period_ms));
}

static bool take_seclabel(struct rc_service *service, char **args, struct rc_statement *statement)
{
	return replace_string(&service->seclabel, args[0], statement);
}

static bool take_setenv(struct rc_service *service, char **args, struct rc_statement *statement)
{
	strings_take(&service->environment, xasprintf("%s=%s", args[0], args[1]));
	return rc_check_word(statement, args[0], rc_check_variable(args[0]));
}

static bool take_user(struct rc_service *service, char **args, struct rc_statement *statement)
{
	return replace_string(&service->user, args[0], statement);
}

static bool take_timeout_period(struct rc_service *service, char **args,
				struct rc_statement *statement)
{
	return rc_check_word(
		statement, args[0],
		rc_parse_seconds(args[0], &service->timeout_ms) ?:
			(service->timeout_ms ? NULL : "the period must be more than 0"));
}

static bool take_writepid(struct rc_service *service, char **args, struct rc_statement *statement)
{
	(void)args;
	rc_take_words(&service->pid_files, statement, 1);
	return true;
}

static bool take_file(struct rc_service *service, char **args, struct rc_statement *statement)
{
	static const char *const modes[] = { [O_RDONLY] = "r", [O_WRONLY] = "w", [O_RDWR] = "rw" };

	if (!rc_check_expansions(statement, 1))
		return false;
	args = statement->words.items + 1;
	if (args[0][0] != '/')
		return rc_check_word(statement, args[0], "not an absolute path");
	for (int access = 0; access < (int)ARRAY_SIZE(modes); access++) {
		if (!strcmp(args[1], modes[access])) {
			*array_push(&service->files) = (struct rc_file){ xstrdup(args[0]), access };
			return true;
		}
	}
	return rc_check_word(statement, args[1], "a file's mode is r, w or rw");
}

static const char *parse_socket_type(struct rc_socket *socket, const char *text)
{
	static const char *const types[] = {
		[SOCK_STREAM] = "stream",
		[SOCK_DGRAM] = "dgram",
		[SOCK_SEQPACKET] = "seqpacket",
	};
	size_t len = strcspn(text, "+");

	for (size_t i = 0; i < ARRAY_SIZE(types); i++)
		if (types[i] && sysprops_equals(text, len, types[i]))
			socket->type = (int)i;
	if (!socket->type)
		return "a socket's type is stream, dgram or seqpacket";

	for (text += len; *text++; text += len) {
		len = strcspn(text, "+");
		if (sysprops_equals(text, len, "passcred"))
			socket->passcred = true;
		else if (sysprops_equals(text, len, "listen"))
			socket->listen = true;
		else
			return "only +passcred and +listen can follow a socket's type";
	}
	return NULL;
}

static bool take_socket(struct rc_service *service, char **args, struct rc_statement *statement)
{
	struct rc_socket *socket = array_push(&service->sockets);
	char **optional[] = { &socket->user, &socket->group, &socket->label };

	socket->name = xstrdup(args[0]);
	for (size_t i = 0; i < ARRAY_SIZE(optional) && args[3 + i]; i++)
		*optional[i] = xstrdup(args[3 + i]);
	if (!args[0][0] || args[0][0] == '/' || strstr(args[0], ".."))
		return rc_check_word(statement, args[0], "not a name within the socket directory");
	return rc_check_word(statement, args[1], parse_socket_type(socket, args[1])) &&
	       rc_check_word(statement, args[2], rc_parse_mode(args[2], &socket->mode));
}

static const struct option_syntax options[] = {
	{ "capabilities", 0, MANY, take_capabilities, 0 },
	{ "class", 1, MANY, take_class, 0 },
	{ "console", 0, 1, take_console, 0 },
	{ "disabled", 0, 0, NULL, offsetof(struct rc_service, disabled) },
	{ "file", 2, 2, take_file, 0 },
	{ "gentle_kill", 0, 0, NULL, offsetof(struct rc_service, gentle_kill) },
	{ "group", 1, MANY, take_group, 0 },
	{ "oneshot", 0, 0, NULL, offsetof(struct rc_service, oneshot) },
	{ "onrestart", 1, MANY, take_onrestart, 0 },
	{ "override", 0, 0, NULL, offsetof(struct rc_service, override) },
	{ "restart_period", 1, 1, take_restart_period, 0 },
	{ "seclabel", 1, 1, take_seclabel, 0 },
	{ "setenv", 2, 2, take_setenv, 0 },
	{ "socket", 3, 6, take_socket, 0 },
	{ "stdio_to_kmsg", 0, 0, NULL, offsetof(struct rc_service, stdio_to_kmsg) },
	{ "timeout_period", 1, 1, take_timeout_period, 0 },
	{ "user", 1, 1, take_user, 0 },
	{ "writepid", 1, MANY, take_writepid, 0 },
};

static const struct {
	const char *name;
	size_t min;
	size_t max;
	rc_tuning_fn *take;
} tunings[] = {
	{ "ioprio", 2, 2, rc_take_ioprio },
	{ "namespace", 1, 2, rc_take_namespace },
	{ "oom_score_adjust", 1, 1, rc_take_oom_score },
	{ "priority", 1, 1, rc_take_priority },
	{ "rlimit", 3, 3, rc_take_rlimit },
};

/* Returns whether the service may start without the option. */
static bool skip_option(const struct rc_service *service, const struct rc_statement *statement)
{
	const char *name = statement->words.items[0];

	if (rc_is_listed(name, skipped_options)) {
		diag_warning(statement->diag, statement->place,
			     "the option '%s' is for Android's init, and is skipped", name);
		return true;
	}
	if (rc_is_command(name)) {
		diag_error(statement->diag, statement->place,
			   "'%s' is a command, and is skipped under a service; put it under 'on'",
			   name);
		return true;
	}
	if (rc_is_listed(name, confining_options))
		diag_warning(
			statement->diag, statement->place,
			"the confining option '%s' is not supported, so %s will not be started",
			name, service->name);
	else
		diag_error(statement->diag, statement->place,
			   "unknown option '%s', so %s will not be started", name, service->name);
	return false;
}

static bool take_option(struct rc_service *service, struct rc_statement *statement)
{
	const struct option_syntax *option = NULL;
	char **words = statement->words.items;

	for (size_t i = 0; i < ARRAY_SIZE(tunings); i++)
		if (!strcmp(tunings[i].name, words[0]))
			return rc_check_count(statement, 0, tunings[i].min, tunings[i].max) &&
			       rc_check_word(statement, words[0],
					     tunings[i].take(&service->tuning, words + 1));
	for (size_t i = 0; i < ARRAY_SIZE(options); i++)
		if (!strcmp(options[i].name, words[0]))
			option = &options[i];
	if (!option)
		return skip_option(service, statement);
	if (!rc_check_count(statement, 0, option->min, option->max))
		return false;
	if (option->take)
		return option->take(service, words + 1, statement);
	*((bool *)service + option->flag) = true;
	return true;
}

static void hash_words(struct rc_service *service, const struct rc_statement *statement)
{
	array_for_each(word, &statement->words)
		service->hash = sysprops_hash(service->hash + RC_HASH_KEY, *word, strlen(*word));
	service->hash++;
}

/* A line that went wrong may have been the one that takes root's rights away. */
void rc_add_option(struct rc_service *service, struct rc_statement *statement)
{
	hash_words(service, statement);
	if ((statement->broken || !take_option(service, statement)) && !service->unfit_line)
		service->unfit_line = statement->place.line;
}

/* It must fit in each property that is named after it, and a colon would start its arguments. */
static const char *check_name(const char *name)
{
	if (strlen(name) > SYSPROPS_NAME_MAX - strlen(RC_PID_PREFIX))
		return "the service's name is too long";
	if (sysprops_check_name(name, strlen(name)) || strchr(name, ':'))
		return "a service's name takes only letters, digits, _, -, @ and inner dots";
	return NULL;
}

struct rc_service *rc_begin_service(struct rc_statement *statement)
{
	char **words = statement->words.items;
	struct rc_service *service;

	if (!rc_check_count(statement, 0, 2, MANY) ||
	    !rc_check_word(statement, words[1], check_name(words[1])) ||
	    !rc_check_expansions(statement, 2))
		return NULL;

	service = xcalloc(1, sizeof(*service));
	service->name = xstrdup(statement->words.items[1]);
	service->place = statement->place;
	hash_words(service, statement);
	service->restart_period_ms = RC_RESTART_PERIOD_MS;
	rc_take_words(&service->argv, statement, 2);
	strings_add(&service->classes, "default");
	return service;
}

static struct definition *find_definition(const struct rc_script *script, const char *name)
{
	return pool_get(&script->definitions, name, struct definition, name);
}

bool rc_service_stands(const struct rc_script *script, const struct rc_service *service)
{
	const struct definition *definition = find_definition(script, service->name);

	return definition && definition->line == service->place.line &&
	       script->paths.items[definition->path] == service->place.file;
}

/* Returns false if an earlier definition stands. */
static bool define(struct rc_script *script, const struct rc_service *service, struct diag *diag)
{
	struct definition *definition = find_definition(script, service->name);

	if (definition && !service->override) {
		diag_warning(diag, service->place,
			     "%s is defined at %s:%u already; without 'override' this is ignored",
			     service->name, script->paths.items[definition->path],
			     definition->line);
		return false;
	}
	if (!definition)
		definition =
			pool_put(&script->definitions, service->name, struct definition, name, 0);
	definition->path = script->paths.count - 1;
	definition->line = service->place.line;
	return true;
}

void rc_end_service(struct rc_script *script, struct rc_service *service,
		    const struct rc_source *source)
{
	struct rc_service *first = map_get(&script->services_by_name, service->name);

	if (!define(script, service, source->diag) || source->keeps) {
		rc_free_service(service);
	} else if (first) {
		struct rc_service replaced = *first;

		*first = *service;
		*service = replaced;
		rc_free_service(service);
	} else {
		map_put(&script->services_by_name, service->name, service);
		*array_push(&script->services) = service;
	}
}

void rc_free_service(struct rc_service *service)
{
	array_for_each(socket, &service->sockets) {
		free(socket->name);
		free(socket->user);
		free(socket->group);
		free(socket->label);
	}
	free(service->sockets.items);
	array_for_each(file, &service->files)
		free(file->path);
	free(service->files.items);
	free(service->tuning.limits.items);
	strings_free(&service->pid_files);
	rc_free_commands(&service->onrestart);
	strings_free(&service->argv);
	strings_free(&service->classes);
	strings_free(&service->groups);
	strings_free(&service->environment);
	free(service->name);
	free(service->console);
	free(service->user);
	free(service->seclabel);
	free(service);
}
