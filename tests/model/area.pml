/* SPDX-License-Identifier: MIT */
/*
 * The protocol between kmod/table.c and user/lib/get.c, on weakly ordered memory.
 *
 * The writer's stores wait in a buffer and reach memory in any order, until a
 * barrier drains it. A load may return any value that its word has had since the
 * reader's last fence. Name A always exists; name B comes and goes in the same
 * two blocks. Each WITHOUT_* macro takes one safeguard out.
 */

#ifndef CHANGES
#define CHANGES 4
#endif

#define EPOCH 0
#define SLOT(index) (1 + (index))
#define STAMP(block) (3 + 4 * (block))
#define NAME(block) (STAMP(block) + 1)
#define VALUE(block, side) (STAMP(block) + 2 + (side))
#define WORDS 11

/* A slot holds its block plus one, a stamp serial * 2 + side, and a value of A its serial. */
#define A 1
#define B 2
#define VALUE_OF_B 14
#define DENIED 15

byte memory[WORDS];
byte buffered[WORDS]; /* the value plus one */
byte buffered_count;
short history[WORDS]; /* bit n: a load may return n */
bool revoked, was_revoked;
byte finished_serial = 1;

inline store(word, content) {
	atomic {
		!buffered[word];
		buffered[word] = (content) + 1;
		buffered_count++
	}
}

inline barrier() {
	!buffered_count
}

#define MAY_LAND(word) :: d_step { buffered[word] -> land(word) }

inline land(word) {
	memory[word] = buffered[word] - 1;
	history[word] = history[word] | 1 << memory[word];
	buffered[word] = 0;
	buffered_count--
}

active proctype drain() {
end:	do
	MAY_LAND(0) MAY_LAND(1) MAY_LAND(2) MAY_LAND(3) MAY_LAND(4) MAY_LAND(5)
	MAY_LAND(6) MAY_LAND(7) MAY_LAND(8) MAY_LAND(9) MAY_LAND(10)
	od
}

hidden byte each;

inline fence() {
	d_step {
		for (each : 0 .. WORDS - 1) {
			history[each] = 1 << memory[each]
		};
		skip
	}
}

#define MAY_BE(word, to, n) :: history[word] & 1 << n -> to = n

inline load(word, to) {
	atomic {
		if
		:: revoked && word >= STAMP(0) -> to = DENIED
		:: else ->
			if
			MAY_BE(word, to, 0) MAY_BE(word, to, 1) MAY_BE(word, to, 2)
			MAY_BE(word, to, 3) MAY_BE(word, to, 4) MAY_BE(word, to, 5)
			MAY_BE(word, to, 6) MAY_BE(word, to, 7) MAY_BE(word, to, 8)
			MAY_BE(word, to, 9) MAY_BE(word, to, 10) MAY_BE(word, to, 11)
			MAY_BE(word, to, 12) MAY_BE(word, to, 13) MAY_BE(word, to, 14)
			fi
		fi
	}
}

inline publish_stamp(stamped, mark) {
#ifndef WITHOUT_STAMP_RELEASE
	barrier();
#endif
	store(STAMP(stamped), mark)
}

inline restamp(changed, new_mark) {
	publish_stamp(changed, new_mark);
#ifndef WITHOUT_WIPE_BARRIER
	barrier()
#endif
}

inline write_record(fresh, its_name, its_value) {
	store(NAME(fresh), its_name);
	store(VALUE(fresh, 0), its_value);
	publish_stamp(fresh, serial * 2)
}

inline retire(old, old_side) {
	restamp(old, 0);
	store(NAME(old), 0);
	store(VALUE(old, old_side), 0)
}

inline advance_epoch(step) {
#ifndef WITHOUT_EPOCH_RELEASE
	barrier();
#endif
	epoch = epoch + step;
	store(EPOCH, epoch);
	barrier()
}

/* A moves. While an index is being built, its slot there must follow too. */
inline move(building) {
	serial++;
	write_record(1 - block, A, serial);
	barrier();
	store(SLOT(epoch % 2), 2 - block);
#ifndef WITHOUT_REPOINTING_NEXT
	if :: building -> barrier(); store(SLOT(1 - epoch % 2), 2 - block) :: else fi;
#endif
	retire(block, side);
	block = 1 - block;
	side = 0
}

proctype writer() {
	byte left = CHANGES, serial = 1, epoch;
	bit block, side, has_b;

	do
	:: !left -> break
	:: left ->
		left--;
		if
		:: /* A is updated in place. */
			serial++;
			store(VALUE(block, 1 - side), serial);
			restamp(block, serial * 2 + 1 - side);
			store(VALUE(block, side), 0);
			side = 1 - side
		:: !has_b -> move(false)
		:: !has_b ->
			serial++;
			write_record(1 - block, B, VALUE_OF_B);
			has_b = true;
			goto next
		:: has_b ->
			retire(1 - block, 0);
			has_b = false;
			goto next
		:: /* The index is rebuilt, and the old one unmapped. */
			store(SLOT(1 - epoch % 2), block + 1);
			if :: left && !has_b -> left--; move(true) :: skip fi;
			advance_epoch(1);
			store(SLOT(1 - epoch % 2), 0);
			barrier();
			goto next
		:: /* The right to read is taken away or given back. */
			advance_epoch(2);
			was_revoked = true;
			revoked = !revoked;
			goto next
		fi;
		barrier();
		finished_serial = serial;
next:		skip
	od;
	/* Otherwise a reader would try again for ever. */
	barrier();
	assert(memory[SLOT(epoch % 2)] == block + 1)
}

proctype reader() {
	byte oldest, epoch, slot, stamp, name, value, again;

	/* What had been set when the get began is the oldest value that it may return. */
	atomic { oldest = finished_serial; fence() };
retry:
	atomic { slot = 0; stamp = 0; name = 0; value = 0; again = 0; load(EPOCH, epoch) };
	fence();
	load(SLOT(epoch % 2), slot);
	fence();
	if
	:: slot ->
		load(STAMP(slot - 1), stamp);
#ifndef WITHOUT_STAMP_ACQUIRE
		fence();
#endif
		load(NAME(slot - 1), name);
		load(VALUE(slot - 1, stamp % 2), value);
#ifndef WITHOUT_SLOT_CHECK
		load(SLOT(epoch % 2), again);
		if :: again != slot -> goto retry :: else fi;
#endif
#ifndef WITHOUT_READ_FENCE
		fence();
#endif
		load(STAMP(slot - 1), again);
#ifndef WITHOUT_RECHECK_ACQUIRE
		fence();
#endif
		if :: again != stamp || !stamp -> goto retry :: else fi
	:: else
	fi;
#ifndef WITHOUT_EPOCH_CHECK
	load(EPOCH, again);
	if :: again != epoch -> goto retry :: else fi;
#endif
	if
	:: stamp == DENIED -> assert(was_revoked)
	:: else -> assert(slot && name == A && value == stamp / 2 && value >= oldest)
	fi
}

init {
	atomic {
		memory[SLOT(0)] = 1;
		memory[STAMP(0)] = 2;
		memory[NAME(0)] = A;
		memory[VALUE(0, 0)] = 1;
		fence();
		run writer();
		run reader()
	}
}
