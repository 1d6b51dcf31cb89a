// SPDX-License-Identifier: MIT
/* ready: writes the workload as a prop file. ready COMMAND...: times it until propd is ready. */

#include <err.h>
#include <stdio.h>
#include <sysprops.h>
#include <unistd.h>

#include "lib/measure.h"
#include "lib/workload.h"

int main(int argc, char **argv)
{
	struct workload workload;
	double start = now_ns();
	pid_t pid;

	if (argc == 1) {
		workload_load(&workload, WORKLOAD_SIZE);
		for (size_t i = 0; i < WORKLOAD_SIZE; i++)
			printf("%s=%s\n", workload.names.items[i], workload.values.items[i]);
		return 0;
	}

	pid = must(fork(), "fork");
	if (!pid) {
		dup2(STDERR_FILENO, STDOUT_FILENO);
		execvp(argv[1], argv + 1);
		err(1, "%s", argv[1]);
	}
	must(sysprops_wait_value("ro.sysprops.ready", "true", 60000), "propd");
	printf("%d %.0f\n", pid, (now_ns() - start) / 1e6);
	return 0;
}
