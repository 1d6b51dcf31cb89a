// SPDX-License-Identifier: MIT
/*
 * try_access CONTEXT... <NAMES: gives each name a value, then reads and sets it from each context.
 * Prints "CONTEXT read|set NAME" for what is allowed. Any failure but SELinux's refusal ends it.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <sysprops.h>
#include <unistd.h>

#include "util/array.h"

#define VALUE_SIZE 128

/* In shared memory, because a confined child may have no other way to report. */
struct trial {
	char name[SYSPROPS_NAME_MAX + 1];
	char value[VALUE_SIZE];
	int read_error;
	int set_error;
};

static struct trial *trials;
static size_t count;

static int set(const char *name, const char *value)
{
	struct sysprops_change change = { name, value, .flags = SYSPROPS_CHANGE_NO_SYNC };
	int error = sysprops_apply(&change, NULL);

	/* Write-once is checked after SELinux has agreed. */
	return error == -SYSPROPS_E_READ_ONLY ? 0 : error;
}

static void give_value(struct trial *trial)
{
	int error = set(trial->name, "1");

	if (error == -SYSPROPS_E_TYPE)
		error = set(trial->name, "");
	if (error || sysprops_get(trial->name, trial->value, sizeof(trial->value), NULL) < 0)
		errx(1, "cannot give %s a value: %s", trial->name, sysprops_strerror(error));
}

static void try_name(struct trial *trial)
{
	char value[VALUE_SIZE];
	int len = sysprops_get(trial->name, value, sizeof(value), NULL);

	if (len < 0)
		trial->read_error = len;
	else
		trial->read_error = strcmp(value, trial->value) ? -SYSPROPS_E_MISMATCH : 0;
	trial->set_error = set(trial->name, trial->value);
}

static void set_context(const char *context)
{
	int fd = open("/proc/self/attr/current", O_WRONLY);

	if (fd < 0 || write(fd, context, strlen(context)) < 0)
		err(1, "cannot enter %s", context);
}

/* The parent never touches the store, so each child opens and maps it as its own domain. */
static void in_child(const char *context, void (*work)(struct trial *trial))
{
	pid_t child = fork();
	int status;

	if (!child) {
		if (context)
			set_context(context);
		for (size_t i = 0; i < count; i++)
			work(&trials[i]);
		_exit(0);
	}
	if (child < 0 || waitpid(child, &status, 0) < 0 || status)
		errx(1, "the child for %s failed", context ? context : "the values");
}

static void report(const char *context, const char *verb, const char *name, int error)
{
	if (!error)
		printf("%s %s %s\n", context, verb, name);
	else if (error != -SYSPROPS_E_POLICY)
		errx(1, "%s cannot %s %s: %s", context, verb, name, sysprops_strerror(error));
}

static void read_names(void)
{
	char name[SYSPROPS_NAME_MAX + 1];
	struct strings names = {};

	while (scanf("%255s", name) == 1)
		strings_add(&names, name);
	count = names.count;
	trials = mmap(NULL, count * sizeof(*trials), PROT_READ | PROT_WRITE,
		      MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (trials == MAP_FAILED)
		err(1, "cannot map room for %zu names", count);
	for (size_t i = 0; i < count; i++)
		strcpy(trials[i].name, names.items[i]);
	strings_free(&names);
}

int main(int argc, char **argv)
{
	read_names();
	in_child(NULL, give_value);
	for (int arg = 1; arg < argc; arg++) {
		in_child(argv[arg], try_name);
		for (size_t i = 0; i < count; i++) {
			report(argv[arg], "read", trials[i].name, trials[i].read_error);
			report(argv[arg], "set", trials[i].name, trials[i].set_error);
		}
		fflush(stdout);
	}
	return 0;
}
