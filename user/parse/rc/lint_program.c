// SPDX-License-Identifier: MIT
/* Finds why a program would not start, or would not get the arguments that were meant. */
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "parse/rc/lint.h"
#include "parse/root.h"

/* The kernel reads no more of a #! line. */
#define FIRST_LINE_MAX 256
#define UTF8_MARK "\xef\xbb\xbf"

/* For fnmatch(). */
static const char *const shell_words[] = {
	">*", "[12&]>*", "<", "</*", "|", "||", "&", "&&", "'*", "`*", "~/*",
};

static void check_arguments(char *const *argv, struct place place, struct diag *diag)
{
	for (char *const *word = argv + 1; *word; word++) {
		/* A word with a space was quoted, as a script for sh -c is. */
		for (size_t i = 0; !strchr(*word, ' ') && i < ARRAY_SIZE(shell_words); i++) {
			if (fnmatch(shell_words[i], *word, 0))
				continue;
			diag_warning(
				diag, place,
				"no shell reads this line, so %s is passed on as it stands; %s",
				*word,
				**word == '\'' ? "use double quotes" : "use /bin/sh -c \"...\"");
			return;
		}
	}
}

static void read_first_line(const char *path, char *line)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
	ssize_t len = fd < 0 ? 0 : read(fd, line, FIRST_LINE_MAX - 1);

	line[len < 0 ? 0 : len] = '\0';
	line[strcspn(line, "\n")] = '\0';
	if (fd >= 0)
		close(fd);
}

static void check_script(const char *program, const char *path, struct place place,
			 const struct rc_lint *lint)
{
	char line[FIRST_LINE_MAX], *rest = line + strlen("#!"), *interpreter;

	read_first_line(path, line);
	if (!strncmp(line, UTF8_MARK "#!", strlen(UTF8_MARK "#!")))
		diag_warning(lint->diag, place,
			     "%s has a byte-order mark before its #!; save it without one",
			     program);
	if (strncmp(line, "#!", strlen("#!")) != 0)
		return;
	if (strchr(line, '\r')) {
		diag_warning(lint->diag, place,
			     "the #! line of %s ends in CR; save it with LF line endings", program);
		return;
	}
	interpreter = text_next_word(&rest);
	if (lint->root && interpreter && !root_has(lint->root, interpreter))
		diag_warning(lint->diag, place, "%s needs %s, which is not in the tree", program,
			     interpreter);
}

/* These are warnings, because a mount or an earlier command may yet supply the file. */
static void check_file(const char *program, struct place place, const struct rc_lint *lint)
{
	char *path = root_follow(lint->root, program);
	struct stat status;

	if (stat(path, &status)) {
		if (lint->root)
			diag_warning(lint->diag, place, "the program %s is not in the tree",
				     program);
	} else if (!S_ISREG(status.st_mode) || !(status.st_mode & 0111)) {
		diag_warning(lint->diag, place, "%s is not an executable file (chmod +x)", program);
	} else {
		check_script(program, path, place, lint);
	}
	free(path);
}

void rc_lint_program(char *const *argv, struct place place, const struct rc_lint *lint)
{
	if (!rc_may_be_absolute(argv[0]))
		diag_error(lint->diag, place,
			   "'%s' cannot be run: give the program's absolute path", argv[0]);
	else if (!strchr(argv[0], '$'))
		check_file(argv[0], place, lint);
	check_arguments(argv, place, lint->diag);
}
