#!/bin/sh
# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The files that cannot take the version from the Makefile agree with it.
# shellcheck source=tests/tap.sh
. "$(dirname "$0")/../tap.sh"

version=$(sed -n 's/^VERSION := //p' Makefile)

# states FILE PATTERN: the first match of PATTERN in FILE has the version as its group.
states() {
	is "$1 has the version" "$(sed -n "s/$2/\1/p" "$1" | head -n 1)" "$version"
}

is 'the tools show it' "$(getprop --version)" "getprop (sysprops) $version"
states debian/changelog '^sysprops (\(.*\)) .*'
states dist/buildroot/package/sysprops/sysprops.mk '^SYSPROPS_VERSION = \(.*\)'
states selinux/debian/sysprops.te '^policy_module(sysprops, \(.*\))'
states user/python/sysprops/__init__.py '^__version__ = "\(.*\)"'
is 'the Yocto recipes are named for it' "$(cd dist/yocto/recipes-core/sysprops && echo ./*.bb)" \
	"./sysprops-module_$version.bb ./sysprops_$version.bb"
is "each version of the library's symbols needs the package that brought it" \
	"$(sed -n 's/^ (symver)//p' debian/libsysprops1.symbols)" \
	"$(sed -n 's/^SYSPROPS_\([0-9.]*\) {/SYSPROPS_\1 \1.0/p' user/lib/libsysprops.map)"
finish
