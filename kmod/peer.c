// SPDX-License-Identifier: GPL-2.0
/* Only for the administrator: the peer of any socket that one connects is its server. */

#include <linux/cred.h>
#include <linux/file.h>
#include <linux/sysprops.h>
#include <net/sock.h>
#include <net/tcp_states.h>

#include "compat.h"
#include "peer.h"

int sysprops_peer_become(struct sysprops_peer *peer, int fd)
{
	struct socket *socket;
	struct sock *sk;
	int err;

	if (!IS_ENABLED(CONFIG_NET))
		return -SYSPROPS_E_DESCRIPTOR;
	socket = sockfd_lookup(fd, &err);
	if (!socket)
		return -SYSPROPS_E_DESCRIPTOR;

	/* A listening socket has its own credentials in this place. */
	sk = socket->sk;
	peer->cred = NULL;
	if (sk && sk->sk_family == AF_UNIX && READ_ONCE(sk->sk_state) != TCP_LISTEN) {
		spin_lock(sysprops_peer_lock(sk));
		peer->cred = get_cred(sk->sk_peer_cred);
		peer->pid = peer->cred ? get_pid(sk->sk_peer_pid) : NULL;
		spin_unlock(sysprops_peer_lock(sk));
	}
	sockfd_put(socket);
	if (!peer->cred)
		return -SYSPROPS_E_DESCRIPTOR;

	peer->own_cred = override_creds(peer->cred);
	return 0;
}

void sysprops_peer_revert(struct sysprops_peer *peer)
{
	revert_creds(peer->own_cred);
	put_cred(peer->cred);
	put_pid(peer->pid);
}
