/* SPDX-License-Identifier: MIT */
/* rc files: actions and services, as plain structures. */
#ifndef SYSPROPS_PARSE_RC_H
#define SYSPROPS_PARSE_RC_H

#include "parse/expand.h"
#include "parse/rc/tuning.h"
#include "parse/text.h"
#include "util/map.h"
#include "util/pool.h"

#define RC_SUFFIX ".rc"
#define RC_STATE_PREFIX "init.svc."
#define RC_PID_PREFIX "init.svc_debug_pid."
#define RC_UEVENTD_NOTE "this is for Android's ueventd, not for propd, and is passed over"
/* For hashes that must be the same in the next propd. */
#define RC_HASH_KEY 0x243f6a8885a308d3ull
#define RC_RESTART_PERIOD_MS 5000
/* Of a script's files together. propd holds text that is all short lines in 30 times its size. */
#define RC_TEXT_MAX (1u << 20)

enum rc_op {
	RC_CHMOD,
	RC_CHOWN,
	RC_CLASS_RESET, /* the commands on classes stay together, from here to RC_CLASS_STOP */
	RC_CLASS_RESTART,
	RC_CLASS_START,
	RC_CLASS_STOP,
	RC_COPY,
	RC_ENABLE,
	RC_EXEC,
	RC_EXEC_BACKGROUND,
	RC_EXEC_START,
	RC_EXPORT,
	RC_INSMOD,
	RC_LOAD_ALL_PROPS,
	RC_LOAD_PERSIST_PROPS,
	RC_LOAD_SYSTEM_PROPS,
	RC_MKDIR,
	RC_MOUNT,
	RC_RESTART,
	RC_RESTORECON,
	RC_RESTORECON_RECURSIVE,
	RC_RM,
	RC_RMDIR,
	RC_SETPROP,
	RC_SETRLIMIT,
	RC_START,
	RC_STOP,
	RC_SYMLINK,
	RC_TRIGGER,
	RC_UMOUNT,
	RC_WAIT,
	RC_WAIT_FOR_PROP,
	RC_WRITE,
	RC_OP_COUNT,
};

struct rc_command {
	enum rc_op op;
	/* As written, the command's own name first. */
	struct strings words;
	/*
	 * The first word after the options, or for exec the program. It is fixed before expansion,
	 * so that a value cannot pose as an option.
	 */
	size_t operands;
	struct place place;
};

struct rc_commands {
	ARRAY_OF(struct rc_command);
};

struct rc_condition {
	char *name;
	char *value; /* NULL for "*" */
};

struct rc_action {
	char *event; /* or NULL */
	struct {
		ARRAY_OF(struct rc_condition);
	} conditions;
	struct rc_commands commands;
	struct place place;
};

/* Users and groups stay names, because they may differ on the machine that runs the file. */
struct rc_socket {
	char *name;
	int type;
	bool passcred;
	bool listen;
	mode_t mode;
	char *user;
	char *group;
	char *label;
};

struct rc_file {
	char *path; /* not yet expanded */
	int access; /* O_RDONLY, O_WRONLY or O_RDWR */
};

struct rc_service {
	char *name;
	struct strings argv;
	struct strings classes;
	char *user;
	struct strings groups;
	char *seclabel;
	bool has_capabilities;
	unsigned long long capabilities;
	struct strings environment; /* NAME=VALUE */
	struct {
		ARRAY_OF(struct rc_socket);
	} sockets;
	struct {
		ARRAY_OF(struct rc_file);
	} files;
	struct strings pid_files;
	struct rc_tuning tuning;
	struct rc_commands onrestart;
	unsigned long long restart_period_ms;
	unsigned long long timeout_ms; /* or 0 */
	bool gentle_kill;
	char *console; /* NULL, or a path */
	bool stdio_to_kmsg;
	bool disabled;
	bool oneshot;
	bool override;
	/* If not 0, the line of an option that cannot be honoured, so that it must not start. */
	unsigned int unfit_line;
	/* Of all its words, to tell whether it has been edited. */
	unsigned long long hash;
	struct place place;
};

/* Positions in a script's actions, in file order. */
struct rc_positions {
	ARRAY_OF(size_t);
};

struct rc_text {
	char *data;
	const char *path;
	bool bare_names;
};

/* Any number of files. A zeroed script is empty. */
struct rc_script {
	struct {
		ARRAY_OF(struct rc_action);
	} actions;
	struct {
		ARRAY_OF(struct rc_service *);
	} services;

	/* To struct rc_positions. An action with an event is in the first alone. */
	struct map by_event;
	struct map by_property;
	struct map services_by_name;

	struct pool definitions; /* has the name of each service */
	/* Of an outline, which rc_walk() parses again. */
	struct {
		ARRAY_OF(struct rc_text);
	} texts;

	struct strings paths; /* for the places to point into */
	struct map files_read;
	size_t text_len;
};

/* Where a script comes from. */
struct rc_source {
	unsigned int file_flags; /* FILE_* */
	expand_lookup_fn *lookup; /* for the paths of imports; with NULL they are not followed */
	void *cookie;
	struct diag *diag;
	const char *root; /* NULL, or the tree that holds absolute imports */
	bool bare_names; /* take $name for ${name} */
	/*
	 * If given, for all its files, the script is an outline, which takes little more memory than its
	 * text. It holds no service, and only the actions for whose triggers this returns true.
	 */
	bool (*keeps)(void *cookie, const struct rc_action *action);
};

/*
 * Any may be NULL. What each is given lasts for the call. Commands come by themselves: after their
 * action, and before their service.
 */
struct rc_visitor {
	void (*action)(void *cookie, const struct rc_action *action);
	void (*command)(void *cookie, const struct rc_command *command);
	void (*service)(void *cookie, const struct rc_service *service);
};

/* Each adds a file and its imports. What is wrong is reported and left out. */
void rc_read(struct rc_script *script, const char *path, const struct rc_source *source);
void rc_parse(struct rc_script *script, const struct text *text, const struct rc_source *source);
/* Visits all that the files hold, in an outline too. */
void rc_walk(const struct rc_script *script, const struct rc_visitor *visitor, void *cookie);
void rc_free(struct rc_script *script);

/* For arguments that are known only once expanded. Each returns NULL, or what is wrong. */
const char *rc_parse_mode(const char *text, mode_t *mode);
const char *rc_parse_seconds(const char *text, unsigned long long *ms);
const char *rc_check_event(const char *text);
const char *rc_check_settable(const char *name);
const char *rc_check_variable(const char *name);

#endif /* SYSPROPS_PARSE_RC_H */
