// SPDX-License-Identifier: MIT
#include "parse/rc/match.h"

#include <glob.h>
#include <string.h>
#include <sys/socket.h>

#include "lib/parsing.h"

static struct rc_script script;

/* A property's value is the part of its name after the dot, if it has one. */
static const char *lookup(void *cookie, const char *name)
{
	const char *dot = strchr(name, '.');

	(void)cookie;
	return dot ? dot + 1 : NULL;
}

static const struct rc_source source = { .lookup = lookup, .diag = &parsing_diag };

static void parse(const char *string)
{
	rc_free(&script);
	rc_parse(&script, text_of(string), &source);
}

static void read_file(const char *path)
{
	rc_free(&script);
	rc_read(&script, path, &source);
}

/* An action is its event, then each command in brackets with a bar after each word. */
static void assert_actions(const char *expected)
{
	struct buffer got = {};

	array_for_each(action, &script.actions) {
		buffer_add_string(&got, action->event ?: "-");
		array_for_each(command, &action->commands) {
			buffer_add_char(&got, '[');
			array_for_each(word, &command->words)
				buffer_printf(&got, "%s|", *word);
			buffer_add_char(&got, ']');
		}
	}
	assert_string_equal(buffer_string(&got), expected);
	buffer_free(&got);
}

static void assert_lines(struct rc_positions *matches, const char *expected)
{
	struct buffer got = {};

	array_for_each(position, matches)
		buffer_printf(&got, "%u ", script.actions.items[*position].place.line);
	assert_string_equal(buffer_string(&got), expected);
	buffer_free(&got);
	free(matches->items);
}

static void assert_set_runs(const char *name, const char *value, const char *lines)
{
	struct rc_positions matches = {};

	rc_match_set(&script, name, value, lookup, NULL, &matches);
	assert_lines(&matches, lines);
}

static void words_follow_androids_tokens(void **state)
{
	(void)state;
	parse("on a # comment \"\n"
	      "\texec /x a\"b c\"d \"\" 'e f' g#h \"\\n\" \\n\\t\\r\\\\\\q\\ \\\" #i\n"
	      "exec /y jo\\\n   ined apart \\\n\t\\\n next \"two\nlines\"\n"
	      "nonsense");
	assert_actions(
		"a[exec|/x|ab cd||'e|f'|g#h|\\n|\n\t\r\\q \"|][exec|/y|joined|apart|next|two\nlines|]");
	assert_messages("f:8: error: 'nonsense': unknown command\n");
}

static void a_hash_that_starts_a_continued_line_is_a_word(void **state)
{
	(void)state;
	parse("on a\nexec /x -a \\\n#  -b \\\n  -c # comment\n");
	assert_actions("a[exec|/x|-a|#|-b|-c|]");
	assert_messages(
		"f:3: warning: after a backslash '#' starts no comment, and the line's words are arguments; remove the line\n");
}

static void an_unclosed_quote_costs_only_its_line(void **state)
{
	(void)state;
	parse("on a\nrm 1\nwrite x \"open\nrm 2\non b\nwrite y \"closed\"\n");
	assert_actions("a[rm|1|][rm|2|]b[write|y|closed|]");
	assert_messages("f:3: error: the quote is never closed\n");

	parse("on a\nwrite x \"open\non b\nrm 5\"\n");
	assert_messages(
		"f:2: warning: this quote runs on into the next section; is it left open?\n");
}

static void a_bad_section_does_not_join_the_one_before(void **state)
{
	static const char *const headers[] = {
		"on",
		"on b c",
		"on b && c",
		"on b &&",
		"on b.c",
		"on property:x",
		"on property:x..y=1",
		"on property:x=1 && property:x=2",
		"on property:x=\"open",
		"on property:x=caf\xe9",
		"on\xc2\xa0 b",
		"service s",
		"service s:t /x",
		"service s /x $bare",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(headers); i++) {
		char *string = xasprintf("on a\nrm 1\n%s\nrm 2\non z\nrm 3\n", headers[i]);
		struct diag diag = {};

		rc_free(&script);
		rc_parse(&script, text_of(string), &(struct rc_source){ .diag = &diag });
		assert_actions("a[rm|1|]z[rm|3|]");
		assert_int_equal(diag.errors, 1);
		assert_int_equal(script.services.count, 0);
		free(string);
	}
}

