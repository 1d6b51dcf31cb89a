// SPDX-License-Identifier: MIT
#include "saved/spelling.h"

#include <common/syntax.h>
#include <ctype.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>

#include "util/buffer.h"

/* No legal name has either. */
#define CAPITAL '^'
#define COLON '='

/* The escaped prefix is the shorter, so that the longest name fits jffs2's 254 bytes. */
static const struct prefix {
	const char *plain;
	const char *escaped;
} prefixes[] = {
	{ SYSPROPS_PERSIST_PREFIX, "%p." },
	{ SYSPROPS_NEXT_BOOT_PREFIX, "%n." },
};

static const char *after(const char *text, const char *prefix)
{
	return strncmp(text, prefix, strlen(prefix)) ? NULL : text + strlen(prefix);
}

static bool take(struct buffer *spelled, struct file_name *out)
{
	bool fits = spelled->len && spelled->len < sizeof(out->text);

	snprintf(out->text, sizeof(out->text), "%s", fits ? spelled->data : "");
	buffer_free(spelled);
	return fits;
}

bool spelling_escape(const char *name, struct file_name *file)
{
	struct buffer spelled = {};

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		const char *at = after(name, prefixes[i].plain);

		if (at)
			buffer_add_string(&spelled, prefixes[i].escaped);
		for (; at && *at; at++) {
			if (isupper((unsigned char)*at))
				buffer_add_char(&spelled, CAPITAL);
			buffer_add_char(&spelled,
					(char)(*at == ':' ? COLON : tolower((unsigned char)*at)));
		}
	}
	return take(&spelled, file);
}

bool spelling_unescape(const char *file, struct file_name *name)
{
	struct buffer spelled = {};
	struct file_name again;

	for (size_t i = 0; i < ARRAY_SIZE(prefixes); i++) {
		const char *at = after(file, prefixes[i].escaped);

		if (at)
			buffer_add_string(&spelled, prefixes[i].plain);
		for (; at && *at; at++) {
			if (*at == CAPITAL && at[1])
				buffer_add_char(&spelled, (char)toupper((unsigned char)*++at));
			else
				buffer_add_char(&spelled, (char)(*at == COLON ? ':' : *at));
		}
	}
	/* A second spelling would be loaded, but never found by a set or delete. */
	return take(&spelled, name) && spelling_escape(name->text, &again) &&
	       !strcmp(again.text, file);
}

bool spelling_fits(const struct directory *directory, const char *name)
{
	struct file_name file;

	if (!directory->traits.is_fat && strlen(name) <= directory->traits.name_max)
		return true;
	return spelling_escape(name, &file) && strlen(file.text) <= directory->traits.name_max;
}

static int look_up(const struct directory *directory, const char *file)
{
	struct stat status;

	if (!fstatat(directory->fd, file, &status, AT_SYMLINK_NOFOLLOW))
		return 0;
	return errno == ENAMETOOLONG || errno == EINVAL ? -ENOENT : -errno;
}

static int note_spelling(const char *file, void *spellings)
{
	map_put(spellings, file, spellings);
	return 0;
}

/* Returns 0 if the file that @name finds is spelled so, and -EEXIST if it differs in case. */
static int check_case(struct directory *directory, const char *name)
{
	struct file_name other;
	int error;

	snprintf(other.text, sizeof(other.text), "%c%s", toupper((unsigned char)*name), name + 1);
	error = look_up(directory, other.text);
	if (error)
		return error == -ENOENT ? 0 : error;

	if (!directory->spellings.count)
		error = directory_walk(directory, note_spelling, &directory->spellings);
	if (error)
		map_free(&directory->spellings, NULL);
	return error ?: map_get(&directory->spellings, name) ? 0 : -EEXIST;
}

int spelling_locate(struct directory *directory, const char *name, struct file_name *file)
{
	int error = look_up(directory, name) ?: check_case(directory, name);
	bool is_taken = error == -EEXIST;

	if ((is_taken || error == -ENOENT) && spelling_escape(name, file)) {
		error = look_up(directory, file->text);
		if (error != -ENOENT || is_taken)
			return error;
	}
	snprintf(file->text, sizeof(file->text), "%s", name);
	return error == -EEXIST ? -ENAMETOOLONG : error;
}

void spelling_note_move(struct directory *directory, const char *from, const char *to)
{
	if (!directory->spellings.count)
		return;
	if (from)
		map_remove(&directory->spellings, from);
	if (to)
		note_spelling(to, &directory->spellings);
}
