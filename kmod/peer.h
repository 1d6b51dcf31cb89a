/* SPDX-License-Identifier: GPL-2.0 */
/* Lets the daemon's socket bridge be judged as its client, without asserting an identity. */
#ifndef _SYSPROPS_PEER_H
#define _SYSPROPS_PEER_H

struct sysprops_peer {
	struct pid *pid;
	const struct cred *cred;
	const struct cred *own_cred;
};

/* Gives the current task the credentials that the peer of @fd had when it connected. */
int sysprops_peer_become(struct sysprops_peer *peer, int fd);
void sysprops_peer_revert(struct sysprops_peer *peer);

#endif /* _SYSPROPS_PEER_H */
