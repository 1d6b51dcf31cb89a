/* SPDX-License-Identifier: MIT */
/*
 * The protocol between kmod/area.c and kmod/mapping.c, for one place in the area
 * and one process. Each atomic block is one hold of the store's lock; SELinux is
 * asked, and pages are unmapped, outside it. Each WITHOUT_* macro takes one safeguard out.
 */

/* What the process has mapped there: one of these, or the number of an extent. */
#define NOTHING 0
#define ZERO_PAGE 8
#define DENIED_PAGE 9
#define EXTENTS 3

byte entry;
byte extent; /* the one that has the place, or 0 */
bool mapped, stale, taken;
byte retired, freed; /* a bit for each extent */
byte revocations;
bool revoked; /* the policy denies the process all, and the module has acted on that */
bool denied_by_policy;

/* The process may read the odd extents only. */
#define MAY_READ(number) ((number) % 2 && !denied_by_policy)
#define HAS_EXTENT (entry && entry <= EXTENTS)

#define FREED_OR_FORBIDDEN (HAS_EXTENT && (freed & 1 << entry || entry % 2 == 0 || revoked))
#define STALE (extent && entry && entry != extent && entry != DENIED_PAGE)
#define WRONGLY_DENIED (extent % 2 && entry == DENIED_PAGE && !denied_by_policy)

active proctype checker() {
end:	atomic { FREED_OR_FORBIDDEN || STALE || WRONGLY_DENIED -> assert(false) }
}

#ifdef WITHOUT_AUDIENCE_CHECK
#define SAME_AUDIENCE true
#else
#define SAME_AUDIENCE (extent % 2 == judged % 2)
#endif

#ifdef WITHOUT_REVOCATION_CHECK
#define NOT_REVOKED true
#else
#define NOT_REVOKED (revocations == seen)
#endif

active proctype faulter() {
	byte judged, seen;
	bool allowed;

end:	do
	:: atomic {
		!entry && !extent ->
		entry = ZERO_PAGE;
#ifndef WITHOUT_ZERO_PAGE_NOTE
		stale = true;
		taken = true
#endif
	}
	:: atomic { !entry && extent -> judged = extent; seen = revocations };
		allowed = MAY_READ(judged);
		atomic {
			if
			:: extent && SAME_AUDIENCE && NOT_REVOKED ->
				mapped = true;
				entry = (allowed -> extent : DENIED_PAGE)
			:: else
			fi
		}
	od
}

active proctype committer() {
	byte made;

end:	do
	:: atomic {
		!taken && made < EXTENTS ->
		made++;
		extent = made;
		mapped = false;
		taken = true
	}
	:: atomic {
		extent ->
		retired = retired | 1 << extent;
		extent = 0;
#ifdef WITHOUT_STALE_MARK
		mapped = false;
#endif
		stale = mapped;
		taken = mapped
	}
	od
}

active proctype worker() {
	byte batch;

end:	do
	:: /* A sweep. */
		atomic { retired || stale -> batch = retired; retired = 0 };
		if
		:: atomic { stale -> stale = false };
			entry = NOTHING;
#ifdef WITHOUT_SECOND_STALE_CHECK
			taken = false
#else
			atomic { taken = stale }
#endif
		:: !stale
		fi;
		freed = freed | batch
	:: !denied_by_policy ->
		denied_by_policy = true;
		revocations++;
		entry = NOTHING;
		atomic { revocations++; revoked = true }
	od
}
