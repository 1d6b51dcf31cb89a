// SPDX-License-Identifier: MIT
#include "propd/boot/props.h"

#include "parse/props/defaults.h"
#include "propd/boot/rules.h"
#include "propd/boot/policy.h"
#include "propd/core/asks.h"
#include "propd/core/events.h"
#include "propd/core/log.h"
#include "propd/core/refused.h"

#define VENDOR_INIT "u:r:vendor_init:s0"

static const struct propd *propd;

/* As on Android, the path of the file that holds the line decides, whoever imported it. */
static bool is_vendors(const char *path)
{
	return sysprops_has_prefix(path, strlen(path), "/vendor") ||
	       sysprops_has_prefix(path, strlen(path), "/odm");
}

/* Android judges the lines of a vendor's prop files as the domain vendor_init. */
static bool vendor_admits(const struct props *props, const char *name, struct place place)
{
	struct sysprops_explanation about;
	int error;

	if (!is_vendors(place.file))
		return true;
	error = sysprops_explain(name, &about, sizeof(about)) ?:
			policy_check_set(VENDOR_INIT, about.label);
	if (!error || error == -ESRCH)
		return true;
	if (error == -SYSPROPS_E_POLICY)
		diag_error(props->diag, place,
			   "%s is skipped: SELinux denies " VENDOR_INIT " the right to set %s",
			   name, about.label);
	else
		diag_error(props->diag, place,
			   "%s is skipped: cannot ask SELinux about " VENDOR_INIT ": %s", name,
			   strerror(-error));
	return false;
}

/* Hides what the files themselves have set, so that an import goes the same way each time. */
static const char *look_up_other(void *cookie, const char *name)
{
	struct sysprops_explanation about;

	if (sysprops_explain(name, &about, sizeof(about)) ||
	    about.origin == SYSPROPS_ORIGIN_DEFAULT)
		return NULL;
	return propd_lookup(cookie, name);
}

static struct props new_props(const struct contexts *contexts, struct diag *diag)
{
	const struct release *release = propd->config.release;
	bool judged = release_has_vendor_init(release, NULL) &&
		      propd_selinux() == SYSPROPS_SELINUX_ACTIVE;

	return (struct props){ .diag = diag,
			       .dialect = release->dialect,
			       .release = release,
			       .admits = judged ? vendor_admits : NULL,
			       .contexts = contexts,
			       .file_flags = FILE_TRUSTED,
			       .lookup = look_up_other };
}

static bool is_live(const struct prop *prop)
{
	const char *value = propd_lookup(NULL, prop->name);

	return value && !strcmp(value, prop_value(prop));
}

static struct sysprops_change change_for(const struct props *props, const struct prop *prop,
					 uint32_t flags)
{
	char *note = prop_note(props, prop);

	note[text_fitting_len(note, SYSPROPS_TEXT_MAX)] = '\0';
	return (struct sysprops_change){ prop->name, prop_value(prop), .note = note,
					 .flags = flags };
}

static void report_refusal(const struct props *props, const struct prop *prop, int error)
{
	if (error == -SYSPROPS_E_OUTRANKED || error == -SYSPROPS_E_READ_ONLY)
		diag_note(props->diag, prop_place(props, prop),
			  "%s keeps the value that it has already", prop->name);
	else if (error)
		diag_error(props->diag, prop_place(props, prop), "cannot set %s: %s", prop->name,
			   sysprops_strerror(error));
}

static bool is_among(const char *name, const struct strings *prefixes)
{
	size_t stripped = sysprops_stripped_len(name, strlen(name), propd->rules_flags);

	array_for_each(prefix, prefixes)
		if (sysprops_has_prefix(name, strlen(name), *prefix) ||
		    sysprops_has_prefix(name + stripped, strlen(name) - stripped, *prefix))
			return true;
	return false;
}

