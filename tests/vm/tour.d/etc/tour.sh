# SPDX-License-Identifier: MIT
# shellcheck shell=dash
# The tour that "make run" shows. It fails if a step does not do what its heading says.

failed=0

heading() {
	printf '\n## %s\n' "$1"
}

show() {
	printf '$ %s\n' "$1"
	eval "$1" 2>&1
}

works() {
	show "$1" || failed=1
}

refused() {
	! show "$1" || failed=1
}

heading 'propd has loaded /system/build.prop into the kernel. A read needs no system call.'
works 'getprop ro.product.model'

heading 'A set goes straight to the module. ro.* is set once; persist.* is saved by propd.'
works 'setprop demo.greeting hello && getprop demo.greeting'
refused 'setprop ro.product.model other'
works 'setprop persist.sys.timezone Europe/Paris && propctl explain persist.sys.timezone'

heading 'The kernel judges each set: by the ACL, then by SELinux, then by type.'
works 'runas 1001 u:r:radio:s0 setprop gsm.operator Example'
refused 'runas 2000 u:r:radio:s0 setprop gsm.operator Other'
refused 'runas 0 u:r:untrusted_app:s0 setprop gsm.operator Other'
refused 'setprop test.typed.bool maybe'

heading 'What a domain may not read is never mapped into it.'
works 'setprop test.secret.key 1234 && setprop test.open yes'
works "runas 10000 u:r:untrusted_app:s0 getprop | grep '^.test'"

heading 'Changes run triggers, and can be waited for.'
works 'tail -n 2 /etc/sysprops/rc.d/led.rc'
works 'setprop sys.led on && propctl wait sys.led.state on --timeout 60 && getprop sys.led.state'

heading 'The state of the store.'
works 'propctl status'
echo
exit $failed
