# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# The jobs that run on the host: unit tests and fuzz targets.

readonly SANITIZED_CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all'

export UBSAN_OPTIONS=print_stacktrace=1 CMOCKA_MESSAGE_OUTPUT=TAP

# unit_tests BUILD_DIR MAKE_ARGUMENT...: shell tests find that build's tools on their PATH.
unit_tests() {
	local dir=$1 file files targets=()

	mapfile -t files < <(select_tests tests/unit/*_test.c tests/unit/*_test.sh)
	((${#files[@]})) || return 0
	for file in "${files[@]}"; do
		case $file in
		*.c) targets+=("$dir/${file%.c}") ;;
		*) targets+=(user) ;;
		esac
	done
	build=$dir make_quietly "O=$dir" "${@:2}" "${targets[@]}"

	export SYSPROPS_BUILD=$dir PATH=$dir/bin:$PATH
	for file in "${files[@]}"; do
		[[ $file == *.sh ]] || file=$dir/${file%.c}
		frame "${file##*/}" timeout 600 "$file"
	done
}

# fuzz_target PROGRAM OPTION...: an input that fails is kept in $results.
fuzz_target() {
	local name=${1##*/} corpus status=0
	local seeds=tests/fuzz/seeds/${name%_fuzz}

	corpus=$(mktemp -d)
	echo 1..1
	if "$@" -timeout=60 "-artifact_prefix=$results/$name-" "$corpus" "$seeds" >"$corpus.log" 2>&1; then
		echo "ok 1 - $(tail -n 1 "$corpus.log")"
	else
		tail -n 80 "$corpus.log" | sed 's/^/# /'
		echo "not ok 1 - $name"
		status=1
	fi
	rm -rf "$corpus" "$corpus.log"
	return "$status"
}

# fuzz_targets OPTION...
fuzz_targets() {
	local dir=$build/fuzz program programs

	mapfile -t programs < <(select_tests tests/fuzz/*_fuzz.c | sed "s|\(.*\)\.c$|$dir/\1|")
	((${#programs[@]})) || return 0
	build=$dir make_quietly "O=$dir" CC=clang "CFLAGS=$SANITIZED_CFLAGS -fsanitize=fuzzer-no-link" \
		"${programs[@]}"
	for program in "${programs[@]}"; do
		frame "${program##*/}" fuzz_target "$program" "$@"
	done
}