static int set_defaults(const struct props *props, const struct strings *only)
{
	struct prop_list list = release_has(props->release, TRAIT_LAST_RO_WINS) ?
					props_by_name(props) :
					props_by_order(props);
	struct sysprops_change *changes = xcalloc(list.count, sizeof(*changes));
	int *results = xcalloc(list.count, sizeof(*results));
	size_t count = 0;
	int refused;

	array_for_each(prop, &list) {
		/* A dump of a running store has this name, which must wait its turn. */
		if (!strcmp((*prop)->name, PROPD_READY) || is_live(*prop) ||
		    (only && !is_among((*prop)->name, only)))
			continue;
		list.items[count] = *prop;
		changes[count++] = change_for(props, *prop, SYSPROPS_CHANGE_DEFAULT);
	}

	refused = count ? sysprops_set_many(changes, count, results) : 0;
	if (refused < 0)
		log_error("cannot set the default values: %s", sysprops_strerror(refused));
	for (size_t i = 0; i < count; i++) {
		if (refused > 0)
			report_refusal(props, list.items[i], results[i]);
		free((char *)changes[i].note);
	}
	free(results);
	free(changes);
	free((void *)list.items);
	return refused < 0 ? refused : 0;
}

void props_load(const struct strings *only, struct diag *diag)
{
	struct contexts contexts = {};
	struct props props = new_props(&contexts, diag);

	rules_read_contexts(&contexts, propd, &(struct diag){});
	defaults_read(&props, &propd->config);
	if (set_defaults(&props, only))
		diag->errors++;
	props_free(&props);
	contexts_free(&contexts);
	propd_release_memory();
}

void props_on_load(uint64_t serial, const char *argument)
{
	struct buffer messages = {};
	struct diag diag = { .report = diag_to_buffer, .cookie = &messages };

	(void)argument;
	props_load(NULL, &diag);
	asks_answer(serial, diag.errors ? SYSPROPS_E_FAILED : 0, &messages);
}

bool props_load_reopened(void)
{
	struct strings patterns = {};

	rules_take_reopened(&patterns);
	if (!patterns.count)
		return false;
	props_load(&patterns, &(struct diag){});
	strings_free(&patterns);
	return true;
}

int props_start(const struct propd *shared)
{
	struct diag diag = refused_begin("rules");
	struct contexts contexts;
	int error;

	propd = shared;
	rules_read_contexts(&contexts, propd, &diag);
	error = rules_load(propd, &contexts, &diag);
	if (!error && propd->first_start) {
		struct diag of_props = refused_begin("props");
		struct props props = new_props(&contexts, &of_props);

		defaults_read(&props, &propd->config);
		error = set_defaults(&props, NULL);
		props_free(&props);
	}
	contexts_free(&contexts);
	if (!error)
		props_load_reopened();
	return error;
}

void props_load_local(void)
{
	struct props props = new_props(NULL, LOG_DIAG);

	if (!propd->config.local_prop_file ||
	    strcmp(propd_lookup(NULL, "ro.debuggable") ?: "", "1") != 0)
		return;
	props.lookup = propd_lookup;
	props_import(&props, propd->config.local_prop_file);
	set_defaults(&props, NULL);
	props_free(&props);
}

static int reset(const struct props *props, const char *name)
{
	const struct prop *prop = props_find(props, name);
	struct sysprops_change change = { .name = name, .flags = SYSPROPS_CHANGE_NO_SYNC };
	int error;

	if (prop)
		change = change_for(props, prop, SYSPROPS_CHANGE_RESET | SYSPROPS_CHANGE_NO_SYNC);
	error = sysprops_apply(&change, NULL);
	free((char *)change.note);
	return error == -SYSPROPS_E_UNSET ? 0 : error;
}

/* Resets are rare, so the files are read again, and the defaults take no memory meanwhile. */
void props_on_reset(const struct sysprops_event *event)
{
	struct diag quiet = {};
	struct contexts contexts = {};
	struct props props = new_props(&contexts, &quiet);

	rules_read_contexts(&contexts, propd, &quiet);
	defaults_read(&props, &propd->config);
	events_answer(event->serial, reset(&props, event->name), NULL);
	props_free(&props);
	contexts_free(&contexts);
	propd_release_memory();
}
