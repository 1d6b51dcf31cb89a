#!/bin/bash
# SPDX-License-Identifier: MIT
# shellcheck disable=SC2016,SC2317 # Backquotes are Markdown's; "run" and "check" call those.
# The reference against the programs and their tables, its links, and the man pages made from it.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"
# shellcheck source=tests/unit/lib/rows.sh
. "$(dirname "$0")/lib/rows.sh"
cd "$(dirname "$0")/../.." || exit
export LC_ALL=C

# section PAGE HEADING: its text, up to the next heading.
section() {
	awk -v heading="$2" '/^#+ / { taking = substr($0, length($1) + 2) == heading } taking' \
		"Documentation/$1"
}

# Prints the pieces of code in the first column of tables.
terms() {
	sed -n 's/\\|/ /g; s/^| \([^|]*\)|.*/\1/p' | grep -o '`[^`]*`' | tr -d '`'
}

first_words() {
	terms | cut -d ' ' -f 1
}

options() {
	grep -oE -- '(^|[ [|])--?[a-zA-Z][a-z0-9-]*' | sed 's/^[^-]//'
}

# same NAME CODE REFERENCE: two lists, of which the first is not empty.
same() {
	if [[ $2 ]]; then
		is "$1" "$(diff <(sort -u <<<"$2") <(sort -u <<<"$3") |
			sed -n 's/^</not in the reference:/p; s/^>/only in the reference:/p')" ''
	else
		fail "$1" 'the code gave no list'
	fi
}

# help_options COMMAND...: those of its usage and its table, but not of its prose.
help_options() {
	"$@" --help | sed -n -e '1,/^$/p' -e 's/^  \(-[^ ]*\( --[^ ]*\)\?\).*/\1/p' | options
}

test_tools() {
	local common commands listed tool command offered all=''

	common=$(section tools.md 'Common options' | terms)
	for tool in getprop setprop watchprops; do
		offered=$(help_options $tool)
		same "$tool's options" "$offered" "$({ section tools.md $tool | terms && echo "$common"; } | options)"
		all+=$offered$'\n'
	done
	same "propd's options" "$(help_options propd)" "$(section propd.md propd | terms | options)"
	all+=$(help_options propd)$'\n'

	commands=$(propctl --help | awk '/^  [a-z]/ { print $1 }')
	same "propctl's commands" "$commands" "$(section tools.md propctl | first_words)"
	listed=$(section tools.md propctl | terms)
	for command in $commands; do
		offered=$(help_options propctl "$command")
		same "the options of propctl $command" "$offered" "$({
			grep -w "^$command" <<<"$listed"
			section tools.md "$command" | terms
			echo "$common"
		} | options)"
		all+=$offered$'\n'
	done

	same 'every long option of the sources is in some --help' \
		"$(grep -rhoE '\{ "[a-z0-9-]+", [a-z]+_argument' tools user/propd | cut -d '"' -f 2)" \
		"$(sed -n 's/^--//p' <<<"$all")"
}

test_tables() {
	same "propd.conf's keys" "$(sed -n 's/^\tKEY(\([a-z_]*\),.*/\1/p' user/parse/config.c)" \
		"$(first_words <Documentation/configuration.md)"
	same 'rc commands' "$(rows user/parse/rc/command.c syntaxes)" \
		"$(section rc.md Commands | first_words)"
	same 'the options of a service' "$(rows user/parse/rc/service.c options tunings)" \
		"$(section rc.md Services | first_words | grep -vF .)"
	same "the module's parameters" "$(sed -n 's/^module_param[a-z_]*(\([a-z_]*\),.*/\1/p' kmod/*.c)" \
		"$(section security.md 'Module parameters' | first_words)"
}

# anchors FILE: as GitHub makes them.
anchors() {
	sed -n '/^```/,/^```$/d; s/^#\+ //p' "$1" | tr 'A-Z ' 'a-z-' | tr -cd 'a-z0-9_\n-'
}

broken_links() {
	local page link file
	local -A targets

	for page in ./*.md Documentation/*.md; do
		targets[${page##*/}]=" $(anchors "$page" | xargs) "
	done
	grep -oHE '\]\([^):]*\)' ./*.md Documentation/*.md | sed 's/:](/ /; s/)$//' | sort -u |
		while read -r page link; do
			file=$page
			[[ $link == '#'* ]] || file=${page%/*}/${link%#*}
			[[ -e $file && ($link != *'#'* || ${targets[${file##*/}]} == *" ${link#*#} "*) ]] ||
				echo "$page: $link"
		done
}

test_links() {
	is 'every link leads somewhere' "$(broken_links)" ''
	same 'the README lists every page' "$(printf '%s\n' Documentation/*.md)" \
		"$(grep '^|' README.md | grep -o 'Documentation/[a-z-]*\.md')"
}

# make_into DIR ARGUMENT...
make_into() {
	make -s O="$SYSPROPS_BUILD" DESTDIR="$scratch/$1" "${@:2}"
}

pages_in() {
	find "$scratch/$1" -path '*/man/*' -type f -printf '%f\n' | sort
}

test_man_pages() {
	local man=$scratch/all/usr/local/share/man calls pages name

	run make_into all install
	is 'make install makes the man pages' "$status $stderr" '0 '
	pages=("$man"/man?/*)
	calls=$(nm -D --defined-only "$SYSPROPS_BUILD/lib/libsysprops.so" |
		sed -n 's/.* T \([^@]*\)@.*/\1/p')
	same 'each call that the library exports has a page, with its header' "$calls" \
		"$(grep -l '^\.B #include <' "$man"/man3/* | xargs grep -L '^\.SH MEMBERS' |
			sed 's|.*/||; s/\.3$//')"
	for name in 1/{getprop,setprop,watchprops,propctl}.1 3/libsysprops.3 8/propd.8 \
		5/propd.{conf,prop,acl,contexts,rc}.5; do
		check "${name#*/} has a description" grep -qx DESCRIPTION "$man/man$name"
	done
	check 'whatis can index every page' lexgrog "${pages[@]}"
	is 'groff finds no fault in them' "$(groff -man -k -ww -z -Tutf8 "${pages[@]}" 2>&1)" ''
	is 'no Markdown is left in them' "$(grep -E '\]\(|^\| |<!|```' "${pages[@]}")" ''
	like "a page has the manual's words" "$(MANWIDTH=999 man -l "$man/man5/propd.acl.5")" \
		'*a row for X also covers ro.X.*'

	make_into all uninstall >/dev/null
	is 'make uninstall removes them' "$(pages_in all)" ''
}

test_missing_tools() {
	run make_into few install LOWDOWN= KERNEL_DOC=
	like 'without the tools, an install works and says what it leaves out' \
		"$status $(pages_in few)|$stderr" '0 |Leaving out*lowdown is missing*kernel-doc is missing*'
	run make -s O="$scratch/build" man LOWDOWN=
	like 'make man fails, and names the tool' "$status $stderr" '2 *lowdown is missing*'
	run make_into none install WITH_DOCS=0 LOWDOWN= KERNEL_DOC=
	is 'WITH_DOCS=0 needs neither' "$status $(pages_in none)|$stderr" '0 |'
}

test_tools
test_tables
test_links
test_man_pages
test_missing_tools
finish
