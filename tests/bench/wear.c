// SPDX-License-Identifier: MIT
/*
 * wear SETS NAMES [time]: in the guest, durable sets of that many names in turn, then a checkpoint.
 * With "time" it reports what one takes, beside a bare overwrite of one block, and that
 * overwrite when it is handed to another process.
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

static void overwrite_once(int fd)
{
	static char block[4096];

	block[0]++;
	if (pwrite(fd, block, sizeof(block), 0) != sizeof(block) || fdatasync(fd))
		err(1, BARE_FILE);
}

static void overwrite(void *fd)
{
	for (unsigned int i = 0; i < sets; i++)
		overwrite_once(*(int *)fd);
}

/*
 * The least that any daemon must do: be woken, open, write, close, and wake the caller. A file
 * that it kept open could be removed unseen, and would make the caller's umount fail.
 */
static void start_writer(int ends[2])
{
	int requests[2], answers[2];
	char byte;

	if (pipe(requests) || pipe(answers))
		err(1, "pipe");
	ends[0] = answers[0];
	ends[1] = requests[1];
	if (fork())
		return;
	close(requests[1]);
	while (read(requests[0], &byte, 1) == 1) {
		int fd = open(BARE_FILE, O_WRONLY);

		overwrite_once(fd);
		if (close(fd) || write(answers[1], &byte, 1) != 1)
			break;
	}
	_exit(0);
}

static void ask_writer(void *cookie)
{
	const int *ends = cookie;
	char byte = 0;

	for (unsigned int i = 0; i < sets; i++)
		if (write(ends[1], &byte, 1) != 1 || read(ends[0], &byte, 1) != 1)
			errx(1, "the writer has gone");
}

static void compare_with_bare(void)
{
	int fd = open(BARE_FILE, O_WRONLY | O_CREAT, 0600), ends[2];
	struct contestant writes[] = { { set_and_checkpoint, NULL, sets, 0 },
				       { overwrite, &fd, sets, 0 },
				       { ask_writer, ends, sets, 0 } };

	start_writer(ends);
	measure(writes, ARRAY_SIZE(writes), ROUNDS);
	report("journal_set", "", writes[0].ns / 1e3, writes[1].ns / 1e3, "us");
	report("handed_overwrite", "", writes[2].ns / 1e3, writes[1].ns / 1e3, "us");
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
