// SPDX-License-Identifier: MIT
#include "android/client.h"

#include <common/syntax.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sysprops.h>

#include "parse/wire.h"
#include "android/copy/copy.h"
#include "android/hybris.h"
#include "android/nudge.h"
#include "propd/core/loop.h"
#include "propd/core/work.h"
#include "util/list.h"

/* Half of the usual limit on descriptors, and root alone cannot reach it. */
#define CLIENTS_MAX 512
#define USER_CLIENTS_MAX 256
/* Root does not count against the first. */
#define WORKERS_MAX 64
#define USER_WORKERS_MAX 16

#define CLASSIC_REQUEST_MS 2000
#define MODERN_REQUEST_MS 5000

enum client_state {
	CLIENT_READING,
	CLIENT_QUEUED, /* for a worker */
	CLIENT_WORKING,
	CLIENT_STATES,
};

/* A uid serves only to share out connections. Rights are judged by the module. */
struct user {
	struct list link;
	uid_t uid;
	/* Oldest first. */
	struct list clients[CLIENT_STATES];
	unsigned int count;
	unsigned int working;
};

struct client {
	struct list link;
	struct user *user;
	enum client_state state;
	struct loop_source source;
	struct loop_timer deadline;
	/* A lane each, since any may sleep for long. */
	struct lane lane;
	struct work work;
	int result;
	struct wire_request request;
};

static struct {
	struct list users;
	unsigned int count;
	unsigned int working;
	uint32_t rules_flags;
	unsigned int request_ms;
} all = { .users = LIST_EMPTY_AT(all.users) };

static struct user *find_user(uid_t uid)
{
	struct user *user;

	list_for_each(known, &all.users, struct user)
		if (known->uid == uid)
			return known;

	user = xcalloc(1, sizeof(*user));
	user->uid = uid;
	for (size_t i = 0; i < CLIENT_STATES; i++)
		list_init(&user->clients[i]);
	list_append(&all.users, &user->link);
	return user;
}

static void enter_state(struct client *client, enum client_state state)
{
	client->state = state;
	list_append(&client->user->clients[state], &client->link);
	client->user->working += state == CLIENT_WORKING;
	all.working += state == CLIENT_WORKING;
}

static void leave_state(struct client *client)
{
	if (client->state == CLIENT_READING)
		loop_remove(&client->source);
	loop_timer_stop(&client->deadline);
	list_remove(&client->link);
	client->user->working -= client->state == CLIENT_WORKING;
	all.working -= client->state == CLIENT_WORKING;
}

static void finish(struct client *client, int error)
{
	const struct wire_request *request = &client->request;
	struct user *user = client->user;
	uint32_t code = wire_incomplete_code(request);

	leave_state(client);
	if (request->state == WIRE_COMPLETE) {
		/* Callers read a value straight after setting it. */
		copy_catch_up();
		if (!error && copy_had_no_room(request->name))
			error = -SYSPROPS_E_FULL;
		code = wire_result_code(request, error);
	}
	if (request->state == WIRE_COMPLETE ? request->command == WIRE_COMMAND_V2 :
					      !wire_is_v1(request))
		send(client->source.fd, &code, sizeof(code), MSG_NOSIGNAL);
	nudged_close(client->source.fd);
	free(client);

	all.count--;
	if (!--user->count) {
		list_remove(&user->link);
		free(user);
	}
}

static int set_as_peer(const struct client *client)
{
	struct sysprops_change change = {
		.name = client->request.name,
		.value = client->request.value,
		.flags = SYSPROPS_CHANGE_AS_PEER,
		.peer_fd = client->source.fd,
	};

	if (sysprops_is_persistent(change.name, strlen(change.name), all.rules_flags))
		change.flags |= SYSPROPS_CHANGE_NO_SYNC;
	return sysprops_apply(&change, NULL);
}

static bool is_control(const struct client *client)
{
	const char *name = client->request.name;

	return sysprops_has_prefix(name, strlen(name), SYSPROPS_CTL_PREFIX);
}

static void do_work(struct work *work)
{
	struct client *client = container_of(work, struct client, work);

	if (client->request.command == WIRE_COMMAND_LIST)
		hybris_list(client->source.fd);
	else if (is_control(client))
		client->result = set_as_peer(client);
	else
		client->result =
			sysprops_request(SYSPROPS_REQUEST_SYNC, client->request.name, 0, NULL);
}

/* Of the users who may start one, the next worker goes to the user who has fewest. */
static struct client *next_to_work(void)
{
	struct user *chosen = NULL;

