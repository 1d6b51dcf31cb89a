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
	struct map names;
};

static void read_accounts(struct accounts *accounts, const char *root)
{
	char *path = root_follow(root, accounts->path), *line;
	struct text text;

	map_put(&accounts->names, "root", accounts);
	text_read(&text, path, FILE_OPTIONAL, &(struct diag){});
	while ((line = text_next_statement(&text)))
		map_put(&accounts->names, strsep(&line, ":"), accounts);
	text_free(&text);
	free(path);
}

/* Only a warning, because the board may have other sources of accounts. */
static void check_account(struct accounts *accounts, const char *name,
			  const struct rc_service *service, struct diag *diag)
{
	if (name && name[strspn(name, "0123456789")] && !map_put(&accounts->names, name, accounts))
		diag_warning(
			diag, service->place,
			"the %s '%s' is not in the tree's %s; no service that names it can start",
			accounts->noun, name, accounts->path);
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

void check_services(struct check *check)
{
	struct accounts users = { "user", .path = "/etc/passwd" };
	struct accounts groups = { "group", .path = "/etc/group" };
	struct buffer refused = {};
	size_t count = 0;

	read_accounts(&users, check->root);
	read_accounts(&groups, check->root);
	array_for_each(item, &check->script.services) {
		const struct rc_service *service = *item;
		bool starts = !service->unfit_line && rc_may_be_absolute(service->argv.items[0]);

		check_account(&users, service->user, service, &check->diag);
		array_for_each(group, &service->groups)
			check_account(&groups, *group, service, &check->diag);
		array_for_each(socket, &service->sockets) {
			check_account(&users, socket->user, service, &check->diag);
			check_account(&groups, socket->group, service, &check->diag);
			starts &= check_socket_path(check, service, socket);
		}
		if (!starts)
			buffer_printf(&refused, "%s%s", count++ ? ", " : "", service->name);
	}
	if (count)
		diag_error(&check->diag, place_at(NULL, 0),
			   "%zu of %zu services will not be started: %s", count,
			   check->script.services.count, refused.data);
	buffer_free(&refused);
	map_free(&users.names, NULL);
	map_free(&groups.names, NULL);
}
