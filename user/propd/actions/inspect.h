/* SPDX-License-Identifier: MIT */
/* Answers propctl's questions about actions. */
#ifndef SYSPROPS_ACTIONS_INSPECT_H
#define SYSPROPS_ACTIONS_INSPECT_H

#include "propd/core/propd.h"

/* The command at @place has just set @name. */
void inspect_note_set(const char *name, struct place place);

/* Answers with the file and line that gave @name its value, or with nothing. */
void inspect_ask_origin(uint64_t serial, const char *name);
/* A line for each action: RUNS, MS-SINCE-THE-LAST, LINE, FILE and TRIGGERS, with tabs between. */
void inspect_ask_triggers(uint64_t serial, const char *argument);

#endif /* SYSPROPS_ACTIONS_INSPECT_H */
