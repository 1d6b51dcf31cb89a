// SPDX-License-Identifier: MIT
#include "property_client.h"

#include <err.h>
#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/time.h>
#include <sys/un.h>
#include <unistd.h>

int client_connect(void)
{
	struct sockaddr_un address = { AF_UNIX, CLIENT_SOCKET };
	struct timeval patience = { .tv_sec = 120 };
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);

	if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)) ||
	    connect(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, CLIENT_SOCKET);
	return fd;
}

/* A server that has hung up has left its reason to be read. */
void client_send(int fd, const void *bytes, size_t len)
{
	if (send(fd, bytes, len, MSG_NOSIGNAL) != (ssize_t)len && errno != EPIPE)
		err(1, "send");
}

void client_send_word(int fd, uint32_t word)
{
	client_send(fd, &word, sizeof(word));
}

int client_receive(int fd)
{
	uint32_t words[2];
	ssize_t len = recv(fd, words, sizeof(words), MSG_WAITALL);

	if (len < 0 && errno != ECONNRESET)
		err(1, "recv");
	if (len > 0 && len != sizeof(words[0]))
		errx(1, "a reply of %zd bytes", len);
	close(fd);
	return len > 0 ? (int)words[0] : CLIENT_CLOSED;
}

int client_start_v1(const char *name, const char *value)
{
	struct {
		uint32_t command;
		char name[32];
		char value[92];
	} message = { .command = 1 };
	int fd = client_connect();

	memcpy(message.name, name, strnlen(name, sizeof(message.name)));
	memcpy(message.value, value, strnlen(value, sizeof(message.value)));
	client_send(fd, &message, sizeof(message));
	return fd;
}

int client_start_v2(const char *name, const char *value, size_t value_len)
{
	int fd = client_connect();

	client_send_word(fd, 0x00020001);
	client_send_word(fd, strlen(name));
	client_send(fd, name, strlen(name));
	client_send_word(fd, value_len);
	client_send(fd, value, value_len);
	return fd;
}

int client_set(const char *name, const char *value)
{
	return client_receive(client_start_v2(name, value, strlen(value)));
}