static void a_bad_command_is_named_and_the_rest_loads(void **state)
{
	(void)state;
	parse("rm 0\non a\nwrite x\nchmod 999 x\nsetprop ctl.start x\nrm ${x\nexec - u --\n"
	      "trigger a.b\nwait x soon\nrestart --now x\nmkdir x 0700 u g more\n"
	      "swapoff x\nmkdir x encryption=None\nchmod ${mode} x\non empty\nifup lo\n");
	assert_actions("a[mkdir|x|][chmod|${mode}|x|]");
	assert_messages(
		"f:1: error: 'rm': not within an 'on' or 'service' section\n"
		"f:3: error: write takes 2 arguments, not 1\n"
		"f:4: error: '999': not an octal mode, such as 0644\n"
		"f:5: error: 'ctl.start': use the command start, stop or restart instead\n"
		"f:6: error: '${' has no closing '}'\n"
		"f:7: error: 'exec': no program follows the --\n"
		"f:8: error: 'a.b': an event's name takes only letters, digits, _ and -\n"
		"f:9: error: 'soon': not a number of seconds\n"
		"f:10: error: '--now': unknown option\n"
		"f:11: error: 'more': unknown option\n"
		"f:12: warning: the command 'swapoff' is for Android's init, and is skipped\n"
		"f:13: warning: the option 'encryption=None' is for Android's init, and is skipped\n"
		"f:16: warning: the command 'ifup' is for Android's init, and is skipped\n");
}

static void options_and_numbers_are_checked(void **state)
{
	char *long_name = xasprintf("service %0237d /x\nservice %0236d /x\n", 0, 0);
	struct diag diag = {};

	(void)state;
	parse("on a\nwait x 0x10\nwait x 1e3\nwait x 1.2.3\nwait x 1.5\nrestorecon -R x\n"
	      "restorecon --recursive\nsetprop selinux.restorecon_recursive x\n"
	      "on property:ctl.start=x\n");
	assert_actions("a[wait|x|1.5|]");
	assert_messages(
		"f:2: error: '0x10': not a number of seconds\n"
		"f:3: error: '1e3': not a number of seconds\n"
		"f:4: error: '1.2.3': not a number of seconds\n"
		"f:6: error: '-R': unknown option\n"
		"f:7: error: 'restorecon': no path follows the options\n"
		"f:8: error: 'selinux.restorecon_recursive': use the command restorecon_recursive instead\n"
		"f:9: warning: ctl.* fires no trigger; use init.svc.NAME\n");

	rc_parse(&script, text_of(long_name), &(struct rc_source){ .diag = &diag });
	assert_int_equal(diag.errors, 1);
	assert_int_equal(script.services.count, 1);
	assert_int_equal(script.services.items[0]->place.line, 2);
	free(long_name);
}

static void a_set_runs_the_actions_whose_conditions_hold(void **state)
{
	struct rc_positions matches = {};

	(void)state;
	parse("on property:x=1\nrm a\n"
	      "on property:x=*\nrm a\n"
	      "on property:x=\"\"\nrm a\n"
	      "on property:x=1 && property:is.2=2 && property:unset=\nrm a\n"
	      "on property:x=1 && property:unset=*\nrm a\n"
	      "on boot && property:is.2=*\nrm a\n"
	      "on boot && property:x=1\nrm a\n");
	assert_set_runs("x", "1", "1 3 7 ");
	assert_set_runs("x", "", "3 5 ");
	assert_set_runs("x", NULL, "5 ");
	assert_set_runs("is.2", "2", "");
	assert_set_runs("other", "1", "");
	rc_match_event(&script, "boot", lookup, NULL, &matches);
	assert_lines(&matches, "11 ");
}

static void powerctl_runs_its_events_around_its_triggers(void **state)
{
	(void)state;
	parse("on powerctl-reboot\nrm a\non property:sys.powerctl=*\nrm a\non shutdown\nrm a\n"
	      "on powerctl-reboot && property:sys.powerctl=reboot,x\nrm a\n");
	assert_set_runs("sys.powerctl", "reboot", "5 3 1 ");
	assert_set_runs("sys.powerctl", "reboot,x", "5 3 1 7 ");
	assert_set_runs("sys.powerctl", "shutdown", "5 3 ");
	assert_set_runs("sys.powerctl", "rebooted", "3 ");
}

