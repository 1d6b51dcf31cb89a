# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# What every host script needs: paths, messages, the cache and Debian's packages.

shopt -s inherit_errexit

top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
cache=${SYSPROPS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/sysprops}
# shellcheck disable=SC2034
build=$(cd "$top" && realpath -m "${O:-build}")
PATH=$PATH:/usr/sbin:/sbin

# These scripts run make themselves, with variables of their own.
unset MAKEFLAGS MFLAGS MAKELEVEL

readonly EXIT_FAULT=125

say() {
	echo "${0##*/}: $*" >&2
}

die() {
	say "$@"
	exit "$EXIT_FAULT"
}

# quietly COMMAND...: shows the command's output only if it fails.
quietly() {
	local output

	output=$("$@" 2>&1 </dev/null) && return
	echo "$output" >&2
	die "failed: $*"
}

# locked FILE COMMAND...: runs the command in a subshell that holds the lock.
locked() {
	mkdir -p "${1%/*}"
	(
		flock 9
		"${@:2}"
	) 9>>"$1"
}

digest() {
	cksum | cut -d' ' -f1
}

# make_quietly ARGUMENT...: brings targets up to date, and speaks only if that fails.
make_quietly() {
	locked "$build/.lock" quietly make -C "$top" -s -j "$(nproc)" "$@"
}

fill_cache() {
	local dir=$cache/$1

	[[ ! -e $dir/.complete ]] || return 0
	rm -rf "$dir"
	mkdir -p "$dir"
	cd "$dir" || exit
	"${@:2}"
	touch "$dir/.complete"
}

# cached NAME COMMAND...: has the command fill $cache/NAME, its working directory, once.
cached() {
	[[ -e $cache/$1/.complete ]] || locked "$cache/$1.lock" fill_cache "$@"
}

# read_lists FILE...: prints the words of package lists, without their comments.
read_lists() {
	sed -e 's/#.*//' -e 's/[[:space:]]//g' -e '/^$/d' "$@" | sort -u
}

missing_packages() {
	comm -23 <(printf '%s\n' "$@" | sort -u) \
		<(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null |
			sed -n 's/^installed //p' | sort -u)
}

install_missing() {
	local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600)

	mapfile -t missing < <(missing_packages "$@")
	((${#missing[@]})) || return 0
	if ((EUID)); then
		command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
		apt=(sudo "${apt[@]}")
	fi
	say "installing with apt-get: ${missing[*]}"
	"${apt[@]}" -qq update >&2 </dev/null || say "some package lists could not be updated"
	"${apt[@]}" -q install -y --no-install-recommends "${missing[@]}" >&2 </dev/null ||
		die "could not install: ${missing[*]}"
}

# need_packages PACKAGE...: installs those that the host lacks.
need_packages() {
	command -v dpkg-query >/dev/null || die "the test guest is built from Debian's packages"
	[[ -z $(missing_packages "$@") ]] || locked "$cache/install.lock" install_missing "$@"
}

# need_lists FILE...: installs what the package lists name.
need_lists() {
	local packages

	mapfile -t packages < <(read_lists "$@")
	need_packages "${packages[@]}"
}

# private_apt ARCHIVE TOOL ARGUMENT...: apt with a state of its own, which needs no root.
# An ARCHIVE is a Debian architecture in the host's release, or ARCHITECTURE@RELEASE.
private_apt() {
	local state=$cache/apt/$1 sources=()

	[[ $1 != *@* ]] || sources=(-o "Dir::Etc::SourceList=$state/sources.list" -o Dir::Etc::SourceParts=-)
	"$2" -o "Dir::State=$state" -o "Dir::State::status=$state/status" -o "Dir::Cache=$state" \
		-o "APT::Architecture=${1%@*}" -o "APT::Architectures=${1%@*}" -o Acquire::Languages=none \
		-o Acquire::Retries=3 -o "APT::Sandbox::User=$(id -un)" "${sources[@]}" "${@:3}"
}

# release_sources RELEASE: prints apt's sources for a release, on the mirrors that the host uses.
release_sources() {
	local host

	host=$(dpkg --print-architecture)
	update_lists "$host"
	# shellcheck disable=SC2016 # apt expands these
	private_apt "$host" apt-get indextargets --format '$(LABEL) $(REPO_URI)' 'Created-By: Packages' |
		awk -v release="$1" 'seen[$1]++ { next }
			$1 == "Debian" { print "deb", $2, release, "main" }
			$1 == "Debian-Security" && release != "sid" { print "deb", $2, release "-security main" }'
}

update_stale_lists() {
	local state=$cache/apt/$1

	[[ -z $(find "$state/updated" -mmin -360 2>/dev/null) ]] || return 0
	mkdir -p "$state/lists/partial" "$state/archives/partial"
	touch "$state/status"
	[[ $1 != *@* ]] || release_sources "${1#*@}" >"$state/sources.list"
	if private_apt "$1" apt-get -qq update >&2; then
		touch "$state/updated"
	else
		say "some package lists for $1 could not be updated"
	fi
}

update_lists() {
	locked "$cache/apt/$1.lock" update_stale_lists "$1"
}

# dependency ARCHIVE PACKAGE PATTERN: prints the package's first dependency that matches.
dependency() {
	private_apt "$1" apt-cache depends "$2" 2>/dev/null |
		awk -v pattern="$3" '$1 ~ /Depends:/ && $2 ~ pattern && !found++ { print $2 }' || true
}

# unpack ARCHIVE PACKAGE...: downloads packages and unpacks them in the working directory.
unpack() {
	local deb

	update_lists "$1"
	say "fetching ${*:2} ($1)"
	quietly private_apt "$1" apt-get download "${@:2}"
	for deb in ./*.deb; do
		dpkg-deb -x "$deb" .
		rm "$deb"
	done
}
