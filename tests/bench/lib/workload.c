// SPDX-License-Identifier: MIT

#include <err.h>
#include <stdio.h>

#include "util/buffer.h"
#include "workload.h"

#define LABELS 231

static void read_corpus(struct workload *workload, const char *corpus, struct diag *diag)
{
	char *names = xasprintf("%s/workload-1500.tsv", corpus);
	char *contexts = xasprintf("%s/contexts/aosp-202404.property_contexts", corpus);
	struct text text;
	char *line;

	if (text_read(&text, names, 0, diag))
		errx(1, "cannot read %s", names);
	while ((line = text_next_line(&text))) {
		const char *name = strsep(&line, "\t");
		/* The module stores no sys.powerctl, so a name with the same label stands in. */
		const char *suffix = sysprops_is_message(name, strlen(name)) ? ".x" : "";

		strings_take(&workload->names, xasprintf("%s%s", name, suffix));
		strings_add(&workload->values, line ? line : "");
	}
	text_free(&text);

	if (text_read(&text, contexts, 0, diag))
		errx(1, "cannot read %s", contexts);
	contexts_parse(&workload->contexts, &text, diag);
	text_free(&text);
	free(names);
	free(contexts);
}

static char *random_word(unsigned int *seed, size_t len)
{
	char *word = xcalloc(len + 1, 1);

	for (size_t i = 0; i < len; i++)
		word[i] = 'a' + rand_r(seed) % 26;
	return word;
}

/* As on a phone: three values in four are under 8 bytes, and one in a hundred is long. */
static char *random_value(unsigned int *seed, const char **type)
{
	unsigned int kind = rand_r(seed) % 100;

	*type = kind < 25 ? "bool" : kind < 50 ? "int" : "string";
	if (kind < 25)
		return xstrdup(kind % 2 ? "true" : "false");
	if (kind < 50)
		return xasprintf("%d", rand_r(seed) % 1000);
	if (kind < 91)
		return random_word(seed, (kind < 76 ? 0 : 8) + rand_r(seed) % 8);
	return random_word(seed, kind < 98 ? 16 + rand_r(seed) % 16 : 64 + rand_r(seed) % 24);
}

/* Names average 29 bytes, two in five are ro.*, and a few labels have most of them. */
static void generate(struct workload *workload, struct diag *diag)
{
	struct buffer rules = {};
	unsigned int seed = 1;
	struct text text;

	for (int i = 0; i < WORKLOAD_SIZE; i++) {
		int label = i < LABELS ? i : rand_r(&seed) % (1 + rand_r(&seed) % 40);
		char *word = random_word(&seed, 1 + rand_r(&seed) % 20 + rand_r(&seed) % 20);
		char *name = xasprintf("%s.%s.%d", i % 5 < 2 ? "ro" : "vendor", word, i);
		const char *type;

		strings_take(&workload->names, name);
		strings_take(&workload->values, random_value(&seed, &type));
		buffer_printf(&rules, "%s u:object_r:label%d:s0 exact %s\n", name, label, type);
		free(word);
	}

	if (text_decode(&text, "generated", rules.data, rules.len, diag))
		errx(1, "cannot read the generated contexts");
	contexts_parse(&workload->contexts, &text, diag);
	text_free(&text);
	buffer_free(&rules);
}

void workload_load(struct workload *workload, size_t count)
{
	const char *corpus = getenv("SYSPROPS_CORPUS");
	struct diag diag = { .report = diag_to_stderr };

	*workload = (struct workload){};
	if (corpus && *corpus)
		read_corpus(workload, corpus, &diag);
	else
		generate(workload, &diag);
	contexts_finish(&workload->contexts, DIALECT_MODERN);

	for (size_t i = workload->names.count; i < count; i++) {
		strings_take(&workload->names,
			     xasprintf("%s.%zu", workload->names.items[i % WORKLOAD_SIZE],
				       i / WORKLOAD_SIZE));
		strings_add(&workload->values, workload->values.items[i % WORKLOAD_SIZE]);
	}
}

unsigned int *workload_picks(size_t picks, size_t count)
{
	unsigned int *numbers = xcalloc(picks, sizeof(*numbers));
	unsigned int seed = 2;

	for (size_t i = 0; i < picks; i++)
		numbers[i] = rand_r(&seed) % count;
	return numbers;
}
