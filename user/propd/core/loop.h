/* SPDX-License-Identifier: MIT */
/* The event loop, for the main thread alone. It sleeps until there is work. */
#ifndef SYSPROPS_CORE_LOOP_H
#define SYSPROPS_CORE_LOOP_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/epoll.h>

/* Embed these two in your own structure, and get back to it with container_of(). */

struct loop_source {
	int fd;
	/* Level-triggered. It may remove and free any source or timer, its own too. */
	void (*ready)(struct loop_source *source, uint32_t events);
};

struct loop_timer {
	void (*expired)(struct loop_timer *timer);
	/* The rest is the loop's; zero it. */
	struct loop_timer *next;
	struct loop_timer **link;
	uint64_t deadline_ms;
	uint64_t turn;
};

/*
 * Blocks SIGCHLD, SIGHUP, SIGINT, SIGPIPE and SIGTERM, so call it before any thread starts. A child
 * must empty its signal mask before exec. Returns 0 or a negative errno.
 */
int loop_open(void);
/* Returns the status given to loop_quit(). */
int loop_run(void);
/* Sleeps until there is work, and does it. Returns false once it is time to quit. */
bool loop_turn(void);
void loop_quit(int status);

/* @events are EPOLLIN and the like. Both return 0 or a negative errno. */
int loop_add(struct loop_source *source, uint32_t events);
int loop_modify(struct loop_source *source, uint32_t events);
/* Call it before closing the descriptor. */
void loop_remove(struct loop_source *source);

/* Fires once, and replaces an earlier start. With 0 it fires next turn, starving nothing. */
void loop_timer_start(struct loop_timer *timer, uint64_t delay_ms);
void loop_timer_stop(struct loop_timer *timer);
bool loop_timer_is_running(const struct loop_timer *timer);
/* On CLOCK_MONOTONIC. */
uint64_t loop_now_ms(void);

/* One handler for each of the signals above. Signals that come together may count as one. */
void loop_on_signal(int number, void (*handler)(void));

#endif /* SYSPROPS_CORE_LOOP_H */
