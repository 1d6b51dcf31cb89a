// SPDX-License-Identifier: MIT
/*
 * One record a line:
 *
 *	progress LATE_INIT_FIRED BOOT_FIRED PROPERTIES_ON SERIAL
 *	set NAME
 *	current ACTION POSITION WAITING PID START_TIME
 *	run ACTION MET JUDGED LEADS DEPTH
 *
 * An action goes by a hash of its text, because the files may be edited before the next start.
 */
#include "propd/actions/snapshot.h"

#include <inttypes.h>
#include <string.h>

#include "parse/rc/match.h"
#include "propd/actions/queue.h"
#include "propd/actions/triggers.h"
#include "propd/core/log.h"
#include "propd/core/state.h"

#define STATE_NAME "queue"
#define HASH_KEY 0x243f6a8885a308d3ull

static const struct rc_script *script;
static struct strings hashes; /* of each action */
static struct map by_hash; /* to the struct rc_action */
static struct loop_timer pending;
static bool restoring;

/* @seen has, for each text so far, the hash of the latest action with that text. */
static void hash_action(const struct rc_action *action, struct map *seen)
{
	struct buffer text = {};
	struct map_entry *twin;

	rc_format_triggers(&text, action);
	array_for_each(command, &action->commands) {
		buffer_add_char(&text, '\n');
		rc_format_command(&text, command);
	}
	twin = map_entry(seen, text.data);
	buffer_add_string(&text, twin->value ?: "");
	twin->value = strings_take(&hashes,
				   xasprintf("%llx", sysprops_hash(HASH_KEY, text.data, text.len)));
	map_put(&by_hash, twin->value, (void *)action);
	buffer_free(&text);
}

static void add_current(struct buffer *out, const struct runner *runner)
{
	const struct rc_command *command = runner_command(runner);
	/* Any other command that was under way is run again. */
	bool waiting = runner->child.pid || (command && command->op == RC_EXEC_START);

	if (runner->commands && runner->position < runner->commands->count)
		buffer_printf(out, "current %s %zu %d %d %" PRIu64 "\n",
			      hashes.items[queue.current], runner->position, waiting,
			      runner->child.pid, runner->child.start_time);
}

static void add_run(struct buffer *out, const struct run *run)
{
	const struct rc_action *action = &script->actions.items[run->action];

	buffer_printf(out, "run %s %td %d %d %u\n", hashes.items[run->action],
		      run->met ? run->met - action->conditions.items + 1 : 0, run->judged,
		      run->leads, run->depth);
}

void snapshot_write(void)
{
	struct buffer out = {};

	if (restoring)
		return;
	loop_timer_stop(&pending);
	buffer_printf(&out, "progress %d %d %d %" PRIu64 "\n", trigger_state.late_init_fired,
		      trigger_state.boot_fired, trigger_state.properties_on, trigger_state.serial);
	map_for_each(entry, &trigger_state.deletable)
		if (*(bool *)entry->value)
			buffer_printf(&out, "set %s\n", entry->key);
	add_current(&out, &queue.runner);
	for (const struct run *run = TAILQ_FIRST(&queue.runs); run; run = TAILQ_NEXT(run, link))
		add_run(&out, run);
	state_write(STATE_NAME, &out);
	buffer_free(&out);
}

static void on_pending(struct loop_timer *timer)
{
	(void)timer;
	snapshot_write();
}

void snapshot_touch(void)
{
	pending.expired = on_pending;
	if (!loop_timer_is_running(&pending))
		loop_timer_start(&pending, 0);
}

/* Each of these returns false if the record no longer fits the rc files. */
static bool restore_progress(char *text)
{
	uint64_t fields[4];

	if (!state_numbers(text, fields, ARRAY_SIZE(fields)))
		return false;
	trigger_state.late_init_fired = fields[0];
	trigger_state.boot_fired = fields[1];
	trigger_state.properties_on = fields[2];
	trigger_state.serial = fields[3];
	return true;
}

static bool restore_set(char *text)
{
	bool *is_set = map_get(&trigger_state.deletable, text);

	if (is_set)
		*is_set = true;
	return true;
}

static const struct rc_action *take_action(char *text, uint64_t *fields, size_t count)
{
	const struct rc_action *action = map_get(&by_hash, text_next_word(&text) ?: "");

	return state_numbers(text, fields, count) ? action : NULL;
}

static bool restore_current(char *text)
{
	uint64_t fields[4];
	const struct rc_action *action = take_action(text, fields, ARRAY_SIZE(fields));

	if (!action || fields[0] >= action->commands.count)
		return false;
	queue.current = action - script->actions.items;
	if (fields[1])
		runner_resume(&queue.runner, &action->commands, fields[0], (pid_t)fields[2],
			      fields[3]);
	else
		runner_start(&queue.runner, &action->commands, fields[0]);
	return true;
}

static bool restore_run(char *text)
{
	uint64_t fields[4];
	const struct rc_action *action = take_action(text, fields, ARRAY_SIZE(fields));

	if (!action || fields[0] > action->conditions.count)
		return false;
	queue_add(&(struct run){
		.action = action - script->actions.items,
		.met = fields[0] ? &action->conditions.items[fields[0] - 1] : NULL,
		.judged = fields[1],
		.leads = fields[2],
		.depth = fields[3],
	});
	return true;
}

static const struct {
	const char *keyword;
	bool (*restore)(char *text);
} records[] = {
	{ "progress", restore_progress },
	{ "set", restore_set },
	{ "current", restore_current },
	{ "run", restore_run },
};

static void restore_records(char *rest)
{
	unsigned int dropped = 0;
	char *line;

	while ((line = strsep(&rest, "\n"))) {
		const char *keyword = text_next_word(&line) ?: "";

		for (size_t i = 0; i < ARRAY_SIZE(records); i++)
			if (!strcmp(keyword, records[i].keyword))
				dropped += !records[i].restore(line);
	}
	if (dropped)
		log_warning("dropped %u unfinished action%s that the rc files no longer have",
			    dropped, dropped == 1 ? "" : "s");
}

bool snapshot_restore(const struct rc_script *rc_script)
{
	struct buffer saved = {};
	struct map seen = {};
	bool found = state_read(STATE_NAME, &saved) == STATE_CURRENT;

	script = rc_script;
	array_for_each(action, &script->actions)
		hash_action(action, &seen);
	/* A resumed command can end at once, and must not save a queue that is half restored. */
	restoring = true;
	if (found)
		restore_records(saved.data);
	restoring = false;

	map_free(&seen, NULL);
	map_free(&by_hash, NULL);
	buffer_free(&saved);
	return found;
}