static void a_service_keeps_its_options(void **state)
{
	const struct rc_service *service;

	(void)state;
	parse("service s /first\nservice s /second a\noverride\nclass a b\nuser u\ngroup g h\n"
	      "capabilities CHOWN BPF\nsetenv A b\nrestart_period 2\noneshot\ncritical\n"
	      "socket x dgram+passcred 0640 u\nonrestart stop t\nservice s /third\n");
	assert_messages(
		"f:11: warning: the option 'critical' is for Android's init, and is skipped\n"
		"f:14: warning: s is defined at f:2 already; without 'override' this is ignored\n");
	assert_int_equal(script.services.count, 1);
	service = script.services.items[0];
	assert_string_equal(service->argv.items[0], "/second");
	assert_string_equal(service->classes.items[0], "a");
	assert_string_equal(service->groups.items[1], "h");
	assert_string_equal(service->environment.items[0], "A=b");
	assert_true(service->capabilities == (1 | 1ull << 39));
	assert_int_equal(service->restart_period_ms, 2000);
	assert_true(service->oneshot && !service->disabled && !service->unfit_line);
	assert_int_equal(service->sockets.items[0].type, SOCK_DGRAM);
	assert_int_equal(service->sockets.items[0].mode, 0640);
	assert_int_equal(service->onrestart.items[0].op, RC_STOP);
}

static void an_option_that_is_not_honoured_keeps_a_service_from_starting(void **state)
{
	static const char *const options[] = {
		"enter_namespace net /x",
		"memcg.swappiness 1",
		"namespace net",
		"rlimit files 1 1",
		"rlimit nofile 2 1",
		"rlimit nofile 1 many",
		"priority 20",
		"ioprio be 8",
		"oom_score_adjust -1001",
		"file relative r",
		"file /x a",
		"timeout_period 0",
		"usr nobody",
		"user",
		"user \"\"",
		"user \"nobody",
		"user n\xf6ne",
		"user\xc2\xa0nobody",
		"capabilities CAP_KILL",
		"socket ../x stream 0600",
		"socket x raw 0600",
		"socket x stream+ 0600",
	};

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(options); i++) {
		char *string = xasprintf("service s /x\n%s\noneshot\n", options[i]);
		struct diag diag = {};

		rc_free(&script);
		rc_parse(&script, text_of(string), &(struct rc_source){ .diag = &diag });
		assert_int_equal(script.services.items[0]->unfit_line, 2);
		assert_int_equal(diag.errors + diag.warnings, 1);
		free(string);
	}
}

static void imports_are_read_after_their_file_and_once(void **state)
{
	(void)state;
	put_file("d/top.rc", "import ${name.sub}\nimport sub/a.rc\nimport gone.rc\n"
			     "import ${unset}.rc\non top\nrm x\n");
	put_file("d/sub/b.rc", "on b\nrm x\nimport ../top.rc\n");
	put_file("d/sub/a.rc", "on a\nrm x\n");
	put_file("d/sub/a.rc.old", "on old\nrm x\n");
	read_file("d/top.rc");
	assert_actions("top[rm|x|]a[rm|x|]b[rm|x|]");
	assert_messages(
		"d/sub/b.rc:3: error: import cycle: d/sub/../top.rc is being read already\n"
		"d/top.rc:2: warning: import skipped: d/sub/a.rc has been read already\n"
		"d/top.rc:3: warning: import skipped: d/gone.rc: No such file or directory\n"
		"d/top.rc:4: warning: import skipped: cannot expand ${unset}: it is unset or empty, and has no default\n");
}

static void absolute_imports_are_found_under_the_root(void **state)
{
	struct rc_source rooted = source;

	(void)state;
	rooted.root = "image";
	put_file("image/vendor/a.rc", "import b.rc\non a\nrm x\n");
	put_file("image/vendor/b.rc", "on b\nrm x\n");
	rc_free(&script);
	rc_parse(&script, text_of("import /vendor/a.rc\n"), &rooted);
	assert_actions("a[rm|x|]b[rm|x|]");
	assert_messages("");
}

static void a_file_that_passes_the_size_limit_is_left_out_whole(void **state)
{
	static const char last[] = "on c\nrm x\n";
	struct buffer first = {};

	(void)state;
	buffer_add_string(&first, "import big.rc\nimport last.rc\non a\nrm x\n");
	while (first.len < (1 << 20) - strlen(last))
		buffer_add_char(&first, '\n');
	put_file("first.rc", first.data);
	put_file("big.rc", "on b\nrm xx\n");
	put_file("last.rc", last);
	read_file("first.rc");
	assert_actions("a[rm|x|]c[rm|x|]");
	assert_messages(
		"big.rc: error: not loaded, because the rc files together would be larger than 1 MiB\n");
	buffer_free(&first);
}

static void note_action(void *seen, const struct rc_action *action)
{
	buffer_printf(seen, "on:%u ", action->place.line);
}

static void note_command(void *seen, const struct rc_command *command)
{
	buffer_printf(seen, "%s ", command->words.items[1]);
}

