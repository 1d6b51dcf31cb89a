/* SPDX-License-Identifier: MIT */
/* What the files of the rc parser share. */
#ifndef SYSPROPS_PARSE_RC_SYNTAX_H
#define SYSPROPS_PARSE_RC_SYNTAX_H

#include "parse/rc/rc.h"

struct rc_scanner {
	const char *at;
	struct place place;
	unsigned int unclosed_quotes;
	struct diag *diag;
};

struct rc_statement {
	struct strings words; /* at least one */
	struct place place;
	bool broken; /* and reported; the first word still tells what it was meant to be */
	bool bare_names;
	struct diag *diag;
};

/* Returns false at the end. Otherwise the caller frees the words. */
bool rc_next_statement(struct rc_scanner *scanner, struct rc_statement *statement);

bool rc_starts_section(const char *line);

/* These report what is wrong, and return false for it. */
bool rc_check_count(const struct rc_statement *statement, size_t first, size_t min, size_t max);
/* This one also puts braces round a bare name, where those are allowed, which moves the words. */
bool rc_check_expansions(struct rc_statement *statement, size_t first);
bool rc_check_word(const struct rc_statement *statement, const char *word, const char *fault);

/* Replaces @words by those of @statement from @first on, and leaves that with none. */
void rc_take_words(struct strings *words, struct rc_statement *statement, size_t first);

/* @list ends with NULL. */
bool rc_is_listed(const char *word, const char *const *list);

bool rc_is_command(const char *name);
/* Takes the words from @first on as a command. Returns false after an error. */
bool rc_add_command(struct rc_commands *commands, struct rc_statement *statement, size_t first);
void rc_free_commands(struct rc_commands *commands);

/* Returns false after an error, with nothing to free. */
bool rc_begin_action(struct rc_action *action, const struct rc_statement *statement);
/* Moves @action into @script, or frees it. */
void rc_end_action(struct rc_script *script, struct rc_action *action);
void rc_free_action(struct rc_action *action);

/* Returns NULL after an error. */
struct rc_service *rc_begin_service(struct rc_statement *statement);
void rc_add_option(struct rc_service *service, struct rc_statement *statement);
/* Notes its name in @script, as of the last of its paths. Gives it @service too, or frees that. */
void rc_end_service(struct rc_script *script, struct rc_service *service,
		    const struct rc_source *source);
/* Is this the definition that counts? */
bool rc_service_stands(const struct rc_script *script, const struct rc_service *service);
void rc_free_service(struct rc_service *service);

/* Returns the number of a capability such as NET_ADMIN, or -1. */
int rc_capability(const char *name);

#endif /* SYSPROPS_PARSE_RC_SYNTAX_H */
