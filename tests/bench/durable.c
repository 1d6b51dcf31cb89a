// SPDX-License-Identifier: MIT
/* In the guest, with propd and an ext4 /data: what it costs to get a value onto the disk. */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sysprops.h>
#include <unistd.h>

#include "lib/measure.h"
#include "util/alloc.h"

#define BARE_DIRECTORY "/data/bare"
#define ROUNDS 201
#define BURST 1000
#define PATIENCE_MS 600000

static void set_numbered(const char *stem, unsigned int number, uint32_t flags)
{
	static unsigned int version;
	char name[64], value[16];
	struct sysprops_change change = { .name = name, .value = value, .flags = flags };

	snprintf(name, sizeof(name), "persist.%s.%u", stem, number);
	snprintf(value, sizeof(value), "%u", version++);
	must(sysprops_apply(&change, NULL), name);
}

static void set_and_sync(const char *stem, unsigned int count, uint32_t flags)
{
	for (unsigned int i = 0; i < count; i++)
		set_numbered(stem, i, flags);
	must(sysprops_request(SYSPROPS_REQUEST_SYNC, NULL, PATIENCE_MS, NULL), "sync");
}

static void durable_set(void *unused)
{
	(void)unused;
	set_numbered("saved", 0, 0);
}

static void bare_write(void *cookie)
{
	int directory = *(int *)cookie;
	int fd = openat(directory, "new", O_WRONLY | O_CREAT | O_TRUNC, 0600);

	if (fd < 0 || write(fd, "12345", 5) != 5 || fsync(fd) || close(fd) ||
	    renameat(directory, "new", directory, "value") || fsync(directory))
		err(1, BARE_DIRECTORY);
}

static void burst(void *flags)
{
	set_and_sync("burst", BURST, *(uint32_t *)flags);
}

static void compare_with_bare(int directory, const char *suffix, unsigned int saved)
{
	struct contestant writes[] = { { durable_set, NULL, 1, 0 },
				       { bare_write, &directory, 1, 0 } };

	set_and_sync("saved", saved, SYSPROPS_CHANGE_NO_SYNC);
	measure(writes, ARRAY_SIZE(writes), ROUNDS);
	report("durable_set", suffix, writes[0].ns / 1e3, writes[1].ns / 1e3, "us");
}

int main(void)
{
	uint32_t no_sync = SYSPROPS_CHANGE_NO_SYNC, durable = 0;
	struct contestant bursts[] = { { burst, &no_sync, 1, 0 }, { burst, &durable, 1, 0 } };
	int directory;

	mkdir(BARE_DIRECTORY, 0700);
	directory = open(BARE_DIRECTORY, O_RDONLY | O_DIRECTORY);

	compare_with_bare(directory, "", 10);
	measure(bursts, ARRAY_SIZE(bursts), 3);
	report("burst", "", bursts[0].ns / 1e6, bursts[1].ns / 1e6, "ms");
	compare_with_bare(directory, "_10000", 10000 - BURST);
	return 0;
}
