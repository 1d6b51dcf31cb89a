# SPDX-License-Identifier: MIT
# shellcheck shell=bash disable=SC2154
# Runs the manual's own text in a guest that is set up as "make install" leaves a board.

# part PAGE TITLE: the text under a second-level heading.
part() {
	awk -v title="## $2" '/^## / { taking = $0 == title } taking' "$top/Documentation/$1"
}

# blocks LANGUAGE: the lines of the fenced blocks of that kind on standard input.
blocks() {
	sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}"
}

# Turns text into a script that prints what its console blocks show: each command, then its output,
# or "failed" if it fails in silence.
# A text block goes into the file whose path ends the line before it.
as_script() {
	awk '
		match($0, /`\/[^`]*`:$/) { file = substr($0, RSTART + 1, RLENGTH - 3) }
		$0 == "```" && kind == "text" { print "END-OF-FILE" }
		/^```/ { kind = substr($0, 4) }
		$0 == "```text" { print "cat >" file " <<\\END-OF-FILE"; next }
		kind == "text"
		kind == "console" && /^# / {
			print "cat <<\\END-OF-LINE\n" $0 "\nEND-OF-LINE"
			print "{ " substr($0, 3) "; } >/tmp/printed 2>&1 || [ -s /tmp/printed ] || echo failed"
			print "awk 1 /tmp/printed"
		}'
}

# set_up_board ROOT: the installed settings and init script, for the guest's own programs. The guest's
# script is to source /board.sh.
set_up_board() {
	DESTDIR=$1 "$top/dist/install-files" PREFIX=/usr BINDIR=/usr/bin SBINDIR=/usr/bin SYSCONFDIR=/etc \
		LOCALSTATEDIR=/var install \
		"644:$top/dist/etc/propd.conf.in:/etc/sysprops/propd.conf" \
		"644:$top/dist/etc/acl:/etc/sysprops/acl" \
		"644:$top/selinux/debian/default_property_contexts:/usr/lib/sysprops/default_property_contexts" \
		"755:$top/dist/init.d/S10propd.in:/etc/init.d/S10propd" >/dev/null
	mkdir -p "$1/srv"
	cat >"$1/board.sh" <<'EOF'
# The guest's stand-ins for a Debian system's users and commands.
sed -i s/9999/65534/g /etc/passwd /etc/group

runuser() {
	local user="$2"

	shift 3
	runas "$(id -u "$user")" - "$@"
}

systemctl() {
	[ "$*" = 'restart propd' ] && /etc/init.d/S10propd restart
}

# Only what is on disk outlives this.
reboot() {
	/etc/init.d/S10propd stop
	for pid in $(getprop | sed -n 's/^.init.svc_debug_pid.*\[\(.*\)\]$/\1/p'); do
		kill "$pid"
	done
	guest unload-module && rm -r /run/sysprops && guest load-module && /etc/init.d/S10propd start
}
EOF
}
