/* SPDX-License-Identifier: MIT */
/* A client of Android's socket, written from the protocol's description with nothing of ours. */
#ifndef SYSPROPS_TESTS_PROPERTY_CLIENT_H
#define SYSPROPS_TESTS_PROPERTY_CLIENT_H

#include <stddef.h>
#include <stdint.h>

#define CLIENT_SOCKET "/dev/socket/property_service"
/* In place of a code: the server closed the connection with no reply. */
#define CLIENT_CLOSED (-1)

/* These end the process if the server is not there, or says nothing for two minutes. */
int client_connect(void);
void client_send(int fd, const void *bytes, size_t len);
void client_send_word(int fd, uint32_t word);
/* Waits for the code, and for the server to close. Closes @fd. */
int client_receive(int fd);

/* Both return the connection, with the request sent. */
int client_start_v1(const char *name, const char *value);
int client_start_v2(const char *name, const char *value, size_t value_len);

/* Returns the code for a v2 set. */
int client_set(const char *name, const char *value);

#endif /* SYSPROPS_TESTS_PROPERTY_CLIENT_H */
