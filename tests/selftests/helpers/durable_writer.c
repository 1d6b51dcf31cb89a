// SPDX-License-Identifier: MIT
/*
 * durable_writer check|write ACKNOWLEDGED...: one boot of the power-cut test.
 *
 * Each writer has some names, and gives them all generation 1, 2, 3 and so on. This checks that
 * every name has a whole value of at least the generation acknowledged before the cut. With "write"
 * it then goes on until the power fails, and tells the console of each acknowledgment.
 */
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sysprops.h>
#include <termios.h>
#include <unistd.h>

#include "util/alloc.h"

#define ATOMIC_NAMES 6

struct writer {
	/* One name is set durably. Several are set at once and then synced, as a batch. */
	int names;
	/* The names are set by a transaction, so all must have the same generation. */
	bool atomic;
	int number;
	long generation;
};

static struct writer writers[] = {
	{ .names = 1 },
	{ .names = 1 },
	{ .names = 5 },
	{ .names = 20 },
	{ .names = ATOMIC_NAMES, .atomic = true },
};
static int console;

static void name_of(char *name, const struct writer *writer, int index)
{
	sprintf(name, "persist.test.cut.%d.%d", writer->number, index);
}

/* Each byte depends on the name and the generation, and so does the length. */
static void value_of(char *value, const struct writer *writer, int index, long generation)
{
	unsigned int seed = generation * 1000 + writer->number * 100 + index;
	int len = 16 + rand_r(&seed) % (rand_r(&seed) % 4 ? 100 : SYSPROPS_VALUE_MAX - 15);

	for (int at = sprintf(value, "%ld\n", generation); at < len; at++)
		value[at] = (char)('a' + rand_r(&seed) % 26);
	value[len] = '\0';
}

static void check(struct writer *writer, long acknowledged)
{
	char name[64], found[SYSPROPS_VALUE_SIZE], wanted[SYSPROPS_VALUE_SIZE];

	for (int index = 0; index < writer->names; index++) {
		long generation;
		int len;

		name_of(name, writer, index);
		len = sysprops_get(name, found, sizeof(found), NULL);
		generation = strtol(found, NULL, 10);
		if (writer->atomic && index && generation != writer->generation)
			errx(1, "%s has generation %ld, and the rest of its transaction %ld", name,
			     generation, writer->generation);
		if (len == -SYSPROPS_E_UNSET && !acknowledged)
			continue;
		if (len < 0)
			errx(1, "%s: %s", name, sysprops_strerror(len));

		value_of(wanted, writer, index, generation);
		if (strcmp(found, wanted) != 0)
			errx(1, "%s is torn: %d bytes of generation %ld", name, len, generation);
		if (generation < acknowledged)
			errx(1, "%s went back from %ld to %ld", name, acknowledged, generation);
		if (generation > writer->generation)
			writer->generation = generation;
	}
}

static int write_transaction(const struct writer *writer)
{
	static char names[ATOMIC_NAMES][64], values[ATOMIC_NAMES][SYSPROPS_VALUE_SIZE];
	struct sysprops_change changes[ATOMIC_NAMES];

	for (int index = 0; index < ATOMIC_NAMES; index++) {
		name_of(names[index], writer, index);
		value_of(values[index], writer, index, writer->generation);
		changes[index] = (struct sysprops_change){ .name = names[index],
							   .value = values[index],
							   .timeout_ms = 600000 };
	}
	return sysprops_transact(changes, ATOMIC_NAMES, NULL, NULL);
}

static int write_generation(const struct writer *writer)
{
	char name[64], value[SYSPROPS_VALUE_SIZE];
	struct sysprops_change change = {
		.name = name,
		.value = value,
		.flags = writer->names > 1 ? SYSPROPS_CHANGE_NO_SYNC : 0,
		.timeout_ms = 600000,
	};
	int error = 0;

	for (int index = 0; !error && index < writer->names; index++) {
		name_of(name, writer, index);
		value_of(value, writer, index, writer->generation);
		error = sysprops_apply(&change, NULL);
	}
	if (error || !change.flags)
		return error;
	return sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, change.timeout_ms, NULL);
}

static void *write_for_ever(void *argument)
{
	struct writer *writer = argument;

	for (;;) {
		int error;

		writer->generation++;
		error = writer->atomic ? write_transaction(writer) : write_generation(writer);
		if (error)
			errx(1, "writer %d: %s", writer->number, sysprops_strerror(error));
		/* The full stop shows that the cut left the line whole. */
		dprintf(console, "acknowledged %d %ld.\n", writer->number, writer->generation);
		tcdrain(console);
	}
	return NULL;
}

int main(int argc, char **argv)
{
	if (argc != 2 + ARRAY_SIZE(writers))
		errx(2, "needs check or write, and %zu generations", ARRAY_SIZE(writers));
	for (int i = 0; i < argc - 2; i++) {
		writers[i].number = i;
		check(&writers[i], strtol(argv[2 + i], NULL, 10));
	}
	if (strcmp(argv[1], "write") != 0)
		return 0;

	console = open("/dev/console", O_WRONLY | O_NOCTTY);
	if (console < 0)
		err(1, "/dev/console");
	for (size_t i = 0; i < ARRAY_SIZE(writers); i++) {
		pthread_t thread;

		if (pthread_create(&thread, NULL, write_for_ever, &writers[i]))
			errx(1, "cannot start a thread");
	}
	return pause();
}
