# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Line coverage: the unit tests and the selftests again, on builds that count lines.
#
# A program adds its counts to /out/gcov/PATH/OF/OBJECT.gcda. From a guest, --out brings them back;
# on the host, GCOV_PREFIX moves them. The module's counts come from the debug kernel's debugfs.

coverage_build=$build/coverage
coverage_counts=$coverage_build/counts

start_coverage() {
	rm -rf "$coverage_counts"
	mkdir -p "$coverage_counts"
	gcc -c -fPIC -o "$coverage_build/exit.o" tests/coverage/exit.c
}

# Every script below builds with these, through the environment.
use_coverage_flags() {
	export O=$coverage_build
	export CFLAGS='-O0 -g --coverage -fprofile-update=atomic -fprofile-dir=/out/gcov'
	export LDFLAGS="-Wl,--wrap=_exit,--wrap=prctl $O/exit.o"
	export KBUILD_FLAGS=GCOV_PROFILE=y
}

count_unit_tests() {
	use_coverage_flags
	GCOV_PREFIX=$coverage_counts/host GCOV_PREFIX_STRIP=1 unit_tests "$O"
}

# count_selftests 'FILE...' OPTION...
count_selftests() {
	local root out notes

	use_coverage_flags
	"$top/tests/vm/run" --tests "$1" "${@:2}" --prepare
	out=$(mktemp -d "$coverage_counts/guest.XXXXXX")
	root=$out.root

	# The files exist beforehand, so that run-selftests can open them to every user.
	find "$O" -name '*.gcno' -not -path "$O/modules/*" | while read -r notes; do
		install -D /dev/null "$root/out/gcov${notes%.gcno}.gcda"
	done
	boot_selftests "$@" --root "$root" --out "$out"
}

# Prints gcov's listing of every source, once for each set of counts.
list_counts() {
	local file object

	find "$coverage_counts" -name '*.gcda' -size +0 | while read -r file; do
		object=/${file#"$coverage_counts"/*/gcov/}
		ln -sf "${object%.gcda}.gcno" "${file%.gcda}.gcno"
		echo "$file"
	done | xargs -r -d '\n' gcov --stdout 2> >(grep -Ev '^Cannot open source file (arch|include)/' >&2)
	# Code that no program links has no counts at all.
	find "$coverage_build"/{user,tools} -name '*.gcno' -exec gcov --stdout {} + 2>/dev/null
}

report_coverage() {
	list_counts | awk -v "missed=$results/uncovered.txt" -f tests/coverage/report.awk |
		sort -k5 >"$results/coverage.txt"
	grep '/$' "$results/coverage.txt"
	echo "Each file is in $results/coverage.txt, and each line that never ran in uncovered.txt."
}
