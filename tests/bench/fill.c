// SPDX-License-Identifier: MIT
/* fill COUNT labelled|shared [AREA]: in the guest, loads the workload, and saves the area. */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/measure.h"
#include "lib/workload.h"
#include "parse/rules/tables.h"
#include <sysprops.h>

/* Each of the workload's labels has pages of its own, but stands for this type of the guest's. */
#define GUEST_LABEL "u:object_r:test_prop:s0"
#define RADIO_UID 1001

static void load_rules(const struct contexts *contexts, __u32 flags)
{
	struct sysprops_rules_args args;
	struct tables tables;
	struct acl acl = {};

	*array_push(&acl) = (struct acl_row){ .pattern = "", .uid = RADIO_UID };
	tables_build(&tables, contexts, &acl);
	array_for_each(label, &tables.labels)
		*label = tables.strings.len;
	buffer_add(&tables.strings, GUEST_LABEL, sizeof(GUEST_LABEL));

	args = tables_args(&tables, flags);
	must(sysprops_load_rules(&args), "rules");
}

/* The area up to the last page in use; the reader makes the file as long as the mapping. */
static void save_area(const char *path, size_t memory)
{
	size_t size = (8 << 20) + memory;
	int device = must(sysprops_open_device(), "device");
	const char *area = mmap(NULL, size, PROT_READ, MAP_SHARED, device, 0);
	FILE *file = fopen(path, "we");

	if (area == MAP_FAILED || !file || fwrite(area, size, 1, file) != 1 || fclose(file))
		err(1, "%s", path);
}

int main(int argc, char **argv)
{
	struct sysprops_status_args status;
	struct workload workload;

	if (argc < 3)
		errx(2, "usage: fill COUNT labelled|shared [AREA]");
	workload_load(&workload, atoi(argv[1]));
	load_rules(&workload.contexts,
		   strcmp(argv[2], "shared") ? 0 : SYSPROPS_RULES_NO_READ_CONTROL);

	for (size_t i = 0; i < workload.names.count; i++) {
		struct sysprops_change change = {
			.name = workload.names.items[i],
			.value = workload.values.items[i],
			.flags = SYSPROPS_CHANGE_DEFAULT,
		};
		int error = sysprops_apply(&change, NULL);

		/* A running propd has derived a few such names. */
		if (error != -SYSPROPS_E_READ_ONLY)
			must(error, change.name);
	}

	must(sysprops_status(&status, sizeof(status)), "status");
	printf("%llu %llu\n", status.memory >> 10, status.bookkeeping >> 10);
	if (argv[3])
		save_area(argv[3], status.memory);
	return 0;
}
