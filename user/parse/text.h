/* SPDX-License-Identifier: MIT */
/* The one place that decodes text files as people save them. */
#ifndef SYSPROPS_PARSE_TEXT_H
#define SYSPROPS_PARSE_TEXT_H

#include "parse/file.h"

/*
 * Decoded text: one C string with no byte-order mark, in which every line, the last too, ends in
 * LF alone. Bytes that are not UTF-8 stay, and a NUL or a broken UTF-16 unit becomes 0xff, so that
 * they do no harm in a comment; pass everything else through text_check_encoding().
 */
struct text {
	char *data;
	size_t len;
	struct file_id id; /* zero unless text_read() made it */
	struct place place; /* borrows the path; the line is the one last taken */
	size_t next; /* where text_next_line() goes on */
};

/* These return 0, or a negative errno with no lines and nothing to free. @flags are FILE_*. */
int text_read(struct text *text, const char *path, unsigned int flags, struct diag *diag);
int text_decode(struct text *text, const char *path, const void *bytes, size_t len,
		struct diag *diag);
/* Decodes @bytes where they are, and leaves that buffer empty. */
int text_take(struct text *text, const char *path, struct buffer *bytes, struct diag *diag);
void text_free(struct text *text);

/* Cuts the next line out of the text, without its LF. Returns NULL at the end. */
char *text_next_line(struct text *text);
/* Likewise, but trimmed, and skipping blank lines and those that start with #. */
char *text_next_statement(struct text *text);
/* Cuts the next word off *@rest. Returns NULL if there is none. */
char *text_next_word(char **rest);
char *text_trim(char *string);
/* Returns how many bytes of @string fit in @limit with no character cut in two. */
size_t text_fitting_len(const char *string, size_t limit);

/* Each of these returns true, or false after an error that gives the cause. */
bool text_check_encoding(const char *string, size_t len, struct place place, struct diag *diag);
bool text_check_name(const char *name, struct place place, struct diag *diag);
bool text_check_value(const char *value, struct place place, struct diag *diag);

/* Names the character that starts or ends @string and that an editor does not show, or is NULL. */
const char *text_unseen_edge(const char *string);

/* Takes the start of a name or of ctl.VERB$SERVICE. Returns it, "" for *, or NULL after an error. */
const char *text_parse_pattern(const char *word, bool exact, struct place place, struct diag *diag);

#endif /* SYSPROPS_PARSE_TEXT_H */
