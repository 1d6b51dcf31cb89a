// SPDX-License-Identifier: MIT
#include "parse/rules/acl.h"

#include <common/types.h>
#include <grp.h>
#include <pwd.h>

#define ROW_SYNTAX "PREFIX [user=NAME|UID] [group=NAME|GID] [app-id] [exact]"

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

/* Returns false for a word that is unknown or given twice. */
static bool parse_word(struct row_words *words, char *word)
{
	char *value = strchr(word, '=');
	const char **field;

	if (!value) {
		uint32_t flag = !strcmp(word, "exact")	? SYSPROPS_RULE_EXACT :
				!strcmp(word, "app-id") ? SYSPROPS_RULE_APP_ID :
							  0;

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
			diag_error(diag, place, "unexpected '%s'; a row is " ROW_SYNTAX, word);
			return false;
		}
	}
	if (!words->user && !words->group)
		diag_error(diag, place, "the row names no user and no group; it is " ROW_SYNTAX);
	else if (!words->user && (words->flags & SYSPROPS_RULE_APP_ID))
		diag_error(diag, place, "app-id needs user=");
	else
		return true;
	return false;
}

static void parse_line(struct acl *acl, char *line, struct place place, struct diag *diag)
{
	struct row_words words = {};
	struct acl_row row = {};
	const char *pattern;

	*strchrnul(line, '#') = '\0';
	if (!text_check_encoding(line, strlen(line), place, diag))
		return;
	close_up_equals(line);
	pattern = text_next_word(&line);
	if (!parse_words(&words, line, place, diag))
		return;
	pattern = text_parse_pattern(pattern, words.flags & SYSPROPS_RULE_EXACT, place, diag);
	if (!pattern || !parse_id(acl, &users, words.user, &row.uid, place, diag) ||
	    !parse_id(acl, &groups, words.group, &row.gid, place, diag))
		return;

	if ((words.flags & SYSPROPS_RULE_APP_ID) && row.uid >= SYSPROPS_UIDS_PER_USER) {
		diag_error(diag, place, "an app id is below %d", SYSPROPS_UIDS_PER_USER);
		return;
	}
	if (words.group && !row.gid && !words.user)
		diag_warning(diag, place, "group 0 matches nobody; root needs no row");
	if (!row.uid && !row.gid)
		return;
	row.pattern = xstrdup(pattern);
	row.flags = words.flags;
	*array_push(acl) = row;
}

void acl_parse(struct acl *acl, struct text *text, struct diag *diag)
{
	char *line;

	while ((line = text_next_statement(text)))
		parse_line(acl, line, text->place, diag);
}

void acl_free(struct acl *acl)
{
	array_for_each(row, acl)
		free(row->pattern);
	free(acl->items);
	*acl = (struct acl){};
}
