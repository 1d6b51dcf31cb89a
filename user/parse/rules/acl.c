// SPDX-License-Identifier: MIT
#include "parse/rules/acl.h"

#include <common/types.h>
#include <ctype.h>
#include <grp.h>
#include <pwd.h>

#include "util/distance.h"

#define ROW_OPTIONS "[user=NAME|UID] [group=NAME|GID] [app-id] [exact]"
#define READ_WORD "read"

struct row_words {
	const char *user;
	const char *group;
	uint32_t flags;
};

static bool find_user(const char *name, uint32_t *id)
{
	const struct passwd *user = getpwnam(name);

	if (user)
		*id = user->pw_uid;
	return user;
}

static bool find_group(const char *name, uint32_t *id)
{
	const struct group *group = getgrnam(name);

	if (group)
		*id = group->gr_gid;
	return group;
}

static const struct id_kind {
	const char *noun;
	bool (*find)(const char *name, uint32_t *id);
} users = { "user", find_user }, groups = { "group", find_group };

static bool parse_id(const struct acl *acl, const struct id_kind *kind, const char *word,
		     uint32_t *id, struct place place, struct diag *diag)
{
	size_t len = word ? strlen(word) : 0;
	__u64 number;

	if (!word)
		return true;
	if (sysprops_count_digits(word, len) != len) {
		if (kind->find(word, id))
			return true;
		diag_report(diag, acl->foreign ? DIAG_WARNING : DIAG_ERROR, place,
			    "there is no %s '%s' on this machine", kind->noun, word);
		return false;
	}
	if (!sysprops_parse_digits(word, len, 10, &number) || number >= UINT32_MAX) {
		diag_error(diag, place, "%s= needs a name, or a number below %u", kind->noun,
			   UINT32_MAX);
		return false;
	}
	*id = number;
	return true;
}

static uint32_t flag_for(const char *word)
{
	static const struct {
		const char *word;
		uint32_t flag;
	} flags[] = {
		{ "exact", SYSPROPS_RULE_EXACT },
		{ "app-id", SYSPROPS_RULE_APP_ID },
		{ READ_WORD, SYSPROPS_RULE_READ },
	};

	for (size_t i = 0; i < ARRAY_SIZE(flags); i++)
		if (!strcmp(word, flags[i].word))
			return flags[i].flag;
	return 0;
}

/* Returns false for a word that is unknown or given twice. */
static bool parse_word(struct row_words *words, char *word)
{
	char *value = strchr(word, '=');
	const char **field;

	if (!value) {
		uint32_t flag = flag_for(word);

		words->flags |= flag;
		return flag;
	}
	field = sysprops_equals(word, value - word, users.noun)	 ? &words->user :
		sysprops_equals(word, value - word, groups.noun) ? &words->group :
								   NULL;
	if (!field || *field)
		return false;
	*field = value + 1;
	return true;
}

static void close_up_equals(char *line)
{
	char *out = line;

	for (const char *at = line; *at; at++) {
		while (*at == '=' && out > line && (out[-1] == ' ' || out[-1] == '\t'))
			out--;
		*out++ = *at;
		if (*at == '=')
			at += strspn(at + 1, " \t");
	}
	*out = '\0';
}

static bool parse_words(struct row_words *words, char *rest, struct place place, struct diag *diag)
{
	char *word;

	while ((word = text_next_word(&rest))) {
		if (!parse_word(words, word)) {
			diag_error(diag, place, "unexpected '%s'; a row is PREFIX %s" ROW_OPTIONS,
				   word, words->flags & SYSPROPS_RULE_READ ? READ_WORD " " : "");
			return false;
		}
	}
	if (!words->user && !words->group && !(words->flags & SYSPROPS_RULE_READ))
		diag_error(diag, place,
			   "the row names no user and no group; it is PREFIX " ROW_OPTIONS);
	else if (!words->user && (words->flags & SYSPROPS_RULE_APP_ID))
		diag_error(diag, place, "app-id needs user=");
	else
		return true;
	return false;
}

/* Returns false if the row is bad. */
static bool parse_row(struct acl *acl, char *line, struct place place, struct diag *diag)
{
	struct row_words words = {};
	struct acl_row row = {};
	const char *pattern;

	if (!text_check_encoding(line, strlen(line), place, diag))
		return false;
	close_up_equals(line);
	pattern = text_next_word(&line);
	if (!parse_words(&words, line, place, diag))
		return false;
	pattern = text_parse_pattern(pattern, words.flags & SYSPROPS_RULE_EXACT, place, diag);
	if (!pattern || !parse_id(acl, &users, words.user, &row.uid, place, diag) ||
	    !parse_id(acl, &groups, words.group, &row.gid, place, diag))
		return false;

	if ((words.flags & SYSPROPS_RULE_APP_ID) && row.uid >= SYSPROPS_UIDS_PER_USER) {
		diag_error(diag, place, "an app id is below %d", SYSPROPS_UIDS_PER_USER);
		return false;
	}
	if (words.group && !row.gid && !words.user)
		diag_warning(diag, place, "group 0 matches nobody; root needs no row");
	if (row.uid || row.gid || (words.flags & SYSPROPS_RULE_READ)) {
		row.pattern = pool_intern(&acl->patterns, pattern);
		row.flags = words.flags;
		*array_push(acl) = row;
	}
	return true;
}

/* Whether the word, in any case and whatever is stuck to it, follows the line's prefix. */
static bool mentions_read(const char *line)
{
	for (const char *at = line + strcspn(line, " \t"); (at = strcasestr(at, READ_WORD)); at++)
		if (!sysprops_is_name_char(at[-1]) && at[-1] != '=' &&
		    !isalnum((unsigned char)at[strlen(READ_WORD)]))
			return true;
	/* A slip in the word itself must not open the names either. */
	for (const char *at = line; *(at += strcspn(at, " \t"));) {
		size_t len = strcspn(at += strspn(at, " \t"), " \t");

		if (!memchr(at, '=', len) && (distance(at, len, READ_WORD) <= 2 ||
					      !strncasecmp(at, READ_WORD, strlen(READ_WORD))))
			return true;
	}
	return false;
}

/* Returns as much of the line's prefix as a name can start with. */
static char *legal_prefix(const char *line)
{
	int len = 0;

	while (len < SYSPROPS_NAME_MAX && sysprops_is_name_char(line[len]) &&
	       (line[len] != '.' || (len && line[len - 1] != '.')))
		len++;
	return xasprintf("%.*s", len, line);
}

/* To skip a bad read row would show its names to all, so it is kept as one that admits nobody. */
static void parse_line(struct acl *acl, char *line, struct place place, struct diag *diag)
{
	char *prefix;

	*strchrnul(line, '#') = '\0';
	prefix = mentions_read(line) ? legal_prefix(line) : NULL;
	if (parse_row(acl, line, place, diag) || !prefix) {
		free(prefix);
		return;
	}
	if (!acl->foreign)
		diag_warning(diag, place, "so this row lets only root read %s*", prefix);
	*array_push(acl) = (struct acl_row){ .pattern = pool_intern(&acl->patterns, prefix),
					     .flags = SYSPROPS_RULE_READ };
	free(prefix);
}

void acl_parse(struct acl *acl, struct text *text, struct diag *diag)
{
	char *line;

	while ((line = text_next_statement(text)))
		parse_line(acl, line, text->place, diag);
}

void acl_free(struct acl *acl)
{
	pool_free(&acl->patterns);
	free(acl->items);
	*acl = (struct acl){};
}
