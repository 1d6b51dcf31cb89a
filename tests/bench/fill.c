// SPDX-License-Identifier: MIT
/* fill COUNT labelled|shared [AREA]: in the guest, loads the workload, and saves the area. */

#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "lib/measure.h"
#include "lib/workload.h"
#include "util/buffer.h"
#include <sysprops.h>

/* Each of the workload's labels has pages of its own, but stands for this type of the guest's. */
#define GUEST_LABEL "u:object_r:test_prop:s0"
#define RADIO_UID 1001

static __u32 add_string(struct buffer *strings, const char *text)
{
	size_t offset = strings->len;

	buffer_add(strings, text, strlen(text) + 1);
	return offset;
}

static void load_rules(const struct contexts *contexts, __u32 flags)
{
	struct sysprops_context_rule *rules = xcalloc(contexts->count, sizeof(*rules));
	__u32 *labels = xcalloc(contexts->count, sizeof(*labels));
	struct sysprops_acl_rule grant = { .uid = RADIO_UID };
	struct sysprops_rules_args args = { .size = sizeof(args), .flags = flags };
	struct buffer strings = {};
	struct map numbers = {};

	grant.pattern = add_string(&strings, "");
	for (size_t i = 0; i < contexts->count; i++) {
		const struct context_rule *rule = &contexts->items[i];
		struct map_entry *label = map_entry(&numbers, rule->label);

		if (!label->value) {
			label->value = &labels[args.label_count];
			labels[args.label_count++] = add_string(&strings, GUEST_LABEL);
		}
		rules[i].flags = rule->exact ? SYSPROPS_RULE_EXACT : 0;
		rules[i].label = (__u32 *)label->value - labels;
		rules[i].pattern = add_string(&strings, rule->pattern);
		rules[i].type = add_string(&strings, rule->type);
	}

	args.strings = (uintptr_t)strings.data;
	args.strings_size = strings.len;
	args.labels = (uintptr_t)labels;
	args.contexts = (uintptr_t)rules;
	args.context_count = contexts->count;
	args.acl = (uintptr_t)&grant;
	args.acl_count = 1;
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

		must(sysprops_apply(&change, NULL), change.name);
	}

	must(sysprops_status(&status, sizeof(status)), "status");
	printf("%llu %llu\n", status.memory >> 10, status.bookkeeping >> 10);
	if (argv[3])
		save_area(argv[3], status.memory);
	return 0;
}
