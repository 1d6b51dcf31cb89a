// SPDX-License-Identifier: MIT
#include "parsing.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/dirs.h"

static struct buffer messages;
struct diag parsing_diag = { .report = diag_to_buffer, .cookie = &messages };

void assert_messages(const char *expected)
{
	char *got = buffer_take(&messages);

	assert_string_equal(got, expected);
	free(got);
}

struct text *text_of(const char *string)
{
	static struct text text;

	text_free(&text);
	assert_int_equal(text_decode(&text, "f", string, strlen(string), &parsing_diag), 0);
	return &text;
}

void assert_props(struct props *props, const char *expected)
{
	struct prop_list list = props_by_name(props);
	struct buffer got = {};

	array_for_each(prop, &list)
		buffer_printf(&got, "%s=%s\n", (*prop)->name, prop_value(*prop));
	assert_string_equal(buffer_string(&got), expected);
	buffer_free(&got);
	free((void *)list.items);
	props_free(props);
}

int enter_scratch(void **state)
{
	char *path = xasprintf("%s/sysprops-XXXXXX", getenv("TMPDIR") ?: "/tmp");

	*state = path;
	buffer_free(&messages);
	umask(022);
	return !mkdtemp(path) || chdir(path);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	(void)status;
	(void)type;
	(void)walk;
	return remove(path);
}

int leave_scratch(void **state)
{
	int error = chdir("/") || nftw(*state, remove_entry, 16, FTW_DEPTH | FTW_PHYS);

	free(*state);
	return error;
}

void put_file(const char *path, const char *contents)
{
	FILE *file;

	assert_int_equal(make_parents(path, 0755), 0);
	file = fopen(path, "we");
	assert_non_null(file);
	assert_int_not_equal(fputs(contents, file), EOF);
	assert_int_equal(fclose(file), 0);
}
