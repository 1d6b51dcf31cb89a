/* SPDX-License-Identifier: MIT */
/* Turns the boot, events and changes into queued actions. */
#ifndef SYSPROPS_ACTIONS_TRIGGERS_H
#define SYSPROPS_ACTIONS_TRIGGERS_H

#include "parse/rc/rc.h"
#include "propd/core/propd.h"

/* What the snapshot keeps. */
struct trigger_state {
	bool late_init_fired;
	bool boot_fired;
	bool properties_on;
	/* Every change up to this one has been queued. */
	uint64_t serial;
	/*
	 * A delete leaves no serial behind. So here are the names that an action wants empty, each
	 * with a bool that says whether the property is set.
	 */
	struct map deletable;
};

extern struct trigger_state trigger_state;

void triggers_start(const struct rc_script *script, enum dialect dialect);
/* Fires the first events of a boot. */
void triggers_boot(void);
bool triggers_are_booting(void);
/* Takes the next step of the boot, once the actions of the last have run. */
void triggers_boot_on(void);

void triggers_fire(const char *event);
void triggers_see_change(const struct sysprops_event *event);
/* Queues the actions of the changes that were missed, once each, from current values. */
void triggers_catch_up(void);

#endif /* SYSPROPS_ACTIONS_TRIGGERS_H */
