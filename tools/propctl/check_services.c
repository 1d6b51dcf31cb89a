// SPDX-License-Identifier: MIT
/* What a service needs of the board, beside its program. */
#include <sys/un.h>

#include "check.h"
#include "parse/rc/lint.h"
#include "parse/root.h"

struct accounts {
	const char *noun;
	const char *path;
	/* Those in the file, and those that have been reported. */
	struct pool names;
};

struct survey {
	struct check *check;
	struct accounts users;
	struct accounts groups;
	struct buffer refused;
	size_t refused_count;
};

static void read_accounts(struct accounts *accounts, const char *root)
{
	char *path = root_follow(root, accounts->path), *line;
	struct text text;

	pool_intern(&accounts->names, "root");
	text_read(&text, path, FILE_OPTIONAL, &(struct diag){});
	while ((line = text_next_statement(&text)))
		pool_intern(&accounts->names, strsep(&line, ":"));
	text_free(&text);
	free(path);
}

/* Only a warning, because the board may have other sources of accounts. */
static void check_account(struct accounts *accounts, const char *name,
			  const struct rc_service *service, struct diag *diag)
{
	if (!name || !name[strspn(name, "0123456789")] || pool_find(&accounts->names, name))
		return;
	diag_warning(diag, service->place,
		     "the %s '%s' is not in the tree's %s; no service that names it can start",
		     accounts->noun, name, accounts->path);
	pool_intern(&accounts->names, name);
}

static bool check_socket_path(struct check *check, const struct rc_service *service,
			      const struct rc_socket *socket)
{
	size_t len = strlen(check->config.service_socket_dir) + strlen("/") + strlen(socket->name);
	struct sockaddr_un address;

	if (len < sizeof(address.sun_path))
		return true;
	diag_error(&check->diag, service->place,
		   "%s cannot start: the path of a socket is %zu bytes long; the limit is %zu",
		   service->name, len, sizeof(address.sun_path) - 1);
	return false;
}

static void check_service(void *cookie, const struct rc_service *service)
{
	bool starts = !service->unfit_line && rc_may_be_absolute(service->argv.items[0]);
	struct survey *survey = cookie;
	struct diag *diag = &survey->check->diag;

	check_account(&survey->users, service->user, service, diag);
	array_for_each(group, &service->groups)
		check_account(&survey->groups, *group, service, diag);
	array_for_each(socket, &service->sockets) {
		check_account(&survey->users, socket->user, service, diag);
		check_account(&survey->groups, socket->group, service, diag);
		starts &= check_socket_path(survey->check, service, socket);
	}
	if (!starts)
		buffer_printf(&survey->refused, "%s%s", survey->refused_count++ ? ", " : "",
			      service->name);
}

void check_services(struct check *check)
{
	struct survey survey = {
		.check = check,
		.users = { "user", .path = "/etc/passwd" },
		.groups = { "group", .path = "/etc/group" },
	};

	read_accounts(&survey.users, check->root);
	read_accounts(&survey.groups, check->root);
	rc_walk(&check->script, &(struct rc_visitor){ .service = check_service }, &survey);
	if (survey.refused_count)
		diag_error(&check->diag, place_at(NULL, 0),
			   "%zu of %zu services will not be started: %s", survey.refused_count,
			   check->script.definitions.count, survey.refused.data);
	buffer_free(&survey.refused);
	pool_free(&survey.users.names);
	pool_free(&survey.groups.names);
}