static void note_service(void *seen, const struct rc_service *service)
{
	buffer_printf(seen, "%s=%s ", service->name, service->argv.items[0]);
}

static bool is_on_b(void *cookie, const struct rc_action *action)
{
	(void)cookie;
	return !strcmp(action->event, "b");
}

static void an_outline_is_walked_as_the_whole_script_is(void **state)
{
	static const struct rc_visitor visitor = { note_action, note_command, note_service };

	(void)state;
	put_file("first.rc", "import second.rc\non a\nrm 1\nrm $two\non empty\non b\nrm 3\n"
			     "service s /old\nonrestart rm 4\n");
	put_file("second.rc", "service s /new\nonrestart rm 5\noverride\n"
			      "service s /ignored\nonrestart rm 6\n");
	for (int outline = 0; outline < 2; outline++) {
		struct rc_source each = { .lookup = lookup,
					  .diag = &(struct diag){},
					  .bare_names = true,
					  .keeps = outline ? is_on_b : NULL };
		struct buffer seen = {};

		rc_free(&script);
		rc_read(&script, "first.rc", &each);
		rc_walk(&script, &visitor, &seen);
		assert_string_equal(seen.data, "on:2 1 ${two} on:6 3 5 s=/new ");
		buffer_free(&seen);
	}
	assert_actions("b[rm|3|]");
	assert_int_equal(script.services.count, 0);
}

static void imports_nest_sixteen_deep(void **state)
{
	(void)state;
	for (int i = 0; i < 20; i++) {
		char *path = xasprintf("%d.rc", i);
		char *contents = xasprintf("import %d.rc\non a\nrm x\n", i + 1);

		put_file(path, contents);
		free(path);
		free(contents);
	}
	read_file("0.rc");
	assert_int_equal(script.actions.count, 17);
	assert_messages("16.rc:1: error: imports nest deeper than 16\n");
}

/* With quadratic time any of these would outlast the suite's time-out. */
static void large_files_take_linear_time(void **state)
{
	static const char *const lines[] = { "\\\"\"\n", "a\\\n", "on property:x=1\nrm x\n" };

	(void)state;
	for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
		struct buffer string = {};
		struct diag diag = {};

		while (string.len < RC_TEXT_MAX - 64)
			buffer_add_string(&string, lines[i]);
		buffer_add_string(&string, "\non last\nrm x\n");
		rc_free(&script);
		rc_parse(&script, text_of(string.data), &(struct rc_source){ .diag = &diag });
		assert_int_equal(rc_actions_on_event(&script, "last")->count, 1);
		buffer_free(&string);
	}
}

static void real_files_have_no_error(void **state)
{
	const char *corpus = getenv("SYSPROPS_CORPUS");
	char *pattern;
	glob_t found;

	(void)state;
	if (!corpus)
		skip();
	pattern = xasprintf("%s/rc/*.rc", corpus);
	assert_int_equal(glob(pattern, 0, NULL, &found), 0);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct diag diag = {};

		rc_free(&script);
		rc_read(&script, found.gl_pathv[i], &(struct rc_source){ .diag = &diag });
		assert_int_equal(diag.errors, 0);
		assert_true(script.actions.count > 10);
		array_for_each(service, &script.services)
			assert_int_equal((*service)->unfit_line, 0);
	}
	globfree(&found);
	free(pattern);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(words_follow_androids_tokens),
		cmocka_unit_test(a_hash_that_starts_a_continued_line_is_a_word),
		cmocka_unit_test(an_unclosed_quote_costs_only_its_line),
		cmocka_unit_test(a_bad_section_does_not_join_the_one_before),
		cmocka_unit_test(a_bad_command_is_named_and_the_rest_loads),
		cmocka_unit_test(options_and_numbers_are_checked),
		cmocka_unit_test(a_set_runs_the_actions_whose_conditions_hold),
		cmocka_unit_test(powerctl_runs_its_events_around_its_triggers),
		cmocka_unit_test(a_service_keeps_its_options),
		cmocka_unit_test(an_option_that_is_not_honoured_keeps_a_service_from_starting),
		scratch_test(imports_are_read_after_their_file_and_once),
		scratch_test(absolute_imports_are_found_under_the_root),
		scratch_test(a_file_that_passes_the_size_limit_is_left_out_whole),
		scratch_test(an_outline_is_walked_as_the_whole_script_is),
		scratch_test(imports_nest_sixteen_deep),
		cmocka_unit_test(large_files_take_linear_time),
		cmocka_unit_test(real_files_have_no_error),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
