#!/bin/bash
# SPDX-License-Identifier: MIT
# The manual's first steps and recipes print what it shows, in one boot without SELinux.
top=$(dirname "$0")/../..
# shellcheck source=tests/tap.sh
. "$top/tests/tap.sh"
# shellcheck source=tests/scenarios/lib/manual.sh
. "$top/tests/scenarios/lib/manual.sh"
root=$scratch/root
titles=()

# add PAGE TITLE
add() {
	local number=${#titles[@]}

	titles+=("$2")
	part "$@" | blocks console >"$scratch/shown.$number"
	printf '{\n%s\n} >/out/%d\n' "$(part "$@" | as_script)" "$number" >>"$root/steps"
}

set_up_board "$root"
mkdir -p "$root/system/bin"
ln -s /usr/bin/bionic-tool "$root/system/bin/getprop"
ln -s /usr/bin/bionic-tool "$root/system/bin/setprop"

add getting-started.md 'First steps'
while read -r title; do
	add recipes.md "$title"
done < <(sed -n 's/^## //p' "$top/Documentation/recipes.md")

check 'the guest runs them' "$top/tests/vm/run" --no-selinux --skip propd --tests '' --timeout 300 \
	--root "$root" --out "$scratch/out" -- '. /board.sh && /etc/init.d/S10propd start && . /steps'
for number in "${!titles[@]}"; do
	if [[ -s $scratch/shown.$number ]]; then
		check "${titles[number]}" diff -u "$scratch/shown.$number" "$scratch/out/$number"
	else
		fail "${titles[number]}" 'it shows no commands'
	fi
done
finish
