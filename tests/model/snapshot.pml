/* SPDX-License-Identifier: MIT */
/*
 * The protocol between a transaction and user/lib/snapshot.c. Each of its stores is
 * a release and each load an acquire, so memory is taken to be ordered. Each
 * WITHOUT_* macro takes one safeguard out.
 *
 * Every transaction sets both names to its number, or sets one and deletes the other.
 */

#define TRANSACTIONS 3

byte published, delete_serial;
byte stamp[2]; /* the serial, or 0 if unset */
byte value[2];
byte serial;

inline change(name, content) {
	serial++;
#ifndef WITHOUT_DELETE_SERIAL
	delete_serial = (content -> delete_serial : serial);
#endif
	/* That one record is read whole is area.pml's subject. */
	atomic { stamp[name] = (content -> serial : 0); value[name] = content };
#ifdef WITHOUT_LATE_PUBLISHING
	published = serial
#endif
}

proctype writer() {
	byte number;
	bit first;

	for (number : 2 .. TRANSACTIONS + 1) {
		if :: first = 0 :: first = 1 fi;
		if
		:: change(first, 2 * number); change(1 - first, 2 * number)
		:: change(first, 2 * number + 1); change(1 - first, 0)
		:: change(first, 0); change(1 - first, 2 * number + 1)
		fi;
		published = serial
	}
}

proctype reader() {
	byte start, stamp_a, stamp_b, a, b;

retry:
	start = published;
	atomic { stamp_a = stamp[0]; a = value[0] };
	atomic { stamp_b = stamp[1]; b = value[1] };
	if
#ifndef WITHOUT_SERIAL_CHECK
	:: stamp_a > start || stamp_b > start -> goto retry
#endif
	:: (!stamp_a || !stamp_b) && delete_serial > start -> goto retry
	:: else
	fi;
	/* An even value is that of both names, and an odd one is of the only name that is set. */
	assert((a && a == b && a % 2 == 0) || (a % 2 && !b) || (b % 2 && !a))
}

init {
	atomic {
		stamp[0] = 1;
		stamp[1] = 2;
		value[0] = 2;
		value[1] = 2;
		serial = 2;
		published = 2;
		run writer();
		run reader()
	}
}
