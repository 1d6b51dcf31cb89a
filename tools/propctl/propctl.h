/* SPDX-License-Identifier: MIT */
/*
 * The commands. Each gets its own name as argv[0], calls tool_next_option()
 * first, and returns the exit status; main() flushes stdout.
 */
#ifndef TOOLS_PROPCTL_H
#define TOOLS_PROPCTL_H

#include <stdint.h>

#include "../common/tool.h"

#define PROPCTL_TIMEOUT_HELP "  --timeout SECONDS  how long to wait for propd; 10 by default\n"

/* Takes seconds and returns ms, or exits. */
int64_t propctl_parse_timeout(const char *text);
/* Reads the options of a command whose only one is --timeout. Returns ms, or -1 if not given. */
int64_t propctl_read_timeout(const struct tool *tool, int argc, char **argv);
extern const struct option propctl_timeout_options[];

/* The same, in the form that the library takes for the daemon. */
uint32_t propctl_read_daemon_timeout(const struct tool *tool, int argc, char **argv);
uint32_t propctl_parse_daemon_timeout(const char *text);

/* Waits for every unsaved change, and reports a failure. Returns the exit status. */
int propctl_wait_for_disk(uint32_t timeout_ms);
/* Likewise has propd move what its journal holds to the files. */
int propctl_update_files(uint32_t timeout_ms);

/* Returns NULL, or a sentence on what an editor or echo seems to have added to @value. */
const char *propctl_find_oddity(const char *value);

/* Prints the line "key: value", with control characters escaped. */
__printf(2, 3) void propctl_print_field(const char *key, const char *format, ...);
void propctl_print_number(const char *key, unsigned long long number);
void propctl_print_share(const char *key, unsigned long long used, unsigned long long limit,
			 const char *unit);
/* NULL is unset. */
void propctl_print_value(const char *value);
/* Indented, with no key; in JSON an array. It cuts @lines up. */
void propctl_print_lines(const char *key, char *lines);
/* Between these two, those print the members of a JSON object. The second may stand alone. */
void propctl_begin_json(void);
void propctl_end_fields(void);

#define PROPCTL_JSON_HELP "  --json             print JSON\n"
/* For a command whose options are --timeout and --json. Returns whether the second was given. */
bool propctl_read_json_options(const struct tool *tool, int argc, char **argv,
			       uint32_t *timeout_ms);
extern const struct option propctl_json_options[];

int propctl_status(int argc, char **argv);
int propctl_explain(int argc, char **argv);
int propctl_wait(int argc, char **argv);
int propctl_load(int argc, char **argv);
int propctl_dump(int argc, char **argv);
int propctl_sync(int argc, char **argv);
int propctl_reset(int argc, char **argv);
int propctl_saved(int argc, char **argv);
int propctl_reload(int argc, char **argv);
int propctl_check(int argc, char **argv);
int propctl_service(int argc, char **argv);
int propctl_services(int argc, char **argv);
int propctl_logs(int argc, char **argv);
int propctl_triggers(int argc, char **argv);
int propctl_trigger(int argc, char **argv);
int propctl_trace(int argc, char **argv);
int propctl_android(int argc, char **argv);
int propctl_app(int argc, char **argv);

#endif /* TOOLS_PROPCTL_H */