	list_for_each(user, &all.users, struct user) {
		if (list_is_empty(&user->clients[CLIENT_QUEUED]) ||
		    user->working >= USER_WORKERS_MAX || (user->uid && all.working >= WORKERS_MAX))
			continue;
		if (!chosen || user->working < chosen->working)
			chosen = user;
	}
	return chosen ? list_first(&chosen->clients[CLIENT_QUEUED], struct client) : NULL;
}

static void start_workers(void)
{
	struct client *client;

	while ((client = next_to_work())) {
		leave_state(client);
		enter_state(client, CLIENT_WORKING);
		work_add(&client->lane, &client->work);
	}
}

static void on_work_done(struct work *work)
{
	struct client *client = container_of(work, struct client, work);

	finish(client, work->error ? -work->error : client->result);
	start_workers();
}

/* A persistent value is live at once; only the reply waits for the disk, and v1 has none. */
static void carry_out(struct client *client)
{
	const char *name = client->request.name;

	if (client->request.command == WIRE_COMMAND_GET) {
		hybris_get(client->source.fd, name);
		finish(client, 0);
		return;
	}
	if (client->request.command != WIRE_COMMAND_LIST && !is_control(client)) {
		int error = set_as_peer(client);

		if (error || wire_is_v1(&client->request) ||
		    !sysprops_is_persistent(name, strlen(name), all.rules_flags)) {
			finish(client, error);
			return;
		}
	}
	leave_state(client);
	enter_state(client, CLIENT_QUEUED);
	loop_timer_start(&client->deadline, SYSPROPS_DEFAULT_TIMEOUT_MS);
	start_workers();
}

/* Returns true if @client is still reading, and otherwise may have freed it. */
static bool receive(struct client *client)
{
	/* Any legal request fits, and one read a turn keeps a long one from holding up the rest. */
	char bytes[SYSPROPS_NAME_MAX + SYSPROPS_VALUE_MAX + 3 * sizeof(uint32_t)];
	ssize_t len = nudged_recv(client->source.fd, bytes, sizeof(bytes));

	if (len == -EAGAIN)
		return true;
	if (len > 0 && !wire_feed(&client->request, bytes, len))
		return true;
	if (client->request.state == WIRE_COMPLETE)
		carry_out(client);
	else
		finish(client, 0);
	return false;
}

static void on_readable(struct loop_source *source, uint32_t events)
{
	(void)events;
	receive(container_of(source, struct client, source));
}

/* The request may have come in time, with the loop too busy to take it. */
static void give_up(struct client *client)
{
	if (client->state != CLIENT_READING || receive(client))
		finish(client, -SYSPROPS_E_TIMEOUT);
}

static void on_deadline(struct loop_timer *timer)
{
	give_up(container_of(timer, struct client, deadline));
}

/* A newcomer displaces whoever has been silent longest, so idle connections lock nobody out. */
static void shed(struct user *user)
{
	struct list *reading = &user->clients[CLIENT_READING];
	struct list *link =
		list_is_empty(reading) ? user->clients[CLIENT_QUEUED].previous : reading->next;

	give_up(container_of(link, struct client, link));
}

bool clients_shed_one(void)
{
	struct user *chosen = NULL;
	unsigned int most = 0;

	list_for_each(user, &all.users, struct user) {
		if (user->uid && user->count - user->working > most) {
			most = user->count - user->working;
			chosen = user;
		}
	}
	if (chosen)
		shed(chosen);
	return chosen;
}

static struct user *user_over_limit(void)
{
	list_for_each(user, &all.users, struct user)
		if (user->count > USER_CLIENTS_MAX)
			return user;
	return NULL;
}

static void keep_within_limits(void)
{
	struct user *user;

	while ((user = user_over_limit()))
		shed(user);
	while (all.count > CLIENTS_MAX)
		if (!clients_shed_one())
			return;
}

void client_serve(int fd)
{
	socklen_t size = sizeof(struct ucred);
	struct client *client;
	struct ucred peer;

	if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size)) {
		nudged_close(fd);
		return;
	}
	client = xcalloc(1, sizeof(*client));
	client->user = find_user(peer.uid);
	client->source = (struct loop_source){ fd, on_readable };
	client->deadline.expired = on_deadline;
	client->work = (struct work){ .run = do_work, .done = on_work_done };
	client->user->count++;
	all.count++;
	enter_state(client, CLIENT_READING);

	if (receive(client)) {
		loop_timer_start(&client->deadline, all.request_ms);
		if (loop_add(&client->source, EPOLLIN))
			give_up(client);
	}
	keep_within_limits();
}

unsigned int clients_count(void)
{
	return all.count;
}

int clients_start(const struct settings *settings)
{
	all.rules_flags = dialect_rules_flags(settings->dialect);
	all.request_ms =
		settings->dialect == DIALECT_MODERN ? MODERN_REQUEST_MS : CLASSIC_REQUEST_MS;
	return nudge_start() ?: work_open();
}
