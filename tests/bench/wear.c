// SPDX-License-Identifier: MIT
/*
 * wear SETS NAMES [time]: in the guest, durable sets of that many names in turn, then a checkpoint.
 * With "time" it reports what one takes, beside a bare overwrite of one block.
 */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sysprops.h>
#include <unistd.h>

#include "lib/measure.h"
#include "util/alloc.h"

#define BARE_FILE "/data/bare-block"
#define PATIENCE_MS 600000
#define ROUNDS 7

static unsigned int sets, names;

static void set_and_checkpoint(void *unused)
{
	static unsigned int version;
	char name[32], value[32];

	(void)unused;
	for (unsigned int i = 0; i < sets; i++) {
		snprintf(name, sizeof(name), "persist.wear.%u", i % names);
		snprintf(value, sizeof(value), "%d.%u", getpid(), version++);
		must(sysprops_set(name, value), name);
	}
	must(sysprops_request(SYSPROPS_REQUEST_CHECKPOINT, NULL, PATIENCE_MS, NULL), "checkpoint");
}

static void overwrite(void *cookie)
{
	static char block[4096];
	int fd = *(int *)cookie;

	for (unsigned int i = 0; i < sets; i++) {
		block[0]++;
		if (pwrite(fd, block, sizeof(block), 0) != sizeof(block) || fdatasync(fd))
			err(1, BARE_FILE);
	}
}

static void compare_with_bare(void)
{
	int fd = open(BARE_FILE, O_WRONLY | O_CREAT, 0600);
	struct contestant writes[] = { { set_and_checkpoint, NULL, sets, 0 },
				       { overwrite, &fd, sets, 0 } };

	measure(writes, ARRAY_SIZE(writes), ROUNDS);
	report("journal_set", "", writes[0].ns / 1e3, writes[1].ns / 1e3, "us");
}

int main(int argc, char **argv)
{
	if (argc < 3)
		errx(2, "needs the numbers of sets and of names");
	sets = strtoul(argv[1], NULL, 10);
	names = strtoul(argv[2], NULL, 10);
	if (argc > 3)
		compare_with_bare();
	else
		set_and_checkpoint(NULL);
	return 0;
}
