// SPDX-License-Identifier: MIT
#include "input.h"

#include "../common/tool.h"
#include "parse/saved.h"
#include "util/file_name.h"

/* Protobuf's tags for a record and for its value, and how far apart a name can put them. */
#define RECORD_TAG 0x0a
#define VALUE_TAG 0x12
#define VALUE_TAG_REACH (SYSPROPS_NAME_MAX + 16)

/* The first tag is a newline, but the second is a control character that no text has so early. */
static bool is_saved(const char *path, const struct buffer *bytes)
{
	size_t reach = bytes->len < VALUE_TAG_REACH ? bytes->len : VALUE_TAG_REACH;

	return bytes->len && bytes->data[0] == RECORD_TAG &&
	       (memchr(bytes->data, VALUE_TAG, reach) ||
		!strcmp(file_name(path), SAVED_PROTO_FILE));
}

bool input_read(struct input *input, const char *path, struct diag *diag)
{
	bool is_stdin = !strcmp(path, "-");
	struct buffer bytes = {};
	struct file_id id = {};
	int error;

	*input = (struct input){ .path = is_stdin ? "(stdin)" : path };
	if (is_stdin)
		error = file_read_fd(0, input->path, &bytes, diag);
	else
		error = file_read(path, FILE_ANY_KIND, &bytes, &id, diag);
	if (!error && is_saved(path, &bytes)) {
		input->saved = bytes;
		return true;
	}
	if (!error)
		error = text_take(&input->text, input->path, &bytes, diag);
	input->text.id = id;
	buffer_free(&bytes);
	return !error;
}

struct taker {
	struct props *props;
	struct place place;
};

static void take_saved(void *cookie, const char *name, const char *value)
{
	const struct taker *taker = cookie;

	props_add(taker->props, name, value, taker->place, PROP_OPEN);
}

void input_parse_props(struct input *input, struct props *props)
{
	if (input->saved.len)
		saved_proto_read(take_saved, &(struct taker){ props, place_at(input->path, 0) },
				 input->saved.data, input->saved.len, input->path, props->diag);
	else
		props_parse(props, &input->text);
}

void input_free(struct input *input)
{
	buffer_free(&input->saved);
	text_free(&input->text);
}

enum dialect input_parse_dialect(const char *word)
{
	enum dialect dialect = DIALECT_CLASSIC;

	if (!dialect_parse(word, &dialect))
		tool_usage_error("the dialect is classic or modern, not '%s'", word);
	return dialect;
}
