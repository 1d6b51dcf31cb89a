/* SPDX-License-Identifier: MIT */
/* Setting the scene for the guest's propd. */
#ifndef SELFTESTS_DAEMON_H
#define SELFTESTS_DAEMON_H

#define PROPD_CONFIG "/etc/sysprops/propd.conf"

void create_file(const char *path, const char *text);

/* The store stays, so the library may go on using it. */
void restart_propd(const char *config);

/* Between these two, work piles up for it. */
void pause_propd(void);
void resume_propd(void);

/* Of propd-android, or 0 while none runs. */
int android_pid(void);
void pause_android(void);
void resume_android(void);

/* propd's part of "propctl status", valid until the next call. */
const char *propd_report(void);

#endif /* SELFTESTS_DAEMON_H */
